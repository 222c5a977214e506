"""Checks long stretches of a file against one regular expression, on several cores."""

from __future__ import annotations

import os
from collections import deque
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import closing
from pathlib import Path
from typing import Any, TypeVar

from gamma_lsp.model.work import current_work

T = TypeVar("T")
Check = Callable[[bytes], tuple[int, T]]
"""Is given whole lines, and says how many of their bytes pass and what it found in them."""

BLOCK = 1 << 20
_FIRST_BLOCK = 1 << 14
_THREADS = min(os.cpu_count() or 1, 4)


def compiled(pattern: str) -> Any:
    """None if it is too large."""
    import re2

    current_work().check()
    options = re2.Options()
    options.max_mem, options.log_errors, options.never_capture = 1 << 26, False, True
    try:
        return re2.compile(pattern.encode(), options)
    except re2.error:
        return None
    finally:
        re2.purge()  # Those of wide tables take tens of megabytes.


def stretches(
    path: Path, start: int, check: Check[T], least: int = 0, looks_ahead: bool = True
) -> Iterator[tuple[int, T]]:
    """Where each block that passes ends, and what `check` found in it, up to the first row that does not pass.

    Blocks start small, and at `least` bytes. Looking ahead is wasted if they are often cut within a row.
    """
    size = max(_FIRST_BLOCK, least)
    with ThreadPoolExecutor(_THREADS) as pool:
        while True:
            with closing(_blocks(path, start, size, check, pool if looks_ahead else None)) as blocks:
                for length, (passed, found) in blocks:
                    current_work().check()
                    if not passed:
                        return
                    start += passed
                    yield start, found
                    if passed < length:  # The row there is odd, or has a line end within it where the block was cut.
                        size = length if passed * 2 > length else _FIRST_BLOCK
                        break


def _blocks(
    path: Path, start: int, size: int, check: Check[T], pool: ThreadPoolExecutor | None
) -> Generator[tuple[int, tuple[int, T]]]:
    """Each block's length and result, without end. Once they have their full size, several are checked ahead."""

    def checked(start: int, end: int) -> tuple[int, tuple[int, T]]:
        with path.open("rb") as own:
            own.seek(start)
            block = own.read(end - start)
        return len(block), check(block)

    ahead: deque[Future[tuple[int, tuple[int, T]]]] = deque()
    with path.open("rb") as file:
        try:
            while True:
                end = file.seek(start + min(size, BLOCK)) + len(file.readline(BLOCK))
                if size < BLOCK or pool is None:
                    yield checked(start, end)
                else:
                    ahead.append(pool.submit(checked, start, end))
                    if len(ahead) > 2 * _THREADS:
                        yield ahead.popleft().result()
                start, size = end, min(size * 4, BLOCK)
        finally:
            for future in ahead:
                future.cancel()
