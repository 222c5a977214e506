"""What a result was computed from outside the script, and whether that still holds."""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Iterable
from pathlib import Path


class Stamp:
    """One observation of the world, such as a file's fingerprint. Once stale, it stays stale."""

    __slots__ = ("__weakref__", "_checked", "_probe", "_seen", "expires_at", "fetched_at", "path", "stale")

    def __init__(
        self, probe: Callable[[], object], tick: int, path: Path | None = None, fetched_at: float | None = None
    ) -> None:
        self._probe, self._checked, self.path, self.fetched_at = probe, tick, path, fetched_at
        self._seen = self._observe()
        self.stale, self.expires_at = False, math.inf

    def holds(self, tick: int) -> bool:
        """Looks at the world at most once per tick."""
        if not self.stale and self._checked < tick:
            if self._observe() != self._seen or time.monotonic() > self.expires_at:
                self.stale = True
            self._checked = tick
        return not self.stale

    def _observe(self) -> object:
        try:
            return self._probe()
        except Exception as error:
            return repr(error)


NO_INPUTS: frozenset[Stamp] = frozenset()


def merged(groups: Iterable[frozenset[Stamp]]) -> frozenset[Stamp]:
    """The union. Along a chain it is nearly always one of the groups, which is then shared."""
    result = NO_INPUTS
    for group in groups:
        if not group <= result:
            result = group if result <= group else result | group
    return result
