"""Gets the chores done while nothing else is going on."""

from __future__ import annotations

import asyncio
import logging
import time

from gamma_lsp.engine.cache import Task
from gamma_lsp.session.workers import Superseded, Workers
from gamma_lsp.session.workspace import Workspace

_LULL = 0.15
"""Seconds without an edit, after which even chores that can wait are begun."""

log = logging.getLogger(__name__)


class Idler:
    """It belongs to the event loop."""

    def __init__(self, workspace: Workspace, workers: Workers) -> None:
        self._workspace, self._workers, self._chores = workspace, workers, workspace.services.chores
        self._task: Task | None = None
        self._disturbed = 0.0

    @property
    def has_work(self) -> bool:
        return bool(self._chores)

    def give_way(self) -> None:
        self._disturbed = time.monotonic()
        if self._task:
            self._task.cancel()

    def take_turn(self) -> None:
        only_pressing = time.monotonic() < self._disturbed + _LULL
        if self._chores.waits(only_pressing) and not self._workers.active:
            self._task = self._workspace.task()
            future = self._workers.start(self._task, lambda: self._chores.work(only_pressing), urgent=False)
            future.add_done_callback(_log_failure)


def _log_failure(future: asyncio.Future[None]) -> None:
    if (error := future.exception()) and not isinstance(error, Superseded):
        log.error("A chore failed", exc_info=error)
