"""Checks long stretches of a file against one regular expression, on several cores."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import Any, BinaryIO, TypeVar

from gamma_lsp.model.work import current_work

T = TypeVar("T")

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
    file: BinaryIO, start: int, check: Callable[[bytes], tuple[int, T]], least: int = 0
) -> Iterator[tuple[int, T]]:
    """Where each block that passes ends, and what `check` found in it, up to the first row that does not pass.

    `check` is given whole lines, and says how many of their bytes pass. Blocks start small, and at `least` bytes.
    """
    size = min(max(_FIRST_BLOCK, least), BLOCK)
    with ThreadPoolExecutor(_THREADS) as pool:
        while True:
            current_work().check()
            file.seek(start)
            if size < BLOCK:
                block = _whole_lines(file, size)
                results = iter([(len(block), check(block))])
            else:
                futures = [
                    (len(block := _whole_lines(file, size)), pool.submit(check, block)) for _ in range(2 * _THREADS)
                ]
                results = ((length, future.result()) for length, future in futures)
            for length, (passed, found) in results:
                if not passed:
                    return
                start += passed
                yield start, found
                if passed < length:  # The row there is odd, or has a line end within it where the block was cut.
                    size = size if passed * 2 > length else min(_FIRST_BLOCK, BLOCK)
                    break
            else:
                size = min(size * 4, BLOCK)


def line_ends(block: bytes, end: int) -> int:
    return end - len(block[:end].replace(b"\n", b""))  # Twice as quick as count.


def _whole_lines(file: BinaryIO, size: int) -> bytes:
    start = file.tell()
    file.seek(start + size)
    size += len(file.readline(BLOCK))
    file.seek(start)
    return file.read(size)
