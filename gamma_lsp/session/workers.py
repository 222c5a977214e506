"""Runs work off the event loop, and makes background work give way to what someone is waiting for."""

from __future__ import annotations

import asyncio
import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from gamma_lsp.engine.cache import Task
from gamma_lsp.model.work import Cancelled, current_work
from gamma_lsp.session.workspace import Workspace

T = TypeVar("T")

_HEAD_START = 0.25
"""Seconds for which urgent work has the machine to itself."""
_LONGEST_WAIT = 3
"""Seconds for which work that only informs, such as a hint, waits for it."""
_THREADS = 64


class Superseded(Exception):
    """The work was cancelled, or its text is gone."""


class Workers:
    """All methods but `pause` and `stand_back` belong to the event loop."""

    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace
        self._pool = ThreadPoolExecutor(_THREADS, thread_name_prefix="gamma")
        self.active: dict[Task, float] = {}
        """Each job, with the time until which background work waits for it."""
        self._quiet, self._free = threading.Event(), threading.Event()
        self.review()

    def start(self, task: Task, compute: Callable[[], T], urgent: bool) -> asyncio.Future[T]:
        """Cancelling the future cancels the task. If the task is cancelled first, the future raises `Superseded`."""
        loop = asyncio.get_running_loop()
        future: asyncio.Future[T] = loop.create_future()

        def finish(settle: Callable[[], None]) -> None:
            del self.active[task]
            if not future.done():
                settle()
            loop.call_soon(self.review)  # After whoever waits for the result has sent it.

        def work() -> None:
            try:
                result = self._workspace.run(compute, task)
                loop.call_soon_threadsafe(finish, lambda: future.set_result(result))
            except BaseException as error:
                failure = (
                    Superseded()
                    if isinstance(error, Cancelled)
                    else error
                    if isinstance(error, Exception)
                    else RuntimeError(repr(error))
                )
                loop.call_soon_threadsafe(finish, lambda: future.set_exception(failure))

        future.add_done_callback(lambda _: task.cancel() if future.cancelled() else None)
        self.active[task] = time.monotonic() + _HEAD_START if urgent else 0
        if urgent:
            self._quiet.clear()
            self._free.clear()
        self._pool.submit(work)
        return future

    def review(self) -> None:
        now = time.monotonic()
        if all(until < now or task.cancelled for task, until in self.active.items()):
            self._quiet.set()
        if all(not until or until + _LONGEST_WAIT < now or task.cancelled for task, until in self.active.items()):
            self._free.set()

    def pause(self) -> None:
        self._quiet.wait(_HEAD_START)

    def stand_back(self) -> None:
        while not self._free.wait(_HEAD_START):
            current_work().check()
