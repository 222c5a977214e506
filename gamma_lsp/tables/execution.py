"""Runs plans: decides where each step runs, stores the costly ones, and asks for a page, a count or everything.

A plan whose data is all in one engine elsewhere runs there, as far as that engine can say it. Its small results
are brought here, and so are the rows that a step needs if it has to finish locally.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, suppress
from functools import partial
from itertools import islice
from pathlib import Path
from typing import TypeVar

from sqlglot import exp

from gamma_lsp.model.cells import Cell
from gamma_lsp.model.problems import GammaError
from gamma_lsp.tables import joins
from gamma_lsp.tables import plan as plans
from gamma_lsp.tables.chores import Chores
from gamma_lsp.tables.foresight import Foresight
from gamma_lsp.tables.local import Local, Rows
from gamma_lsp.tables.plan import Plan, Scan, Unsupported
from gamma_lsp.tables.remote.engine import Rejected, Remote
from gamma_lsp.tables.rewrites import paging, sharing
from gamma_lsp.tables.rewrites.formulas import is_filtered_join
from gamma_lsp.tables.store import Store

HEAD_ROWS = 50
"""So many first rows are remembered with each plan that was previewed."""
MAX_FETCHED_ROWS = 1_000_000
"""How many rows may be brought from elsewhere to finish a step here."""
_SMALL_RESULT = 50_000
"""An aggregate from elsewhere is kept here if it has no more rows."""
_FEW_GROUPS = 500
"""So many groups from a cube are fetched with its first page, which tells their count."""
_FEW_FOUND = 20_000
"""So many rows that were hard to find are stored, rather than found again."""

_SAME_COUNT = (plans.Project, plans.Sort, plans.Reverse, plans.Numbered, plans.Over, plans.Lookup)

T = TypeVar("T")


class Executor:
    def __init__(self, store: Store, chores: Chores) -> None:
        self.store, self.chores = store, chores
        self._local = Local(store, self._keep)
        self.foresight = Foresight(store, self._local, chores, self._prepare)

    def page(self, plan: Plan, offset: int, limit: int) -> Rows:
        self.foresight.shown(plan)
        if offset + limit <= HEAD_ROWS or _short(plan):
            return plan.head.get(lambda: self._head(plan))[offset : offset + limit]
        return self._page(plan, offset, limit)

    def count(self, plan: Plan) -> int:
        while isinstance(plan, _SAME_COUNT) and not ("count" in plan.facts or plan.held() or _is_top(plan)):
            plan = plan.inputs[0]
        plan = plan.held() or plan
        known: int | None = plan.facts.get("count", plan.rows if isinstance(plan, Scan) else None)
        return plan.counted.get(lambda: self._count(plan)) if known is None else known

    def rows(self, plan: Plan) -> Iterator[Sequence[Cell]]:
        rows = self._elsewhere(plan, lambda remote: remote.rows(plan))
        yield from self._local.stream(self._rewritten(plan)) if rows is None else rows

    def once(self, plan: Plan) -> Rows:
        """All rows of a small result that is not worth storing."""
        plan.costly = False
        rows = self._elsewhere(plan, lambda remote: list(remote.rows(plan)))
        return self._local.fetch(self._rewritten(plan)) if rows is None else rows

    def query(self, plan: Plan) -> AbstractContextManager[str]:
        """SQL for the store, which holds until the block ends."""
        here = self.store.hold(plan.columns, self.rows(plan)) if self._prepare(plan) else plan
        return self._local.query(self._rewritten(here))

    def keep(self, plan: Plan) -> Scan:
        """Store a plan's rows here."""
        return self._elsewhere(plan, partial(self._fetch, plan)) or self._keep(plan)

    def write_parquet(self, plan: Plan, path: Path) -> None:
        names = ", ".join(exp.to_identifier(name, quoted=True).sql("duckdb") for name in plan.columns.names)
        with self.query(plan) as rows:
            query = f"COPY (FROM ({rows}) AS result({names})) TO ? (FORMAT parquet, USE_TMP_FILE false)"
            self.store.fetch(query, [str(path)])

    def _rewritten(self, plan: Plan) -> Plan:
        return self._local.rewritten(self.foresight.answered(plan))

    def _paged(self, plan: Plan, offset: int, limit: int) -> Plan:
        return paging.paged(plan, offset, limit, partial(joins.has_unique_keys, self))

    def _head(self, plan: Plan) -> Rows:
        rows = None if plan.held() else self._head_from_source(plan)
        if rows is None:
            return self._page(plan, 0, HEAD_ROWS)
        if len(rows) < HEAD_ROWS:
            plan.facts["count"] = len(rows)
        return rows

    def _head_from_source(self, plan: Plan) -> Rows | None:
        """Picking from the first rows needs no query of its own, which makes `take(n)` free to edit."""
        source = plan.inputs[0] if plan.inputs else plan
        if isinstance(plan, plans.Aggregate) and plan.engines == {self.store} and plans.is_large(source.scale):
            return self._head_from_cube(plan)
        is_known = source.head.peek() is not None
        if isinstance(plan, plans.Slice) and plan.limit is not None and plan.offset + plan.limit <= HEAD_ROWS:
            return self.page(source, plan.offset, plan.limit) if is_known or not remote_for(plan) else None
        if isinstance(plan, plans.Project) and (is_known or (isinstance(source, plans.Slice) and not remote_for(plan))):
            places = [value.place for value in plan.values if isinstance(value, plans.Ref)]
            if len(places) == len(plan.values):
                return [[row[place] for place in places] for row in self.page(source, 0, HEAD_ROWS)]
        return None

    def _head_from_cube(self, plan: plans.Aggregate) -> Rows | None:
        """Storing so small an answer would take as long as finding it."""
        self._prepare(plan.inputs[0])
        if (answer := self.foresight.answered(plan)) is plan:
            return None
        rows = self._local.fetch(self._local.rewritten(plans.Slice(answer, 0, _FEW_GROUPS + 1, keep=False)))
        if len(rows) <= _FEW_GROUPS:
            plan.facts["count"] = len(rows)
        return rows[:HEAD_ROWS]

    def _page(self, plan: Plan, offset: int, limit: int) -> Rows:
        rows = self._rows_at(plan, offset, limit)
        if len(rows) < limit and (rows or not offset):
            plan.facts["count"] = offset + len(rows)
        return rows

    def _rows_at(self, plan: Plan, offset: int, limit: int) -> Rows:
        if (stored := self._local.plain_page(plan, offset, limit)) is not None:
            return stored
        if not plans.is_large(plan.scale) and self.keep_if_few(plan):
            return self.once(self._paged(plan, offset, limit))
        page = self._paged(plan, offset, limit)
        if not plans.is_large(plan.scale) or self._prepare(page):
            return self.once(page)
        page = self._rewritten(page)
        if (early := paging.from_the_start(page)) and len(rows := self._local.fetch(early)) == limit:
            return rows
        if self.keep_if_few(plan):
            page = self._paged(plan, offset, limit)
        return self._local.fetch(page)

    def keep_if_few(self, plan: Plan) -> bool:
        """For rows that will be asked for more than once."""

        def attempt() -> bool:
            self._prepare(plan)
            rows = self._local.store(self._local.rewritten(plan), _FEW_FOUND + 1)
            return rows.scale <= _FEW_FOUND and bool(plan.stored.get(lambda: rows))

        return plan.engines == {self.store} and not plan.costly and is_filtered_join(plan) and plan.tried.get(attempt)

    def _count(self, plan: Plan) -> int:
        if isinstance(plan, plans.Join) and plan.keys and not plan.for_lookup and plan.engines == {self.store}:
            return joins.count(self, plan)
        if isinstance(plan, plans.Append):
            return sum(map(self.count, plan.inputs))
        if isinstance(plan, plans.Slice) and not plan.costly:
            left = max(self.count(plan.inputs[0]) - plan.offset, 0)
            return left if plan.limit is None else min(left, plan.limit)
        if remote := self._prepare(plan):
            with suppress(Unsupported):
                return remote.count(plan)
            self._elsewhere(plan, partial(self._fetch, plan))
        stored = plan.held()
        return self.count(stored) if stored else self._local.count(self._local.rewritten(plan, is_count=True))

    def _elsewhere(self, plan: Plan, ask: Callable[[Remote], T]) -> T | None:
        """The answer of the engine that runs the plan; or None, once all that the plan needs is stored here."""
        while remote := self._prepare(plan):
            try:
                return ask(remote)
            except Rejected:
                plan.facts[Remote] = None
        return None

    def _prepare(self, plan: Plan) -> Remote | None:
        """The engine that runs the plan; or None, once all that it needs is stored here. Earliest steps go first."""
        steps = _unheld_steps(plan)
        shared = sharing.shared_columns(steps) if plan.engines == {self.store} else {}
        for step in steps:
            self._prepare_step(step)
            if step in shared:
                sharing.store_excerpt(step, shared[step], self._local)
        return remote_for(plan)

    def _prepare_step(self, plan: Plan) -> None:
        if isinstance(plan, plans.Join) and not plan.for_lookup:
            joins.check_size(self, plan)
        if self.foresight.is_worth_copying(plan):
            self._keep(plan)
        if remote := remote_for(plan):
            try:
                if plan.costly and isinstance(plan, plans.Aggregate | plans.Slice):
                    plan.tried.get(partial(self._keep_if_small, plan, remote))
                return
            except Rejected:
                plan.facts[Remote] = None
        for source in plan.inputs if plan.engines else ():
            if remote_for(source):
                self._elsewhere(source, partial(self._fetch, source))
        if plan.costly and not (plan.is_deferred and plan.engines == {self.store}):
            self._keep(plan)

    def _keep(self, plan: Plan) -> Scan:
        def store() -> Scan:
            if not (isinstance(plan, plans.Slice) and plan.ordered and plan.limit is not None):
                return self._local.store(self._rewritten(plan))
            page = self._rewritten(self._paged(plan.inputs[0], plan.offset, plan.limit))
            if (early := paging.from_the_start(page)) and (rows := self._local.store(early)).rows == plan.limit:
                return rows
            return self._local.store(page)

        return plan.stored.get(store)

    def _keep_if_small(self, plan: Plan, remote: Remote) -> bool:
        rows = list(islice(remote.rows(plan, _SMALL_RESULT + 1), _SMALL_RESULT + 1))
        return len(rows) <= _SMALL_RESULT and bool(plan.stored.get(lambda: self.store.hold(plan.columns, rows)))

    def _fetch(self, plan: Plan, remote: Remote) -> Scan:
        def fetch() -> Scan:
            if (
                not remote.lists_values
                and remote.count(plans.Slice(plan, 0, MAX_FETCHED_ROWS + 1, ordered=False)) > MAX_FETCHED_ROWS
            ):
                message = (
                    f"{remote.title} cannot do this step, and over {MAX_FETCHED_ROWS:,} rows would have to come here."
                )
                raise GammaError(f"{message} Filter or group them first.", "limit")
            return self.store.hold(plan.columns, remote.rows(plan))

        return plan.stored.get(fetch)


