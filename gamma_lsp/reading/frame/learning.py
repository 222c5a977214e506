"""What the rows that were split show of their columns. Some of them may yet prove to be notes."""

from __future__ import annotations

import csv
from collections.abc import Sequence

from gamma_lsp.reading.frame.regular import line_end_of
from gamma_lsp.reading.frame.rows import Row
from gamma_lsp.reading.frame.usual import PLAIN_SEPARATORS
from gamma_lsp.reading.grid import Grid
from gamma_lsp.reading.request import MAX_COLUMNS, Request
from gamma_lsp.reading.types.shapes import Shape

SAMPLE_CELLS = 3_000
_LEAST_SAMPLE = 10


class Learner:
    def __init__(self, grid: Grid, request: Request) -> None:
        self._grid, self._missing = grid, request.options.missing or ()
        self._blank = Shape("empty" if grid.separator in PLAIN_SEPARATORS else "text")
        self.shapes: list[Shape] = []
        self.first_has_gaps = False
        self._changes: list[tuple[int, int, str, Shape]] = []
        """Each time that a shape widened: the row's number, the column, the cell, and the new shape."""
        self._sample: list[Row] = []

    @property
    def wants_more(self) -> bool:
        return len(self._sample) < _LEAST_SAMPLE or len(self._sample) * len(self.shapes) < SAMPLE_CELLS

    def learn(self, row: Row) -> bool:
        """Whether it is unlike all before."""
        cells, separator, known = row.cells, self._grid.separator, len(self._changes)
        if (row.text[0] == " " or f"{separator} " in row.text) and line_end_of(row, separator) is not None:
            cells = next(csv.reader([row.text], delimiter=separator))  # With the spaces that DuckDB will find.
        self.widen(len(cells))
        for place, (shape, cell) in enumerate(zip(self.shapes, cells, strict=False)):
            if (new := shape.widened(cell, self._missing)) is not shape:
                self.shapes[place] = new
                self._changes.append((row.number, place, cell, new))
        if self.wants_more:
            self._sample.append(row)
        is_first_gap = not (self.first_has_gaps or (cells and cells[0]))
        self.first_has_gaps |= is_first_gap
        return is_first_gap or len(self._changes) > known

    def widen(self, width: int) -> None:
        self.shapes += [self._blank] * (min(width, MAX_COLUMNS + 1) - len(self.shapes))

    def result(self, width: int, end: int, last: Sequence[Row]) -> tuple[list[Shape], list[set[str]]]:
        """The shapes and a sample of each column, from the rows before the one numbered `end`."""
        shapes, samples = [self._blank] * width, [set[str]() for _ in range(width)]
        for number, place, cell, shape in self._changes:
            if number < end and place < width:
                shapes[place] = shape
                samples[place].add(cell)
        for row in (*self._sample, *last):
            for sample, cell in zip(samples, row.cells if row.number < end else (), strict=False):
                sample.add(cell)
        return shapes, samples
