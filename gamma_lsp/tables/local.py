"""Runs plans whose data is all in the store."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import duckdb

from gamma_lsp.model.cells import EXACT, Cell, number
from gamma_lsp.model.problems import GammaError
from gamma_lsp.model.types import NUMBER, Columns
from gamma_lsp.model.work import current_work
from gamma_lsp.tables import plan as plans
from gamma_lsp.tables.dialects.duck import DUCKDB
from gamma_lsp.tables.plan import Plan, Scan, Unsupported
from gamma_lsp.tables.rewrites import passes
from gamma_lsp.tables.rewrites.extents import likely_groups
from gamma_lsp.tables.rewrites.formulas import spine
from gamma_lsp.tables.rewrites.storage import from_packed, settings_for
from gamma_lsp.tables.sql.queries import QueryBuilder
from gamma_lsp.tables.store import Store

Rows = Sequence[Sequence[Cell]]
QUERIES = "queries"
"""The fact of how often a file has been queried where it lies, first pages apart."""
_FILE_ERRORS = (duckdb.IOException, duckdb.InvalidInputException, duckdb.BinderException, duckdb.Error)
_FEW_GROUPS = 100_000


class Local:
    """It is the `Scratch` of the rewrites. Only `rewritten` applies them."""

    def __init__(self, store: Store, keep: Callable[[Plan], Scan]) -> None:
        self._store, self.keep = store, keep

    def rewritten(self, plan: Plan, is_count: bool = False) -> Plan:
        return passes.for_store(plan, self, is_count)

    def fetch(self, plan: Plan) -> Rows:
        with _building() as builder:
            return _cells(plan.columns, self._store.fetch(DUCKDB.text(builder.rows(from_packed(plan)))))

    def plain_page(self, plan: Plan, offset: int, limit: int) -> Rows | None:
        """Some rows of a table just as it is stored. Building that query would take longer than running it."""
        scan = plan.held() or plan
        if not (isinstance(scan, Scan) and scan.engine is self._store and scan.whole is None):
            return None
        if not (scan.order == "rowid" or (scan.is_in_file and not offset)):
            return None
        cells = "* EXCLUDE (place)" if scan.is_in_file else "*"
        skipping = f"OFFSET {offset}" if offset else ""  # Even OFFSET 0 makes DuckDB plan a join.
        with _building([scan]):
            rows = self._store.fetch(f"SELECT {cells} FROM {scan.relation[0]} LIMIT {limit} {skipping}")
        return _cells(plan.columns, rows)

    def count(self, plan: Plan) -> int:
        with _building() as builder:
            return int(self._store.fetch(DUCKDB.text(builder.count(from_packed(plan, is_summed_up=True))))[0][0])

    def stream(self, plan: Plan) -> Iterator[Sequence[Cell]]:
        with self.query(plan) as sql, self._store.cursor() as cursor:
            cursor.execute(sql)
            while batch := cursor.fetchmany(10_000):
                current_work().check()
                yield from _cells(plan.columns, batch)

    @contextmanager
    def query(self, plan: Plan) -> Iterator[str]:
        """SQL that holds until the block ends."""
        with _building() as builder:
            yield DUCKDB.text(builder.rows(from_packed(plan)))

    def store(self, plan: Plan, most: int | None = None) -> Scan:
        with _building() as builder:
            order: str | Sequence[plans.Order] = "rowid"
            if most is None and not _has_many_groups(plan):
                query = builder.rows(from_packed(plan))
            else:
                query, order = builder.unsorted(from_packed(plan), most)
            settings = settings_for(plan, is_cut_short=most is not None)
            return self._store.create(plan.columns, DUCKDB.text(query), order=order, settings=settings)


def _has_many_groups(plan: Plan) -> bool:
    """Those are stored unsorted, since a page of them is found far sooner than they are all put in order."""
    groups = next((each for each in spine(plan) if not isinstance(each, plans.Project)), None)
    if not (isinstance(groups, plans.Aggregate) and plans.is_large((source := groups.inputs[0]).scale)):
        return False
    return likely_groups(source, [source.ref(key) for key in groups.keys]) >= _FEW_GROUPS


@contextmanager
def _building(scans: Sequence[Scan] = ()) -> Iterator[QueryBuilder]:
    used: list[Plan] = [*scans]  # A spare may be given up meanwhile, and its table must outlast the query.

    def substitute(plan: Plan) -> Plan:
        used.append(plan.held() or plan)
        return used[-1]

    try:
        yield QueryBuilder(DUCKDB, substitute)
        for file in _files_among(used) - {*scans}:
            file.facts[QUERIES] = file.facts.get(QUERIES, 0) + 1
    except Unsupported as error:
        raise GammaError(f"A table cannot be queried with {error}.") from error
    except duckdb.Error as error:
        current_work().check()
        if not _files_among(used) or type(error) not in _FILE_ERRORS:
            raise
        current_work().may_pass()
        message = "A Parquet file that this reads has changed meanwhile, or is damaged further in."
        raise GammaError(message, "unreadable-file") from None


def _files_among(used: Sequence[Plan]) -> set[Scan]:
    return {each.whole or each for each in used if isinstance(each, Scan) and each.is_in_file}


def _cells(columns: Columns, rows: Sequence[Sequence[Any]]) -> Rows:
    """Rows as fetched, with numbers in their usual form."""
    numeric = [place for place, column in enumerate(columns) if column.type is NUMBER]
    result = [list(row) for row in rows]
    for row in result:
        for place in numeric:
            if (cell := row[place]) is not None and not (type(cell) is int and -EXACT < cell < EXACT):
                row[place] = number(float(cell))
    return result
