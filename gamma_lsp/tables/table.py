"""A table value that is a plan."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from gamma_lsp.model.cells import Cell
from gamma_lsp.model.values import Table
from gamma_lsp.tables.plan import Plan

if TYPE_CHECKING:
    from gamma_lsp.tables.execution import Executor


class PlanTable(Table):
    def __init__(self, plan: Plan, executor: Executor, about: tuple[str, ...] = ()) -> None:
        self.plan, self.executor, self.columns, self.about = plan, executor, plan.columns, about

    def then(self, plan: Plan) -> PlanTable:
        return PlanTable(plan, self.executor)

    def count(self) -> int:
        return self.executor.count(self.plan)

    def page(self, offset: int, limit: int) -> Sequence[Sequence[Cell]]:
        return self.executor.page(self.plan, offset, limit)

    def rows(self) -> Iterator[Sequence[Cell]]:
        return self.executor.rows(self.plan)

    @property
    def size(self) -> int:
        return 2_000 + 2_500 * len(self.columns)  # Its first rows, once previewed.
