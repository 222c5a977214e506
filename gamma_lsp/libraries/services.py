"""What the libraries of one workspace share."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING

from gamma_lsp.model.work import current_work

if TYPE_CHECKING:
    from gamma_lsp.tables.execution import Executor
    from gamma_lsp.tables.store import Store


class Services:
    def __init__(self, store: Store) -> None:
        self.store = store

    @cached_property
    def executor(self) -> Executor:
        from gamma_lsp.tables.execution import Executor

        return Executor(self.store)


def services() -> Services:
    """Those of the workspace that the current call runs in."""
    found: Services = current_work().context.services
    return found
