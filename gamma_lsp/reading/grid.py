"""Cells as delimited text in UTF-8. A CSV file is that already, and other formats are written as such."""

from __future__ import annotations

import csv
import re
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path
from typing import Literal

from gamma_lsp.model.work import current_work
from gamma_lsp.reading.request import Area, Request

Batch = Iterable[Sequence[str]]
_ROWS_AT_ONCE = 200


@dataclass(frozen=True)
class Grid:
    path: Path
    separator: str = ","
    start: int = 0
    """The byte at which its first row starts."""
    first: int = 1
    """That row's number."""
    unit: Literal["line", "row"] = "row"
    """What the numbers count."""
    is_sheet: bool = False
    """Then a row simply ends with its last cell, and dates may have passed through a spreadsheet's guessing."""
    native: Collection[int] = ()
    """The columns that have real numbers with fractions, which are written with a point."""
    header: Sequence[str] | None = None
    """Given by a format that names its columns. Then every row is data."""
    header_rows: int = 1
    """How many rows the format marks as the header."""
    spans: Mapping[int, Sequence[range]] = field(default_factory=dict)
    """For a row's number, the columns that are merged into one."""


@dataclass(frozen=True)
class ByColumn:
    """A batch that is written without making its rows."""

    columns: Sequence[Sequence[str]]

    def __iter__(self) -> Iterator[Sequence[str]]:
        return zip(*self.columns, strict=True)

    def text(self) -> str:
        width = len(self.columns)
        parts = [*[","] * (2 * width - 1), "\r\n"] * len(self.columns[0])
        for place, cells in enumerate(self.columns):
            parts[2 * place :: 2 * width] = map(_quoted, cells) if _needs_quotes("".join(cells)) else cells
        return "".join(parts)


def _needs_quotes(text: str) -> bool:
    return "," in text or '"' in text or "\n" in text or "\r" in text


def in_quotes(cell: str) -> str:
    return '"' + cell.replace('"', '""') + '"'


def _quoted(cell: str) -> str:
    return in_quotes(cell) if _needs_quotes(cell) else cell


def written(batches: Iterable[Batch], request: Request) -> Path:
    path = request.scratch()
    with path.open("w", encoding="utf-8", errors="replace", newline="") as file:
        writer = csv.writer(file, lineterminator="\r\n")  # With only \n, a cell that has \r would not be quoted.
        for batch in batches:
            current_work().check()
            if isinstance(batch, ByColumn) and len(batch.columns) > 1:
                file.write(batch.text())
            elif _needs_quotes("".join(map("".join, rows := list(batch)))) or not all(map(any, rows)):
                writer.writerows(rows)
            else:
                file.write("\r\n".join([*map(",".join, rows), ""]))
    return path


def in_batches(rows: Iterable[Sequence[str]]) -> Iterator[Batch]:
    rest = iter(rows)
    while batch := list(islice(rest, _ROWS_AT_ONCE)):
        yield batch


def within(area: Area, rows: Iterable[Sequence[str]]) -> Iterator[Sequence[str]]:
    """`rows` start with the first of the sheet."""
    return (row[area.left : area.right] for row in islice(rows, area.top, area.bottom))


def cell_name(row: int, place: int) -> str:
    """As a spreadsheet calls it. Rows count from 1, and places from 0."""
    letters = ""
    while place >= 0:
        place, letters = place // 26 - 1, chr(ord("A") + place % 26) + letters
    return f"{letters}{row}"


def place_of(letters: str) -> int:
    place = 0
    for letter in letters.upper():
        place = place * 26 + ord(letter) - ord("A") + 1
    return place - 1


def parse_area(text: str) -> Area | None:
    """From “B4:H60”; or “B4:H” and “B:H”, which leave an end open."""
    found = re.fullmatch(
        r"([A-Z]{1,3})([1-9][0-9]{0,8})?:([A-Z]{1,3})([1-9][0-9]{0,8})?", re.sub(r"[$ ]", "", text.upper())
    )
    if not found:
        return None
    area = Area(int(found[2] or 1) - 1, place_of(found[1]), int(found[4]) if found[4] else None, place_of(found[3]) + 1)
    return area if area.left < area.right and (area.bottom is None or area.top < area.bottom) else None
