"""Runs plans: stores the costly steps, then asks for a page, a count, or everything."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from sqlglot import exp

from gamma_lsp.model.cells import Cell, number
from gamma_lsp.model.problems import GammaError
from gamma_lsp.model.types import NUMBER, Columns
from gamma_lsp.model.work import current_work
from gamma_lsp.tables import plan as plans
from gamma_lsp.tables.dialects.duck import DUCKDB
from gamma_lsp.tables.joins import check_size
from gamma_lsp.tables.plan import Plan, Scan, Unsupported
from gamma_lsp.tables.sql import QueryBuilder
from gamma_lsp.tables.store import Store

HEAD_ROWS = 50
"""So many first rows are remembered with each plan that was previewed."""

Rows = Sequence[Sequence[Cell]]


class Executor:
    def __init__(self, store: Store) -> None:
        self.store = store

    def page(self, plan: Plan, offset: int, limit: int) -> Rows:
        if offset + limit <= HEAD_ROWS or _short(plan):
            return plan.head.get(lambda: self._page(plan, 0, HEAD_ROWS))[offset : offset + limit]
        return self._page(plan, offset, limit)

    def count(self, plan: Plan) -> int:
        while isinstance(plan, plans.Project | plans.Sort | plans.Reverse | plans.Numbered) and not _short(plan):
            plan = plan.inputs[0]
        if isinstance(plan, Scan) and plan.rows is not None:
            return plan.rows
        return len(plan.head.peek() or ()) if _short(plan) else plan.counted.get(lambda: self._count(plan))

    def rows(self, plan: Plan) -> Iterator[Sequence[Cell]]:
        query = self._sql(plan)
        with self.store.cursor() as cursor:
            cursor.execute(query)
            while batch := cursor.fetchmany(10_000):
                current_work().check()
                yield from _cells(plan.columns, batch)

    def once(self, plan: Plan) -> Rows:
        """All rows of a small result that is not worth storing."""
        plan.costly = False
        return _cells(plan.columns, self.store.fetch(self._sql(plan)))

    def write_parquet(self, plan: Plan, path: Path) -> None:
        names = ", ".join(exp.to_identifier(name, quoted=True).sql("duckdb") for name in plan.columns.names)
        query = f"COPY (FROM ({self._sql(plan)}) AS result({names})) TO ? (FORMAT parquet, USE_TMP_FILE false)"
        self.store.fetch(query, [str(path)])

    def keep(self, plan: Plan) -> Scan:
        """Store a plan's rows."""
        self._prepare(plan)
        return self._keep(plan)

    def _keep(self, plan: Plan) -> Scan:
        return plan.stored.get(lambda: self.store.create(plan.columns, _local_sql(plan)))

    def _page(self, plan: Plan, offset: int, limit: int) -> Rows:
        return self.once(plans.Slice(plan, offset, limit, keep=False))

    def _count(self, plan: Plan) -> int:
        if plan.costly:
            return self.count(self.keep(plan))
        if isinstance(plan, plans.Append):
            return sum(map(self.count, plan.inputs))
        if isinstance(plan, plans.Slice):
            left = max(self.count(plan.inputs[0]) - plan.offset, 0)
            return left if plan.limit is None else min(left, plan.limit)
        return int(self.store.fetch(self._sql(plan, count=True))[0][0])

    def _sql(self, plan: Plan, count: bool = False) -> str:
        self._prepare(plan)
        return _local_sql(plan, count)

    def _prepare(self, plan: Plan) -> None:
        """Store every costly step below, earliest first, and refuse a join that would run away."""
        stack, seen = [(plan, False)], set()
        while stack:
            each, ready = stack.pop()
            if ready:
                if isinstance(each, plans.Join):
                    check_size(self, each)
                if each.costly:
                    self._keep(each)
            elif each not in seen and each.stored.peek() is None:
                seen.add(each)
                stack += [(each, True), *((source, False) for source in each.inputs)]


def _stored(plan: Plan) -> Plan:
    return plan.stored.peek() or plan


def _local_sql(plan: Plan, count: bool = False) -> str:
    builder = QueryBuilder(DUCKDB, _stored)
    try:
        return DUCKDB.text(builder.count(plan) if count else builder.rows(plan))
    except Unsupported as error:
        raise GammaError(f"A table cannot be queried with {error}.") from error


def _short(plan: Plan) -> bool:
    """Whether its remembered first rows are all of them."""
    head = plan.head.peek()
    return head is not None and len(head) < HEAD_ROWS


def _cells(columns: Columns, rows: Sequence[Sequence[Any]]) -> Rows:
    """Rows as fetched, with numbers in their usual form."""
    numeric = [place for place, column in enumerate(columns) if column.type is NUMBER]
    result = [list(row) for row in rows]
    for row in result:
        for place in numeric:
            if row[place] is not None:
                row[place] = number(float(row[place]))
    return result
