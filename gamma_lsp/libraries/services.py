"""What the libraries of one workspace share."""

from __future__ import annotations

import threading
from functools import cached_property
from typing import TYPE_CHECKING, Any

from gamma_lsp.libraries.access.confinement import Confinement
from gamma_lsp.libraries.access.permissions import Permissions
from gamma_lsp.model.work import current_work
from gamma_lsp.tables.chores import Chores

if TYPE_CHECKING:
    from gamma_lsp.tables.execution import Executor
    from gamma_lsp.tables.store import Store

_SETTLE_SECONDS = 0.6


class Services:
    def __init__(self, store: Store, permissions: Permissions, confinement: Confinement) -> None:
        self.store, self.permissions, self.confinement = store, permissions, confinement
        self.chores = Chores()
        self.connections: dict[str, list[Any]] = {}
        self.typing: str | None = None
        """The text or number that the user is in the middle of typing, if any."""

    @cached_property
    def executor(self) -> Executor:
        from gamma_lsp.tables.execution import Executor

        return Executor(self.store, self.chores)

    def require_host(self, host: str, port: object, description: str | None = None) -> None:
        """Fail unless the current script's project may reach the host. One that may not be named has a description."""
        work = current_work()
        scope = work.folder and work.context.scope(work.folder)

        def is_allowed() -> bool:
            return self.permissions.allows(host, port, scope and scope.project.current().folder)

        work.watch(is_allowed)
        if not is_allowed():
            raise self.permissions.refusal(host, description)

    def let_typing_settle(self) -> None:
        """Before a request: the next keystroke may well cancel it."""
        if self.typing is not None:
            with current_work().interruptible((cancelled := threading.Event()).set):
                cancelled.wait(_SETTLE_SECONDS)
            current_work().check()


def services() -> Services:
    """Those of the workspace that the current call runs in."""
    found: Services = current_work().context.services
    return found
