"""A sheet as a grid, and what its cells' formats and merges have to say."""

from __future__ import annotations

import csv
import io
import shutil
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import chain, islice
from pathlib import Path
from typing import Literal, NamedTuple, Protocol

from gamma_lsp.model.problems import Severity, counted
from gamma_lsp.reading.frame.rows import rows_from
from gamma_lsp.reading.grid import Batch, Grid, cell_name, in_batches, within, written
from gamma_lsp.reading.request import Area, Request

Oddity = Literal["raised", "error", "uncalculated", "percent", "stray"]

FAR = 200
"""A cell beyond so many empty columns is a stray."""
_NOTES: dict[Oddity, tuple[Severity, str]] = {
    "raised": ("information", "Left out a raised footnote mark in {cells}, such as “{example}”."),
    "error": ("information", "The spreadsheet has an error such as {example} in {cells}, which was read as missing."),
    "uncalculated": (
        "warning",
        "A formula has no saved result in {cells}, and was read as {example}. Open and save it in a spreadsheet.",
    ),
    "percent": ("information", "Percentages were read as shares of 1, first in {first}: {example}."),
    "stray": ("warning", "Left out {cells}, far to the right of the table, with “{example}”. To read it, use range=."),
}


class Merge(NamedTuple):
    """Rows count from 1 and columns from 0. Both ends belong to it."""

    top: int
    left: int
    bottom: int
    right: int


@dataclass
class Findings:
    """Filled in as a sheet's rows are read."""

    area: Area | None = None
    merges: list[Merge] = field(default_factory=list)
    fractions: set[int] = field(default_factory=set)
    counts: Counter[Oddity] = field(default_factory=Counter)
    firsts: dict[Oddity, tuple[str, str]] = field(default_factory=dict)
    width: int = 0

    def add(self, oddity: Oddity, row: int, place: int, example: str, count: int = 1) -> None:
        if self.area is None or self.area.holds(row - 1, place):
            self.counts[oddity] += count
            self.firsts.setdefault(oddity, (cell_name(row, place), example[:40]))

    def add_percentage(self, row: int, place: int, share: float) -> None:
        self.add("percent", row, place, f"{share * 100:.10g}% is {share:.10g}")

    def row_of(self, number: int, cells: dict[int, str]) -> list[str]:
        """From the cells that have something in them. One stray must not make every row as wide as the sheet."""
        for place in sorted(cells):
            if place > self.width + FAR and self.width and not (self.area and place < self.area.right):
                self.add("stray", number, place, cells.pop(place))
            else:
                self.width = max(self.width, place + 1)
        return [cells.get(place, "") for place in range(self.width)] if cells else []


class Book(Protocol):
    names: list[str]
    hidden: list[str]

    def rows(self, name: str, findings: Findings) -> Iterator[Batch]:
        """From the sheet's first row and column on. Raises `Unreadable`."""


class Unreadable(Exception):
    """Its text continues a sentence that starts with the file's name."""


DAMAGED = "cannot be read as a workbook. It is damaged or cut off."


def grid_of_sheet(batches: Iterable[Batch], findings: Findings, request: Request) -> Grid:
    path, area = written(batches, request), request.options.area
    path = _unmerged(path, [each for each in findings.merges if each.bottom > each.top], request)
    for oddity, count in findings.counts.items():
        (severity, message), (first, example) = _NOTES[oddity], findings.firsts[oddity]
        cells = first + (f" and {counted(count - 1, 'other cell')}" if count > 1 else "")
        request.note(severity, "cells", message.format(cells=cells, first=first, example=example))
    left, spans = area.left if area else 0, defaultdict(list)
    for merge in findings.merges:
        if merge.right > merge.left >= left:
            spans[merge.top].append(range(merge.left - left, merge.right + 1 - left))
    return Grid(path, is_sheet=True, native={place - left for place in findings.fractions}, spans=spans)


def cut_to(area: Area, grid: Grid, request: Request) -> Path:
    with grid.path.open("rb") as file:
        rows = (row.cells for row in rows_from(file, grid.start, grid.first, grid, request))
        return written(in_batches(within(area, rows)), request)


def _unmerged(path: Path, merges: Sequence[Merge], request: Request) -> Path:
    """Repeats a label down the rows that it is merged over. An amount is not repeated, or sums would multiply it."""
    if not merges:
        return path
    starts: dict[int, list[Merge]] = defaultdict(list)
    for merge in merges:
        starts[merge.top].append(merge)
    carried: dict[int, tuple[str, int]] = {}
    labels = amounts = end = 0
    copy = request.scratch()
    with path.open("rb") as file, copy.open("wb") as target:
        text = io.TextIOWrapper(target, "utf-8", newline="", write_through=True)
        writer = csv.writer(text, lineterminator="\r\n")
        for row in islice(rows_from(file, 0, 1, Grid(path), request), max(merge.bottom for merge in merges)):
            cells, end = row.cells, row.end
            own = [place for place, cell in enumerate(cells) if cell]
            carried = {place: each for place, each in carried.items() if each[1] >= row.number}
            for place, (label, _) in carried.items() if own else ():
                cells += [""] * (place + 1 - len(cells))
                cells[place] = label
            for merge in (each for each in starts.get(row.number, ()) if each.left in own):
                if _is_amount(cells[merge.left]) and merge.left != own[0]:
                    amounts += 1
                else:
                    carried[merge.left], labels = (cells[merge.left], merge.bottom), labels + 1
            writer.writerow(cells)
        text.detach()
        file.seek(end)
        shutil.copyfileobj(file, target)
    if labels:
        request.note(
            "information", "merged", f"Repeated {counted(labels, 'merged label')} in every row that each covers."
        )
    if amounts:
        message = (
            f"Kept {counted(amounts, 'merged number')} in the first row that each covers; the rows below have none."
        )
        request.note("warning", "merged", message)
    return copy


def _is_amount(text: str) -> bool:
    return text.replace(",", "").lstrip("-").replace(".", "", 1).isdigit()


def first_rows(book: Book, name: str, count: int) -> list[Sequence[str]]:
    """Those with something in them."""
    return list(islice(filter(any, chain.from_iterable(book.rows(name, Findings()))), count))
