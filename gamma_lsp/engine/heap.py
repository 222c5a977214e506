"""Hands freed memory back to the system."""

from __future__ import annotations

import sys
from contextlib import suppress


def release_freed_memory() -> None:
    """glibc keeps the holes that evicted pictures leave, so without this the process grows all day."""
    if sys.platform == "linux":
        import ctypes

        with suppress(AttributeError, OSError):  # Another C library.
            ctypes.CDLL(None).malloc_trim(0)
