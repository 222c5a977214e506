"""Splits delimited text into records, forgiving stray quotes but never an unclosed one."""

from __future__ import annotations

import csv
import re
from collections.abc import Iterable, Iterator

from gamma_lsp.tables.readers.request import Request

MAX_CELL = 16_000_000

Record = tuple[int, list[str]]
"""The line, from 1, on which a row starts, and its cells."""


def records(lines: Iterable[str], separator: str, request: Request, first_line: int = 1) -> Iterator[Record]:
    csv.field_size_limit(max(csv.field_size_limit(), MAX_CELL))
    pending: list[str] = []

    def remembered() -> Iterator[str]:
        for line in lines:
            pending.append(line)
            yield line

    reader = csv.reader(remembered(), delimiter=separator, skipinitialspace=separator != " ", strict=True)
    number, mended, swallowed = first_line, [], []
    while True:
        try:
            cells = next(reader)
        except StopIteration:
            break
        except csv.Error as error:
            if "field limit" in str(error) and len(pending) == 1:
                raise request.error(f"has a cell of over {MAX_CELL:,} characters on line {number:,}.") from error
            cells = _mend(pending, separator) if "expected after" in str(error) else []
            if not cells:
                opened = number + _opening_line(pending, separator)
                raise request.error(f"has a quote that opens on line {opened:,} and is never closed.") from error
            mended.append(number)
        if len(pending) > 1 and len(cells) > 1 and all(line.count(separator) == len(cells) - 1 for line in pending):
            swallowed.append(number)
        yield number, cells
        number += len(pending)
        pending.clear()
    if mended:
        message = f"Quotes on line {mended[0]:,} do not enclose a whole cell, so they were kept as part of the text."
        request.note("information", "quotes", message)
    if swallowed:
        message = (
            f"A quoted cell on line {swallowed[0]:,} runs over lines that look like rows. Check for a stray quote."
        )
        request.note("warning", "quotes", message)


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
