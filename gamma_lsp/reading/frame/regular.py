"""Makes a table's rows into CSV that DuckDB cannot misread, and says what was odd about them."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from functools import lru_cache
from typing import BinaryIO

from gamma_lsp.model.problems import counted
from gamma_lsp.reading.frame.figures import Cells, filled, is_filled
from gamma_lsp.reading.frame.rows import Row
from gamma_lsp.reading.frame.source import Margins, Source, margins
from gamma_lsp.reading.frame.usual import Run
from gamma_lsp.reading.grid import Grid, in_quotes
from gamma_lsp.reading.request import MAX_COLUMNS, Request
from gamma_lsp.reading.splicing import Splice


@lru_cache(maxsize=8)
def _regular(separator: str) -> re.Pattern[str]:
    cell = rf'(?:"(?:[^"]|"")*+"|[^"\r\n{re.escape(separator)}]*+)'
    return re.compile(rf"{cell}(?:{re.escape(separator)}{cell})*+(\r?\n|)")


def line_end_of(row: Row, separator: str) -> str | None:
    """None unless it is quoted by the rules."""
    found = _regular(separator).fullmatch(row.text)
    return found[1] if found and "\0" not in row.text and row.flaw != "stray quotes" else None


class Regular:
    """Is given the table's rows in order."""

    def __init__(self, file: BinaryIO, grid: Grid, header: Cells, width: int, line_end: str, request: Request) -> None:
        self._file, self._grid, self._request, self._line_end = file, grid, request, line_end
        # DuckDB takes its line end from the first that it meets, even within quotes. So a copy has a line to skip.
        self._splice = Splice(grid.path, file, request, mark=f"copy{line_end}".encode())
        self._listed, self._named = len(header), max((n for n, name in enumerate(header, 1) if name.strip()), default=0)
        self.width, self.rows = max(width, 1), 0
        self._narrowest, self._longest = self.width, 0
        self._is_in_gap = self._has_breaks = self._is_ragged = False
        self._odd, self._first, self._last = Counter[str](), dict[str, int](), 0
        self._source: Source | None = None

    def add(self, piece: Row | Run) -> None:
        if isinstance(piece, Run):
            self._add_run(piece)
        elif self._grid.header is not None or is_filled(piece.cells):
            self._add_row(piece)
        else:
            self._is_in_gap = self.rows > 0

    def note(self, oddity: str, number: int, count: int = 1) -> None:
        self._odd[oddity] += count
        self._first.setdefault(oddity, number)

    def _add_run(self, run: Run) -> None:
        if not run.rows:
            return
        width, line_end, fewest, has_gaps = run.form
        self._narrowest, self.width = min(self._narrowest, fewest or width), max(self.width, width)
        self._is_ragged |= fewest is not None
        if line_end == self._line_end and not has_gaps:
            self._count(run.number, run.rows, width, is_long=False)
            self._splice.keep(run.start, run.end)
            return
        self._file.seek(run.start)
        data, rows, ends_in_gap = self._file.read(run.end - run.start), run.rows, False
        if has_gaps:
            data, ends_in_gap = self._without_gaps(data, run.number)
            rows = data.count(b"\n")
        if line_end != self._line_end:  # Line ends within cells are unified later in any case.
            parts = data.split(b'"')
            parts[::2] = [each.replace(line_end.encode(), self._line_end.encode()) for each in parts[::2]]
            data = b'"'.join(parts)
        if rows:
            self._count(run.number, rows, width, is_long=False)
            self._splice.write(data)
        self._is_in_gap |= ends_in_gap

    def _without_gaps(self, data: bytes, number: int) -> tuple[bytes, bool]:
        """And whether the last row was empty."""
        gap = re.compile(rb"\n(?:(?:%b)*+\r?\n)++" % re.escape(self._grid.separator.encode()))
        parts = gap.split(b"\n" + data)
        starts_in_gap, ends_in_gap = not parts[0], not parts[-1]
        self._is_in_gap |= starts_in_gap
        if within := len(list(filter(None, parts))[1:]):
            self.note("gap", number, within)
        return b"\n".join(parts)[1:], ends_in_gap

    def _add_row(self, row: Row) -> None:
        cells = row.cells
        self._count(row.number, 1, len(cells), is_long=bool(self._listed and filled(cells[self._listed :])))
        if row.flaw:
            self.note(row.flaw, row.number)
        self._longest = max(self._longest, row.end - row.start)
        size = len(cells)
        while size > self.width and not filled(cells[size - 1 : size]):
            size -= 1
        if size > MAX_COLUMNS:
            raise self._request.error(f"has {size:,} columns; the limit is {MAX_COLUMNS:,}.")
        self.width = max(self.width, size)
        self._has_breaks = self._has_breaks or "\n" in row.text[:-1]
        # DuckDB can fill up short rows itself, but only on one core if cells have line ends.
        fewest = self.width if self._has_breaks else min(2, self.width)
        is_whole = len(row.text.encode()) == row.end - row.start and fewest <= len(cells) <= self.width
        if is_whole and line_end_of(row, self._grid.separator) in (self._line_end, ""):
            self._narrowest = min(self._narrowest, len(cells))
            self._splice.keep(row.start, row.end)
        else:
            texts = map(in_quotes, (cells + [""] * self.width)[: self.width])
            self._splice.write((self._grid.separator.join(texts) + self._line_end).encode())

    def _count(self, number: int, rows: int, width: int, is_long: bool) -> None:
        if self._is_in_gap:
            self.note("gap", number)
        if is_long or width < self._named:
            self.note("long" if is_long else "short", number, rows)
        self.rows, self._is_in_gap, self._last = self.rows + rows, False, number

    def finish(self) -> None:
        grid, stretch, has_short_rows = self._grid, self._splice.only_stretch, self._narrowest < self.width
        least_cells = 0 if self.width == 1 else 1 if has_short_rows else self.width
        around = margins(self._file, stretch, grid.separator, self._line_end, least_cells) if stretch else None
        path = self._splice.original() if around else self._splice.copy()
        around = around or Margins(lines_above=1)
        self._source = Source(path, around, grid.separator, self._line_end, self._longest, has_short_rows)
        if grid.header is None:
            self._report()

    def relation(self, types: Sequence[str], is_careful: bool) -> str:
        if not (self.rows and self._source):
            return f"(SELECT {', '.join(f'NULL::{kind} AS r{place}' for place, kind in enumerate(types))} WHERE false)"
        return self._source.relation(types, is_careful)

    def _where(self, oddity: str) -> str:
        more = self._odd[oddity] - 1
        least = "at least " * (oddity == "short" and self._is_ragged)  # Those in runs are not counted.
        return f"{self._grid.unit} {self._first[oddity]:,}" + f" and {least}{more:,} more" * bool(more)

    def _report(self) -> None:
        note, odd, first = self._request.note, self._odd, self._first
        if odd["gap"]:
            note("information", "empty-rows", f"Skipped empty rows in {counted(odd['gap'], 'place')} within the table.")
        if odd["header"]:
            note("information", "header", f"Skipped the header where it is repeated, on {self._where('header')}.")
        if odd["stray quotes"]:
            message = f"Quotes on line {first['stray quotes']:,} do not enclose a whole cell"
            note("information", "quotes", f"{message}, so they were kept as part of the text.")
        if odd["swallowed rows"]:
            message = f"A quoted cell on line {first['swallowed rows']:,} runs over lines that look like rows."
            note("warning", "quotes", f"{message} Check for a stray quote.")
        if self._grid.is_sheet:
            return
        if odd["long"]:
            message = f"There are more cells than column names, first on {self._grid.unit} {first['long']:,}."
            note("warning", "ragged", f"{message} They got a column of their own. Check them, or use separator=.")
        if odd["short"] == 1 and first["short"] == self._last:
            message = f"The last row ({self._grid.unit} {self._last:,}) has fewer cells than the header."
            note("warning", "ragged", f"{message} The file may be cut off, or still being written.")
        elif odd["short"]:
            message = f"There are fewer cells than column names on {self._where('short')}."
            note("information", "ragged", f"{message} The rest are missing.")
