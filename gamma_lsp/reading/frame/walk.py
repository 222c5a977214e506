"""Goes down a table once. Usual rows are only checked; an odd one is split and looked at, and costs just itself."""

from __future__ import annotations

import re
from collections import Counter, deque
from collections.abc import Iterator
from itertools import islice, takewhile
from typing import BinaryIO

from gamma_lsp.model.work import current_work
from gamma_lsp.reading.frame.breaks import Break, table_from
from gamma_lsp.reading.frame.figures import figure_columns, filled, is_filled
from gamma_lsp.reading.frame.footer import TAIL
from gamma_lsp.reading.frame.forms import Forms
from gamma_lsp.reading.frame.header import Head
from gamma_lsp.reading.frame.learning import Learner
from gamma_lsp.reading.frame.regular import Regular, line_end_of
from gamma_lsp.reading.frame.rows import Row, rows_from
from gamma_lsp.reading.frame.usual import Run, Usual, last_rows
from gamma_lsp.reading.grid import Grid
from gamma_lsp.reading.request import MAX_COLUMNS, Request

PATIENCE = 40
"""After a row that was unlike all before, so many more are split, which costs less than a new pattern for each."""
_PATIENCE_CELLS = 40_000
FEW_ROWS = 60
"""So many are split sooner than a pattern for them is compiled."""
_LONGEST_WAIT = 2_000


class Walk:
    def __init__(self, file: BinaryIO, grid: Grid, head: Head, request: Request) -> None:
        self._file, self._grid, self._head, self._request = file, grid, head, request
        self._size = grid.path.stat().st_size
        rows = [row for row in head.below if is_filled(row.cells)] or head.below
        before_gap = list(takewhile(is_filled, (row.cells for row in head.below)))
        self.figures = figure_columns(before_gap) or figure_columns([row.cells for row in rows])
        forms = Counter((len(row.cells), line_end_of(row, grid.separator)) for row in rows[:TAIL])
        width, line_end = forms.most_common(1)[0][0] if forms else (0, None)
        self._forms = Forms(max(width, 1), line_end or "\n")
        named = max(len(head.names), width)
        if named > MAX_COLUMNS:
            raise request.error(f"has {named:,} columns; the limit is {MAX_COLUMNS:,}.")
        self.regular = Regular(file, grid, head.names, named, self._forms.usual.line_end, request)
        self.learner = Learner(grid, request)
        self._seeks_tables = grid.header is None and request.options.area is None and len(filled(head.names)) > 1
        self._tail: deque[Row | Run] = deque()
        self._held, self._most_held = 0, TAIL + (request.options.skip_footer or 0)
        self._longest, self._stop = 0, self._header_start()
        self._usual, self._has_news = Usual(grid, self._stop), True
        self.next_table: Break | None = None

    def to_the_end(self) -> list[Row]:
        """Gives the last rows, which have not been passed on to `regular`."""
        first = self._head.below[:1]
        start, number = (first[0].start, first[0].number) if first else (self._size, 0)
        wait = 1
        while start < self._size and not self.next_table:
            current_work().progress(self._request.title, start / self._size / 2)
            start, number = self._split(start, number, wait)
            before = start
            if self._size - start > self._longest * FEW_ROWS and not self.next_table:
                start, number = self._pass_over(start, number)
            wait = 1 if start - before > 4 * self._longest else min(wait * 2, _LONGEST_WAIT)
        return self._last_rows()

    def _rows(self, start: int, number: int) -> Iterator[Row]:
        return rows_from(self._file, start, number, self._grid, self._request)

    def _split(self, start: int, number: int, wait: int) -> tuple[int, int]:
        rows = self._rows(start, number)
        while (wait > 0 or self.learner.wants_more) and (row := next(rows, None)):
            wait -= 1
            if self._grid.header is None and not is_filled(row.cells):
                row = self._whole_gap(row)
                rows = self._rows(row.end, row.following)
                if self._finds_table(row.end, row.following):
                    break
                self._hold(row)
                self._has_news |= self._forms.see_gap()
            elif self._starts_as_header(row) and filled(row.cells) == filled(self._head.names):
                self.regular.note("header", row.number)
            elif self._starts_as_header(row) and self._finds_table(row.start, row.number):
                break
            else:
                if self.learner.learn(row) | self._forms.see(row, self.regular.width):
                    self._has_news, wait = True, max(wait, min(PATIENCE, _PATIENCE_CELLS // (len(row.cells) + 1)))
                self._hold(row)
                self._longest = max(self._longest, row.end - row.start)
            start, number = row.end, row.following
        return start, number

    def _pass_over(self, start: int, number: int) -> tuple[int, int]:
        if self._has_news:
            form = self._forms.usual
            self.learner.widen(form.width)
            self._usual.expect(self.learner.shapes[: form.width], form, self.learner.first_has_gaps)
            self._has_news = False
        for run, following in self._usual.runs(start, number, self._longest):
            self._hold(run)
            self._forms.see_run()
            start, number = run.end, following
            current_work().progress(self._request.title, start / self._size / 2)
        return start, number

    def _whole_gap(self, row: Row) -> Row:
        """Spreadsheets export long runs of empty rows."""
        end, number = row.end, row.following
        empty = re.compile(rb'(?:(?:[ %b]*+|"")\r?\n)*+' % re.escape(self._grid.separator.encode()[:1]))
        size = 1 << 10
        while self._file.seek(end) >= 0 and (found := empty.match(self._file.read(size))) and found[0]:
            end, number, size = end + len(found[0]), number + found[0].count(b"\n"), min(size * 4, 1 << 20)
        return row._replace(cells=[], end=end, following=number)

    def _header_start(self) -> str:
        row = self._head.row
        is_named = self._seeks_tables and row and filled(self._head.names)[0] in filled(row.cells)[:1]
        found = row and re.match(rf"{re.escape(self._grid.separator)}*.+?{re.escape(self._grid.separator)}", row.text)
        return found[0] if is_named and found else ""

    def _starts_as_header(self, row: Row) -> bool:
        return bool(self._stop) and row.text.startswith(self._stop)

    def _finds_table(self, start: int, number: int) -> bool:
        if self._seeks_tables and (self._held or self.regular.rows):
            self.next_table = table_from(self._rows(start, number), self._head.names, self.figures)
        return self.next_table is not None

    def _hold(self, piece: Row | Run) -> None:
        self._tail.append(piece)
        self._held += _height(piece)
        while self._held - _height(self._tail[0]) >= self._most_held:
            self._held -= _height(self._tail[0])
            self.regular.add(self._tail.popleft())

    def _last_rows(self) -> list[Row]:
        rows: list[Row] = []
        while self._tail and len(rows) < self._most_held:
            piece = self._tail.pop()
            if isinstance(piece, Run):
                rest, number = last_rows(self._file, piece, self._most_held - len(rows), self._grid)
                rows += reversed(list(islice(self._rows(rest.end, number), piece.rows - rest.rows)))
                self._tail += [rest] * bool(rest.rows)
            else:
                rows.append(piece)
        for piece in self._tail:
            self.regular.add(piece)
        return rows[::-1]


def _height(piece: Row | Run) -> int:
    return piece.rows if isinstance(piece, Run) else 1
