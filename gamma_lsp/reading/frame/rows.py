"""Splits a grid into rows, from any row on. It forgives stray quotes, but never an unclosed one."""

from __future__ import annotations

import csv
import re
from collections.abc import Iterator
from typing import BinaryIO, Literal, NamedTuple

from gamma_lsp.model.work import current_work
from gamma_lsp.reading.grid import Grid
from gamma_lsp.reading.request import Request

MAX_CELL = 16_000_000
_FIRST_READ, _LARGEST_READ = 1 << 12, 1 << 18


class Row(NamedTuple):
    number: int
    cells: list[str]
    start: int
    end: int
    following: int
    """The number of the row after it."""
    text: str
    """As the file has it."""
    flaw: Literal["stray quotes", "swallowed rows"] | None = None


def rows_from(file: BinaryIO, start: int, number: int, grid: Grid, request: Request) -> Iterator[Row]:
    """Several of these may take turns on one file."""
    csv.field_size_limit(max(csv.field_size_limit(), MAX_CELL))
    separator, end = grid.separator, start
    pending: list[str] = []

    def lines() -> Iterator[str]:
        nonlocal end
        size = _FIRST_READ
        while file.seek(end) >= 0 and (block := file.read(size) + file.readline()):
            current_work().check()
            if grid.unit == "line" and b"\0" in block:
                raise request.error("has zero bytes in it. It is damaged, or still being written.")
            size = min(size * 2, _LARGEST_READ)
            for line in block.splitlines(keepends=True):
                end += len(line)
                pending.append(line.removesuffix(b"\x1a").decode())  # Old Windows programs end a file with Ctrl-Z.
                yield pending[-1]

    is_written = grid.unit == "row"
    reader = csv.reader(lines(), delimiter=separator, skipinitialspace=separator != " " and not is_written, strict=True)
    while True:
        flaw: Literal["stray quotes", "swallowed rows"] | None = None
        try:
            cells = next(reader)
        except StopIteration:
            return
        except csv.Error as error:
            if "field limit" in str(error) and (len(pending) == 1 or is_written):
                raise request.error(f"has a cell of over {MAX_CELL:,} characters on line {number:,}.") from error
            cells, flaw = _mend(pending, separator) if "expected after" in str(error) else [], "stray quotes"
            if not cells:
                opened = number + _opening_line(pending, separator)
                raise request.error(f"has a quote that opens on line {opened:,} and is never closed.") from error
        if (
            pending[1:]
            and cells[1:]
            and not is_written
            and all(line.count(separator) == len(cells) - 1 for line in pending)
        ):
            flaw = "swallowed rows"
        following = number + (1 if is_written else len(pending))
        yield Row(number, cells, start, end, following, "".join(pending), flaw)
        number, start = following, end
        pending.clear()


def _mend(lines: list[str], separator: str) -> list[str]:
    """The cells of a record with spaces after a closing quote or, on one line, with \\" or bare quotes within."""
    text, mark = "".join(lines).rstrip("\r\n"), re.escape(separator)
    end = f"(?={mark}|\\Z)"
    forms = [rf' *"((?:[^"]|"")*+)" *{end}']
    if len(lines) == 1:
        forms += [
            rf' *"((?:[^"\\]|\\.)*+)" *{end}',
            rf' *"((?:[^"]|(?<!{mark})")*?)" *{end}',
            rf'( *"[^"]*"[^{mark}]*)',
        ]
    cell = re.compile("|".join([*forms, rf'((?! *")[^{mark}]*)']))
    cells, at = [], 0
    while at <= len(text):
        found = cell.match(text, at)
        if found is None or found.lastindex is None:
            return []
        value = found[found.lastindex]
        if found.lastindex <= len(forms) - (len(lines) == 1):
            value = value.replace('""', '"') if found.lastindex == 1 else value.replace('\\"', '"')
        cells.append(value)
        at = found.end() + 1
    return cells


def _opening_line(lines: list[str], separator: str) -> int:
    """How many lines into a record the cell starts whose quote does not close."""
    text, mark = "".join(lines), re.escape(separator)
    sound = re.match(rf'(?:(?: *"(?:[^"]|"")*+" *|(?! *")[^{mark}\r\n]*){mark})*+', text)
    return len(re.findall(r"\r\n|\r|\n", sound[0])) if sound else 0