def remote_for(plan: Plan) -> Remote | None:
    """The engine elsewhere that holds all of a plan's data and can run it, unless all that it needs is here."""
    if len(plan.engines) != 1 or not isinstance(remote := next(iter(plan.engines)), Remote) or not _reaches_out(plan):
        return None
    if Remote not in plan.facts:
        try:
            plan.facts[Remote] = remote.query(plan)
        except Unsupported:
            plan.facts[Remote] = None
    return None if plan.facts[Remote] is None else remote


def _unheld_steps(plan: Plan) -> list[Plan]:
    """Each once, after those that it builds on."""
    stack, seen, steps = [(plan, False)], set(), []
    while stack:
        each, is_ready = stack.pop()
        if is_ready:
            steps.append(each)
        elif each not in seen and each.held() is None:
            seen.add(each)
            stack += [(each, True), *((source, False) for source in each.inputs)]
    return steps


def _reaches_out(plan: Plan) -> bool:
    return plan.stored.peek() is None and (isinstance(plan, Scan) or any(map(_reaches_out, plan.inputs)))


def _is_top(plan: Plan) -> bool:
    """The first rows of each group are stored in any case, and counting them takes as long."""
    return plan.costly and isinstance(plan, plans.Project) and isinstance(plan.inputs[0], plans.Filter)


def _short(plan: Plan) -> bool:
    """Whether its remembered first rows are all of them."""
    head = plan.head.peek()
    return head is not None and len(head) < HEAD_ROWS
