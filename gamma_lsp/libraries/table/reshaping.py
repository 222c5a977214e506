"""Long to wide and back: 'spread column' and 'gather columns'."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

from gamma_lsp.libraries.operation import Choice
from gamma_lsp.libraries.table.columns import Picking
from gamma_lsp.model.cells import Cell, cell_text
from gamma_lsp.model.problems import GammaError
from gamma_lsp.model.types import NUMBER, TEXT, Column, unique_name
from gamma_lsp.tables import plan as plans
from gamma_lsp.tables.cells.expressions import as_text, choose, lit, op
from gamma_lsp.tables.plan import Expr, Lit, Measure, Plan
from gamma_lsp.tables.scalars import build
from gamma_lsp.tables.table import PlanTable

MAX_SPREAD = 2_000


@dataclass(frozen=True, eq=False)
class Spreading(Picking):
    """`places` has the column of names, then that of values."""

    names: tuple[Cell, ...] | None = None
    title = "spread column"

    @property
    def can_end(self) -> bool:
        return self.names is not None

    @property
    def likely_ends(self) -> bool:
        return self.can_end

    @property
    def keys(self) -> list[int]:
        return [place for place in range(len(self.source)) if place not in self.places]

    def choices(self) -> Iterable[Choice]:
        if not self.places:
            yield Choice("names from {}", "Makes a column for each value of {}.", Picking.pick)
        elif self.names is None:
            yield Choice(
                "values from {}", "Fills the new columns from {}.", Picking.pick, without=self.places, from_data=True
            )

    def next_value(self, table: PlanTable) -> Any:
        if len(self.places) < 2 or self.names is not None:
            return super().next_value(table)
        found = table.then(plans.Aggregate(table.plan, self.places[:1], []))
        if found.count() > MAX_SPREAD:
            raise GammaError(f"This would make {found.count():,} columns; the limit is {MAX_SPREAD:,}.", "limit")
        if not (found.count() or self.keys):
            raise GammaError("This table has no rows, so there would be no columns.", "empty")
        self._refuse_repeats(table)
        return replace(self, names=tuple(row[0] for row in found.page(0, MAX_SPREAD))).next_value(table)

    def _refuse_repeats(self, table: PlanTable) -> None:
        cells = plans.Aggregate(
            table.plan, [*self.keys, self.places[0]], [(Column("rows", NUMBER), Measure("count_all"))]
        )
        repeated = plans.Filter(cells, build(">", [cells.refs()[-1], lit(1)]))
        for *key, count in table.executor.once(plans.Slice(repeated, 0, 1, keep=False)):
            where = ", ".join(
                f"{name} “{cell_text(cell)}”" for name, cell in list(zip(cells.columns.names, key, strict=False))[-4:]
            )
            message = f"There are {count} rows with {where}, but room for only one value."
            raise GammaError(f"{message} Use 'group data' or 'drop duplicates' first.", "repeated-key")

    def plan(self, source: Plan) -> Plan:
        if self.names is None:
            return source
        label, value = map(source.ref, self.places)
        taken, measures = {self.source[key].name for key in self.keys}, []
        for name in self.names:
            column = Column(unique_name(cell_text(name) or "(missing)", taken), value.type)
            taken.add(column.name)
            measures.append((column, Measure("any", choose(build("=", [label, Lit(name, label.type)]), value))))
        return plans.Aggregate(source, self.keys, measures)


class Gathering(Picking):
    title = "gather columns"
    may_surprise = True

    def choices(self) -> Iterable[Choice]:
        if len(self.places) + 1 < len(self.source):
            doc = "Keeps {} as it is. The columns not kept go into “name” and “value”."
            yield Choice("keep {}", doc, Picking.pick, without=self.places)

    def caution(self, table: PlanTable) -> str | None:
        names = {of.kind: name for place, (name, of) in enumerate(self.source) if place not in self.places}
        if len(names) < 2:
            return None
        one, other, *_ = (f"“{name}” holds {kind}s" for kind, name in names.items())
        return f"{one} and {other}, so all values become text, and sort as text. Keep or drop one of them first."

    def plan(self, source: Plan) -> Plan:
        gathered = [place for place in range(len(self.source)) if place not in self.places]
        crossed = plans.Join(source, plans.Numbers(len(gathered)), [], "inner")
        values: list[Expr] = [crossed.ref(place) for place in gathered]
        if len({value.type for value in values}) > 1:
            values = list(map(as_text, values))
        which = crossed.refs()[-1]
        name = op("pick", TEXT, which, *(lit(self.source[place].name) for place in gathered))
        names = [self.source[place].name for place in self.places]
        names += [unique_name("name", names), unique_name("value", names)]
        return plans.Project(
            crossed, names, [*map(crossed.ref, self.places), name, op("pick", values[0].type, which, *values)]
        )
