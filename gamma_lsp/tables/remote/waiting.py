"""Waits for something outside the process, with a time limit, and open to cancellation."""

from __future__ import annotations

import queue
import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from typing import Any, TypeVar

from gamma_lsp.model.problems import GammaError
from gamma_lsp.model.work import RETRY_SECONDS, current_work

T = TypeVar("T")
OnStop = Callable[[Callable[[], object]], None]
"""Registers what to call, from another thread, if the result stops being wanted."""


def streamed(produce: Callable[[OnStop], Iterable[T]], seconds: float, who: str) -> Iterator[T]:
    """The items of `produce`, which runs on a thread of its own and may take `seconds` for each."""
    work, stoppers = current_work(), list[Callable[[], object]]()
    items: queue.SimpleQueue[tuple[str, Any]] = queue.SimpleQueue()
    room, abandoned = threading.Semaphore(2), threading.Event()

    def pump() -> None:
        try:
            for item in produce(stoppers.append):
                room.acquire()
                if abandoned.is_set():
                    return
                items.put(("item", item))
            items.put(("end", None))
        except BaseException as error:
            items.put(("error", error))

    def stop() -> None:
        # More than once, since a request to cancel is lost if it overtakes its query.
        for _ in range(20):
            for stopper in stoppers[:] if thread.is_alive() else ():
                with suppress(Exception):
                    stopper()
            thread.join(0.25)

    thread = threading.Thread(target=pump, daemon=True)
    thread.start()
    kind = "item"
    try:
        with work.interruptible(lambda: items.put(("cancelled", None))):
            while kind == "item":
                try:
                    kind, value = items.get(timeout=seconds)
                except queue.Empty:
                    raise GammaError(f"{who} did not answer within {seconds:g} seconds.", "timeout") from None
                work.check()
                if kind == "error":
                    raise value
                if kind == "item":
                    room.release()
                    yield value
    except Exception:
        work.expire(RETRY_SECONDS)
        raise
    finally:
        if kind not in ("end", "error"):
            abandoned.set()
            room.release(2)
            threading.Thread(target=stop, name="stopping", daemon=True).start()


def finish_stopping(seconds: float) -> None:
    """Give cancellations that are on their way a moment to arrive, before the process ends."""
    for thread in threading.enumerate():
        if thread.name == "stopping":
            thread.join(seconds)
