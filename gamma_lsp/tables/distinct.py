"""The values that occur in a column, for a provider to offer. There may be millions."""

from __future__ import annotations

from gamma_lsp.model.cells import Cell, cell_text, fold
from gamma_lsp.model.spelling import nearest
from gamma_lsp.model.types import BOOL, NUMBER, TEXT
from gamma_lsp.model.work import Memo
from gamma_lsp.tables import plan as plans
from gamma_lsp.tables.cells.expressions import as_text, equal, lit, op
from gamma_lsp.tables.remote.engine import Remote
from gamma_lsp.tables.rewrites.extents import of_column
from gamma_lsp.tables.table import PlanTable

_HELD = 5_000
"""Up to so many values are searched in memory, with no query."""


class DistinctValues:
    """The column's values in sorted order, with a missing cell as the empty text."""

    def __init__(self, table: PlanTable, place: int) -> None:
        self._executor, self._source, self._place = table.executor, table.plan, place
        self._memo: Memo[tuple[plans.Scan, list[tuple[str, str]] | None]] = table.plan.facts.setdefault(
            ("distinct", place), table.plan.counted.sibling()
        )

    def matching(self, typed: str, limit: int) -> list[str]:
        """Values with every typed word in them, those that start that way first."""
        wanted = fold(typed)
        words = wanted.split()
        scan, held = self._memo.get(self._collect)
        if held is not None:
            found = [pair for pair in held if all(word in pair[1] for word in words)] if words else held
            return [value for value, _ in sorted(found, key=lambda pair: not pair[1].startswith(wanted))[:limit]]
        plan: plans.Plan = plans.Filter(scan, op("starts", BOOL, scan.ref(1), lit(wanted)))
        values = self._first(plan, limit)
        if len(values) < limit and words:
            plan = scan
            for word in words[:8]:
                plan = plans.Filter(plan, op("contains", BOOL, scan.ref(1), lit(word)))
            values = list(dict.fromkeys(values + self._first(plan, limit)))
        return values[:limit]

    def nearest(self, name: str) -> str | None:
        scan, held = self._memo.get(self._collect)
        if held is not None:
            return nearest(name, (value for value, _ in held))
        similarity = op("similarity", NUMBER, scan.ref(1), lit(fold(name)))
        return nearest(name, self._first(plans.Sort(scan, [(similarity, True)]), 50))

    def occurs(self, value: Cell) -> bool:
        is_listed = any(isinstance(each, Remote) and each.lists_values for each in self._source.engines)
        known = self._memo.get(self._collect) if is_listed else self._memo.peek()
        if known and known[1] is not None:
            return (text := cell_text(value), fold(text)) in known[1]
        facts, key = self._source.facts, ("occurs", self._place, value)
        if key not in facts:
            self._foresee_more()
            rows = plans.Filter(self._source, equal(self._source.ref(self._place), lit(value)))
            found = plans.Slice(plans.Project(rows, ["found"], [lit(True)]), 0, 1, keep=False, ordered=False)
            facts[key] = bool(self._executor.once(found))
        return bool(facts[key])

    def _foresee_more(self) -> None:
        """Each value that is tried takes a search, until they are all listed."""
        source, asked = self._source, ("asked", self._place)
        if (
            source.facts.get(asked)
            and plans.is_large(source.scale)
            and of_column(source.held() or source, self._place).distinct <= _HELD
        ):
            self._executor.chores.add("values", lambda: self._memo.get(self._collect), is_pressing=True)
        source.facts[asked] = True

    def _first(self, plan: plans.Plan, limit: int) -> list[str]:
        return [str(row[0]) for row in self._executor.once(plans.Slice(plan, 0, limit, keep=False))]

    def _collect(self) -> tuple[plans.Scan, list[tuple[str, str]] | None]:
        groups = plans.Aggregate(self._source, [self._place], [])
        groups.facts["listing"] = True
        ordered = plans.Sort(groups, [(groups.ref(0), False)])
        text = op("coalesce", TEXT, as_text(groups.ref(0)), lit(""))
        scan = self._executor.keep(plans.Project(ordered, ["value", "folded"], [text, op("fold", TEXT, text)]))
        if self._executor.count(scan) > _HELD:
            return scan, None
        return scan, [(str(value), str(folded)) for value, folded in self._executor.once(scan)]
