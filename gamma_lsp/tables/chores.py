"""Work that nobody has asked for yet. An editor has it done while it is idle; until then, every answer does without."""

from __future__ import annotations

import threading
import weakref
from collections.abc import Callable, Hashable
from typing import NamedTuple

from gamma_lsp.model.problems import GammaError
from gamma_lsp.model.types import TEXT
from gamma_lsp.model.work import Cancelled, current_work
from gamma_lsp.tables.plan import Plan, Scan

_MOST_CHORES = 16
_MOST_SPARES = 24


class _Chore(NamedTuple):
    run: Callable[[], object]
    is_pressing: bool


class Chores:
    def __init__(self) -> None:
        self._waiting: dict[Hashable, _Chore] = {}

    def add(self, kind: Hashable, run: Callable[[], object], is_pressing: bool = False) -> None:
        """It takes the place of any other of its kind. A pressing one will be needed by the very next edit."""
        self._waiting.pop(kind, None)
        self._waiting[kind] = _Chore(run, is_pressing)
        for old in list(self._waiting)[:-_MOST_CHORES]:
            self._waiting.pop(old, None)

    def __bool__(self) -> bool:
        return bool(self._waiting)

    def waits(self, only_pressing: bool) -> bool:
        return any(each.is_pressing or not only_pressing for each in self._waiting.copy().values())

    def work(self, only_pressing: bool = False) -> None:
        """One that is interrupted waits for the next time. One that fails is dropped."""
        while self.waits(only_pressing):
            current_work().check()
            kind, chore = min(self._waiting.copy().items(), key=lambda item: not item[1].is_pressing)
            try:
                chore.run()
            except (Cancelled, GammaError):
                current_work().check()
            finally:
                if not current_work().cancelled and self._waiting.get(kind) is chore:
                    self._waiting.pop(kind, None)


class Spares:
    """Copies of plans' rows that were stored in idle time. The oldest go when there is no room for another."""

    def __init__(self) -> None:
        self._sizes: weakref.WeakKeyDictionary[Plan, int] = weakref.WeakKeyDictionary()
        self._lock = threading.Lock()

    def add(self, plan: Plan, rows: Scan, size: int, room: int) -> None:
        with self._lock:
            plan.spare, self._sizes[plan] = rows, size
            # A copy of a file serves every query, so those of steps go first.
            for old in sorted(self._sizes, key=lambda each: (not each.inputs, isinstance(each, Scan))):
                if len(self._sizes) > _MOST_SPARES or sum(self._sizes.values()) > room:
                    old.spare = None
                    del self._sizes[old]

    def left_for(self, plan: Plan, room: int) -> int:
        """A step's rows cannot push out the copies of files."""
        with self._lock:
            return room - sum(size for each, size in self._sizes.items() if plan.inputs and not each.inputs)


def row_bytes(plan: Plan) -> int:
    return sum(24 if column.type is TEXT else 8 for column in plan.columns)
