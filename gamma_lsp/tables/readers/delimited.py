"""CSV and its relatives. We decide dialect, frame and types; DuckDB only splits a body that proves regular."""

from __future__ import annotations

import codecs
import io
import os
import re
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, suppress
from dataclasses import replace
from itertools import chain, islice
from pathlib import Path
from typing import TextIO

from gamma_lsp.model.problems import GammaError
from gamma_lsp.model.types import TEXT
from gamma_lsp.model.values import Records
from gamma_lsp.model.work import current_work
from gamma_lsp.tables.plan import Scan
from gamma_lsp.tables.readers import encoding, frame, grid, line_counts
from gamma_lsp.tables.readers.disk import literal_path
from gamma_lsp.tables.readers.records import Record, records
from gamma_lsp.tables.readers.request import MAX_COLUMNS, Request
from gamma_lsp.tables.readers.separator import NAMES, NONE, declared_separator, guess_separator
from gamma_lsp.tables.readers.typed import SAMPLE_CELLS, Body, load_typed

LARGE = 1_000_000
"""From this many bytes on, a file is first tried on DuckDB's parallel reader."""
_TAIL_BYTES = 100_000
_STRAY_QUOTE = re.compile(r'^(?!"[^"\n]*"\r?$).*"', re.MULTILINE)


def read_delimited(path: Path, request: Request) -> Scan:
    large = path.stat().st_size >= LARGE
    with path.open("rb") as file:
        direct = large and not request.options.encoding and encoding.looks_like_utf8(file.read(65_536))
    if direct and (scan := _try_regular(path, request, ["UTF-8"])):
        return scan
    with encoding.as_utf8(path, request) as text:
        if large and text != path and (scan := _try_regular(text, request, [])):
            return scan
        with text.open(encoding="utf-8-sig", newline="") as lines:
            separator, rows = _split(_with_progress(lines, request), request)
            return grid.load_grid(rows, request, semicolons=separator == ";")


def _with_progress(file: TextIO, request: Request) -> Iterator[str]:
    size = os.fstat(file.fileno()).st_size
    while lines := file.readlines(1 << 20):
        current_work().progress(request.title, (done := file.buffer.tell()) / max(size, 1))
        if done >= size:  # Old Windows programs end a file with Ctrl-Z.
            lines[-1] = lines[-1].removesuffix("\x1a")
        yield from lines


def _split(lines: Iterator[str], request: Request) -> tuple[str, Iterator[Record]]:
    head = list(islice(lines, 300 + (request.options.skip_rows or 0)))
    if head and head[0].lstrip().lower().startswith(("<!doctype", "<html", "<?xml", "<table")):
        raise request.error("is a web page or XML, not a table. Open it in a spreadsheet and save it as CSV or .xlsx.")
    declared = declared_separator(head[0]) if head else None
    head = head[1:] if declared else head
    separator = request.options.separator or declared or guess_separator(head[request.options.skip_rows :], request)
    request.about.append(
        "one column" if separator == NONE else f"separated by {NAMES.get(separator, f'“{separator}”')}"
    )
    return separator, records(chain(head, lines), separator, request, first_line=2 if declared else 1)


def _try_regular(path: Path, request: Request, about: list[str]) -> Scan | None:
    """Load a file whose rows are all as wide as its header and quoted by the rules. None if they are not."""
    import duckdb

    attempt = replace(request, notes=[], about=about)
    with (
        ExitStack() as cleanup,
        suppress(duckdb.InvalidInputException, duckdb.ConversionException, UnicodeError, _Irregular),
    ):
        header, body = _regular_body(path, attempt, cleanup)
        with ThreadPoolExecutor(1) as beside:
            survey = beside.submit(line_counts.survey, body.path, body.separator, current_work())
            scan = load_typed(replace(body, spaces=lambda: survey.result().spaces), attempt)
        blank = _blank_lines(scan, body, survey.result().lines)
        grid.note_names(header, body.names, scan, attempt)
        if empty := blank + _drop_empty_rows(scan, attempt):
            attempt.note("information", "empty-rows", f"Skipped empty rows within the table: {empty:,}.")
        request.notes += attempt.notes
        request.about += attempt.about
        return scan
    return None


class _Irregular(Exception):
    pass


