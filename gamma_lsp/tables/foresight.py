"""Guesses which tables the next edits will want, and has them stored in idle time."""

from __future__ import annotations

import weakref
from collections.abc import Callable
from functools import partial

from gamma_lsp.model.problems import GammaError
from gamma_lsp.tables import plan as plans
from gamma_lsp.tables.chores import Chores, Spares, row_bytes
from gamma_lsp.tables.local import QUERIES, Local
from gamma_lsp.tables.packing import Packing
from gamma_lsp.tables.plan import Plan
from gamma_lsp.tables.rewrites import cubes, passes
from gamma_lsp.tables.store import Store

_SHARE = 0.6
"""Of the store's memory, so much may go to tables that nobody has asked for."""
_PACKED_SHARE = 0.5
"""Of that, one packed copy may take so much."""
_ROWS_PER_KEPT = 10
"""A filter's rows are stored if it keeps at most one in so many."""
_DEPTH = 12
_QUERIES_PER_COPY = 4
_MOST_SPILLED = 4


class Foresight:
    def __init__(self, store: Store, local: Local, chores: Chores, prepare: Callable[[Plan], object]) -> None:
        """`prepare` stores what a plan builds on."""
        self._store, self._local, self._chores, self._prepare = store, local, chores, prepare
        self._spares = Spares()

    def answered(self, plan: Plan) -> Plan:
        """A grouping, from its cube if it has one."""
        if not (isinstance(plan, plans.Aggregate) and plans.is_large(plan.inputs[0].scale)) or plan.held():
            return plan
        return cubes.answered(plan, passes.tidied_here, partial(self._wish, "cube", is_pressing=True))

    def shown(self, plan: Plan) -> None:
        """The next step will build on the joins and the filter that led here."""
        steps = [plan]
        while steps[-1].inputs and len(steps) < _DEPTH:
            steps.append(steps[-1].inputs[0])
        steps = [each for each in steps if plans.is_large(each.scale) and each.engines == {self._store}]
        if joins := [each for each in steps if plans.Join in each.facts]:
            self._wish("join", joins[0], None)
        if filters := [each for each in steps if isinstance(each, plans.Filter)]:
            self._wish("filter", filters[0], filters[0].scale // _ROWS_PER_KEPT)

    def will_query(self, file: plans.Scan) -> None:
        """A file that is queried where it lies answers sooner from a copy, and a large table from a packed one."""
        if file.is_in_file:
            self._wish(("copy", file.relation), file, None)
        if plans.is_large(file.scale) and Packing.suits(file):
            self._chores.add(("pack", file.relation), partial(self._pack, weakref.ref(file)))

    def is_worth_copying(self, plan: Plan) -> bool:
        """With no idle time or no room for a spare, a few slow queries have cost as much as a copy."""
        is_busy = isinstance(plan, plans.Scan) and plan.facts.get(QUERIES, 0) >= _QUERIES_PER_COPY
        return is_busy and plan.scale * row_bytes(plan) <= self._store.memory * _MOST_SPILLED

    @property
    def _room(self) -> int:
        return int(self._store.memory * _SHARE)

    def _wish(self, kind: object, plan: Plan, most: int | None, is_pressing: bool = False) -> None:
        if not (plan.held() or Spares in plan.facts):
            self._chores.add(kind, partial(self._store_spare, plan, most), is_pressing)

    def _store_spare(self, plan: Plan, most: int | None) -> None:
        if plan.held():
            return
        for source in plan.inputs:
            self._prepare(source)
        fitting = self._spares.left_for(plan, self._room) // row_bytes(plan)
        if most is None:
            rows = self._local.store(self._local.rewritten(plan)) if self._count(plan) <= fitting else None
        else:
            found = self._local.store(self._local.rewritten(plan), min(most, fitting) + 1)
            rows = self._local.store(found) if found.scale <= min(most, fitting) else None  # Now in order.
        if rows is None:
            plan.facts[Spares] = "too large"
        else:
            self._spares.add(plan, rows, rows.scale * row_bytes(plan), self._room)
        self._chores.add("drop", self._store.drop_unused, is_pressing=True)  # Or the next query would have to.

    def _pack(self, loaded: weakref.ref[plans.Scan]) -> None:
        if (file := loaded()) is None or (table := file.held() or file).order != "rowid":
            return
        if Packing not in table.facts:
            table.facts[Packing] = Packing(self._store, table)
        packing: Packing = table.facts[Packing]
        try:
            if packing.quick and packing.size <= self._room * _PACKED_SHARE and (rows := packing.packed()):
                self._spares.add(packing, rows, packing.size, self._room)
        except GammaError:
            del table.facts[Packing]  # And with it the unfinished copy.
            raise

    def _count(self, plan: Plan) -> int:
        return self._local.count(self._local.rewritten(plan, is_count=True))
