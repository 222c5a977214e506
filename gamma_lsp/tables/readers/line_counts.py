"""Our own count of a large file's lines, so that no row goes missing in DuckDB's reader unnoticed."""

from __future__ import annotations

from pathlib import Path
from typing import NamedTuple

from gamma_lsp.model.work import Work
from gamma_lsp.tables.readers.padding import SpaceSearch

_BLOCK = 1 << 20


class Survey(NamedTuple):
    lines: int | None
    """None if the file has a zero byte, as a damaged one may."""
    spaces: set[str]


def survey(path: Path, separator: str, work: Work) -> Survey:
    """One quick pass over the bytes, made while DuckDB loads them."""
    search = SpaceSearch(separator)
    with path.open("rb") as file:
        end = b"\n" if b"\n" in (block := file.read(_BLOCK)) else b"\r"
        count, last = 0, end
        while (block := block + file.readline()) and not work.cancelled:
            if b"\0" in block:
                return Survey(None, search.found)
            search.feed(block)
            count, last, block = count + block.count(end), block[-1:], file.read(_BLOCK)
    return Survey(count + (last != end), search.found)


class Lines(NamedTuple):
    filled: int
    blank: int
    """Those after the last row do not count."""
    swallowed: bool
    """Whether a quoted cell runs over lines that have enough separators to be rows."""


def lines_outside_quotes(path: Path, separator: str, width: int, work: Work) -> Lines:
    filled, blank, trailing, in_quotes, unclosed = 0, 0, 0, False, ""
    with path.open(encoding="utf-8-sig") as file:
        while block := file.read(_BLOCK) + file.readline():
            work.check()
            parts = (unclosed + block).split('"')
            cells = (cell for cell in parts[not in_quotes :: 2] if "\n" in cell)
            if width > 1 and any(cell.count(separator) >= (width - 1) * cell.count("\n") for cell in cells):
                return Lines(filled, blank, swallowed=True)
            outside = "x".join([""] * in_quotes + parts[in_quotes::2])  # An x stands for each quoted part.
            in_quotes ^= not len(parts) % 2
            unclosed = parts[-1][-_BLOCK:] if in_quotes else ""
            *lines, rest = outside.split("\n")
            blank += (empty := lines.count(""))
            filled += len(lines) - empty + (bool(rest) and not in_quotes)
            ends = len(block) - len(block.rstrip("\n"))
            trailing = trailing + ends if ends == len(block) else max(ends - 1, 0)
    return Lines(filled, blank - trailing, swallowed=False)