def _blank_lines(scan: Scan, body: Body, lines: int | None) -> int:
    """How many lines were skipped as blank. Every other line must be part of a row."""
    if lines is None:
        raise _Irregular
    found = (scan.rows or 0) + body.has_header
    if found == lines:
        return 0
    counted = line_counts.lines_outside_quotes(body.path, body.separator, len(body.names), current_work())
    if counted.swallowed or counted.filled != found:
        raise _Irregular
    return counted.blank


def _regular_body(path: Path, request: Request, cleanup: ExitStack) -> tuple[list[str], Body]:
    seen: list[str] = []

    def remembered(file: TextIO) -> Iterator[str]:
        for line in file:
            seen.append(line)
            yield line

    with path.open(encoding="utf-8-sig", newline="") as file:
        separator, rows = _split(remembered(file), request)
        header, head = grid.read_head(rows, request)
        width = len(header) or max(len(cells) for _, cells in head)
        head += islice(rows, max(SAMPLE_CELLS // width - len(head), 0))
    sample = [cells for _, cells in head if frame.filled(cells)]
    names = frame.column_names(header, width)
    shown = [[cell.strip() or None for cell in (cells + [""] * width)[:width]] for cells in sample[:50]]
    current_work().provisional = Records([(name, TEXT) for name in names], shown)
    current_work().progress(request.title)
    if not sample or width > MAX_COLUMNS or any(len(cells) != width for cells in sample):
        raise _Irregular
    if any(f'{separator} "' in line or "\0" in line for line in seen):
        raise _Irregular
    with path.open("rb") as raw:
        start = 3 * (raw.read(3) == b"\xef\xbb\xbf") + len("".join(seen[: head[0][0] - 1]).encode())
    end, last = _find_end(path, start, separator, sample, request)
    plain_header = bool(header) and head[0][0] == 2 and not _STRAY_QUOTE.search(seen[0].replace(separator, "\n"))
    whole = plain_header and end == path.stat().st_size
    link = request.store.scratch()
    cleanup.callback(link.unlink, missing_ok=True)
    if whole:
        path = literal_path(path, link)
    else:
        with path.open("rb") as source, link.open("wb") as target:
            source.seek(start)
            target.write(codecs.BOM_UTF8)
            while block := source.read(min(1 << 22, end - source.tell())):
                current_work().check()
                target.write(block)
        path = link
    unnamed = [place for place in range(width) if not frame.filled(header[place : place + 1])]
    return header, Body(path, names, sample + last, unnamed, separator, whole, semicolons=separator == ";")


def _find_end(
    path: Path, start: int, separator: str, sample: list[list[str]], request: Request
) -> tuple[int, list[list[str]]]:
    """Where the table's last row ends, and its last few rows."""
    size, width = path.stat().st_size, len(sample[0])
    with path.open("rb") as file:
        file.seek(max(size - max(_TAIL_BYTES, 200 * width), start))
        lines = io.StringIO(file.read().decode(errors="replace"), newline="").readlines()[1:]
    try:
        tail = list(records(lines, separator, replace(request, notes=[])))[-frame.TAIL :]
    except GammaError:
        raise _Irregular from None
    if not tail or not frame.filled(tail[0][1]) or any(mark in lines[-1] for mark in "\0\x1a"):
        raise _Irregular
    kept = frame.find_notes(tail, frame.figure_columns(sample), width, request)
    rows = [cells for _, cells in tail[:kept] if frame.filled(cells)]
    if any(len(cells) != width for cells in rows):
        raise _Irregular
    return size - (len("".join(lines[tail[kept][0] - 1 :]).encode()) if kept < len(tail) else 0), rows


def _drop_empty_rows(scan: Scan, request: Request) -> int:
    """Rows of nothing but separators. Those that hold only marks for “missing” stay."""
    empty = " AND ".join(f"c{place} IS NULL" for place in range(len(scan.columns)))
    if request.store.fetch(f"SELECT 1 FROM {scan.relation[0]} WHERE {empty} LIMIT 1"):
        if scan.rows:
            raise _Irregular
        [(dropped,)] = request.store.fetch(f"DELETE FROM {scan.relation[0]} WHERE {empty}")
        scan.rows = (scan.rows or 0) - dropped
        return int(dropped)
    return 0
