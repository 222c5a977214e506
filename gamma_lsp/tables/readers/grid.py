"""Any grid of texts, however irregular, as a table: the frame is found, and the rest written as regular CSV."""

from __future__ import annotations

import csv
from collections import deque
from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import chain, islice
from typing import TextIO

from gamma_lsp.model.patterns import SPACES
from gamma_lsp.model.problems import counted
from gamma_lsp.model.work import current_work
from gamma_lsp.tables.plan import Scan
from gamma_lsp.tables.readers import frame
from gamma_lsp.tables.readers.records import Record
from gamma_lsp.tables.readers.request import MAX_COLUMNS, Request, quoted
from gamma_lsp.tables.readers.typed import SAMPLE_CELLS, Body, load_typed


def read_head(records: Iterator[Record], request: Request) -> tuple[list[str], list[Record]]:
    """The header's cells, and the records after it that were read to find it."""
    wanted = frame.HEAD + (request.options.skip_rows or 0)
    head = list(islice(records, wanted))
    while head and len(head) >= wanted and not frame.filled(head[-1][1]):
        wanted += frame.HEAD
        head += islice(records, frame.HEAD)
    place = frame.find_header(head, request)
    if place is None:
        raise request.error(
            "has no rows after those that skipRows= skips." if request.options.skip_rows else "is empty."
        )
    return ([], head[place:]) if request.options.header is False else (head[place][1], head[place + 1 :])


def load_grid(
    records: Iterator[Record],
    request: Request,
    semicolons: bool = False,
    native: Collection[int] = (),
    unit: str = "line",
) -> Scan:
    header, head = read_head(records, request)
    return load_rows(header, _without_notes(header, head, records, request), request, semicolons, native, unit)


def load_rows(
    header: Sequence[str],
    rows: Iterable[Record],
    request: Request,
    semicolons: bool = False,
    native: Collection[int] = (),
    unit: str | None = None,
) -> Scan:
    """Load rows that are all data. With a `unit` for their numbers, empty ones are skipped and long ones noted.

    `header` and `native` may grow as the rows are read.
    """
    path = request.store.scratch()
    try:
        # DuckDB drops a byte-order mark at the start, which must be ours and not part of the first cell.
        with path.open("w", encoding="utf-8-sig", errors="replace", newline="") as file:
            writer = _Writer(file, header, request, unit)
            writer.write(rows)
        names = frame.column_names(header, writer.width)
        unnamed = [place for place in range(writer.width) if not frame.filled(header[place : place + 1])]
        sample = [*writer.sample, *writer.last]
        body = Body(
            path,
            names,
            sample,
            unnamed,
            ragged=writer.ragged,
            longest_row=writer.longest,
            semicolons=semicolons,
            native=native,
        )
        scan = load_typed(body, request)
    finally:
        path.unlink(missing_ok=True)
    note_names(header, names, scan, request, dropped=bool(unit))
    return scan


def note_names(header: Sequence[str], names: Sequence[str], scan: Scan, request: Request, dropped: bool = True) -> None:
    given = [" ".join(cell.split()) for cell in header[: len(names)]]
    renamed = [name for name, cell in zip(names, given, strict=False) if " ".join(name.split()) != cell]
    kept = [name for name in renamed if name in scan.columns.places]
    if kept:
        message = f"Columns with no name, or the name of another, are called {quoted(kept)}."
        request.note("information", "names", f"{message} If the header is another row, use skipRows= or header=false.")
    if dropped and (count := len(renamed) - len(kept)):
        request.note("information", "names", f"Dropped {counted(count, 'column')} with no name and no values.")


def _without_notes(
    header: Sequence[str], head: list[Record], rest: Iterator[Record], request: Request
) -> Iterator[Record]:
    """The records, held back just long enough to see whether they are notes below the table."""
    tail: deque[Record] = deque()
    for record in chain(head, rest):
        # Spreadsheets export long runs of empty rows, which must not hide the notes before them.
        if tail and not any(record[1]) and not any(tail[-1][1]):
            continue
        tail.append(record)
        if len(tail) > frame.TAIL:
            yield tail.popleft()
    rows = [cells for _, cells in head]
    width = len(frame.filled(header)) or max((len(frame.filled(row)) for row in rows), default=0)
    yield from islice(tail, frame.find_notes(list(tail), frame.figure_columns(rows), width, request))


class _Writer:
    def __init__(self, file: TextIO, header: Sequence[str], request: Request, unit: str | None) -> None:
        self.output, self.header, self.request, self.unit = (
            csv.writer(file, lineterminator="\n"),
            header,
            request,
            unit,
        )
        self.width, self.longest, self.ragged = max(len(header), 1), 0, False
        self.sample: list[list[str]] = []
        self.last: deque[list[str]] = deque(maxlen=10)

    def write(self, rows: Iterable[Record]) -> None:
        work, named = current_work(), len(self.header)
        gaps, in_gap, written, last = 0, False, 0, 0
        extra: list[int] = []
        short: list[int] = []
        for number, raw in rows:
            cells = [cell.strip(SPACES) for cell in raw]
            if "\r" in "".join(cells):
                cells = [cell.replace("\r\n", "\n").replace("\r", "\n") for cell in cells]
            if self.unit and not any(cells):
                in_gap = written > 0
                continue
            gaps, in_gap, last = gaps + in_gap, False, number
            if len(cells) != named:
                if any(cells[named:]):
                    extra.append(number)
                elif len(cells) < named and any(self.header[len(cells) :]):
                    short.append(number)
                self._fit(cells, written)
            else:
                cells += [""] * (self.width - named)
            size = self.output.writerow(cells)
            if size > self.longest:
                self.longest = size
            written += 1
            (self.sample if written * self.width <= SAMPLE_CELLS or written < 20 else self.last).append(cells)
            if not written % 4096:
                work.check()
        self._fit([""] * len(self.header), written, keep_empty=True)
        if self.unit:
            self._note(gaps, extra if named else [], short, last)

    def _fit(self, cells: list[str], written: int, keep_empty: bool = False) -> None:
        while len(cells) > self.width and not cells[-1] and not keep_empty:
            cells.pop()
        if len(cells) > MAX_COLUMNS:
            raise self.request.error(f"has {len(cells):,} columns; the limit is {MAX_COLUMNS:,}.")
        if len(cells) > self.width:
            self.width, self.ragged = len(cells), written > 0
        cells += [""] * (self.width - len(cells))

    def _rows(self, numbers: list[int]) -> str:
        return f"{self.unit} {numbers[0]:,}" + (f" and {len(numbers) - 1:,} more" if numbers[1:] else "")

    def _note(self, gaps: int, extra: list[int], short: list[int], last: int) -> None:
        note = self.request.note
        if gaps:
            note("information", "empty-rows", f"Skipped empty rows in {counted(gaps, 'place')} within the table.")
        if extra:
            message = f"There are more cells than column names on {self._rows(extra)}."
            note("warning", "ragged", f"{message} They got a column of their own. Check them, or use separator=.")
        if short == [last]:
            message = f"The last row ({self.unit} {last:,}) has fewer cells than the header."
            note("warning", "ragged", f"{message} The file may be cut off, or still being written.")
        elif short:
            message = f"There are fewer cells than column names on {self._rows(short)}."
            note("information", "ragged", f"{message} The rest are missing.")
