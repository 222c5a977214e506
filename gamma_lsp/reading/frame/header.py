"""Finds the header, and passes over the titles above it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from gamma_lsp.model.problems import counted, quoted
from gamma_lsp.reading.frame import doubts
from gamma_lsp.reading.frame.figures import (
    FIGURE,
    Cells,
    cell_at,
    filled,
    first_filled,
    is_data,
    is_filled,
    is_heading,
    is_rule,
    names_figures,
)
from gamma_lsp.reading.frame.names import stacked
from gamma_lsp.reading.frame.rows import Row
from gamma_lsp.reading.grid import Grid
from gamma_lsp.reading.request import Request

_HEAD = 150
"""How many rows the search for the header looks at."""
_HEAD_CELLS = 50_000
_LEAST_HEAD = 12


class Head(NamedTuple):
    names: Cells
    row: Row | None
    """The header's last row."""
    below: list[Row]
    """The first rows after it, from the first that may be data."""
    doubted: frozenset[str] = frozenset()
    """The cells of a row below that may belong to the header."""


class _Top(NamedTuple):
    """A grid's first rows, from the first with something in it."""

    rows: list[Row]
    skipped: int
    """How many came before them."""
    places: list[int]
    """Where those stand that have something in them."""
    cells: list[Cells]
    """Their cells."""


def read_head(rows: Iterator[Row], grid: Grid, request: Request) -> Head:
    if grid.header is not None:
        return Head(grid.header, None, _some(rows))
    options, top = request.options, _first_rows(rows, request)
    if options.header is False:
        return Head([], None, top.rows)
    seeks = options.skip_rows is None and options.area is None
    at = _after_titles(top.cells, top.places, request) if seeks and grid.header_rows == 1 else 0
    if (count := options.header_rows or grid.header_rows) == 1:
        return _single(top, at, request, was_sought=seeks)
    if seeks:
        at = _top_of(top.cells, at, count)
        _note_titles(top, at, request)
    end = top.places[at] + count
    header = top.rows[top.places[at] : end]
    spans = [grid.spans.get(row.number, ()) for row in header]
    return Head(stacked([row.cells for row in header], spans), header[-1], top.rows[end:])


def _first_rows(rows: Iterator[Row], request: Request) -> _Top:
    skipped = sum(1 for _ in islice(rows, request.options.skip_rows or 0))
    for row in rows:
        if is_filled(row.cells):
            first = [row, *_some(rows)]
            places = [place for place, each in enumerate(first) if is_filled(each.cells)]
            return _Top(first, skipped, places, [first[place].cells for place in places])
        skipped += 1
    raise request.error("has no rows after those that skipRows= skips." if request.options.skip_rows else "is empty.")


def _single(top: _Top, at: int, request: Request, was_sought: bool) -> Head:
    """A header of one row. Unless the script says so, what stands around it gets at most one explanation."""
    options, names, below = request.options, top.cells[at], top.cells[at + 1 :]
    numbers = [top.skipped + place for place in top.places[at:]]
    is_settled = options.header_rows is not None or (
        was_sought and options.header is None and doubts.note_facts(top.cells[at:], numbers, request)
    )
    has_second = not is_settled and doubts.note_second_header(top.cells, at, top.places, request)
    is_settled = is_settled or has_second
    if was_sought:
        _note_titles(top, at, request, is_explained=has_second)
    last, doubted = at, frozenset(filled(below[0]) if has_second and is_heading(below[0], below[1:]) else ())
    if below and (is_rule(below[0]) or (not is_settled and doubts.note_units(names, below, request))):
        last += 1
    elif options.header is None and is_data(names, below):
        message = f"The first row ({quoted(filled(names))}) was taken as the column names, but it looks like data."
        request.note("warning", "header", f"{message} If it is, use header=false.", "header=false", "header=true")
    elif was_sought and not is_settled:
        doubts.note_descriptions(below, numbers[0], request)
    if was_sought and options.table is None:
        doubts.note_side_by_side(top.rows[top.places[at]], below, request)
    return Head(names, top.rows[top.places[at]], top.rows[top.places[last] + 1 :], doubted)


def _some(rows: Iterator[Row]) -> list[Row]:
    found, cells = [], 0
    for row in islice(rows, _HEAD):
        found.append(row)
        cells += len(row.cells)
        if cells > _HEAD_CELLS and len(found) >= _LEAST_HEAD and is_filled(row.cells):
            break
    return found


def _after_titles(rows: Sequence[Cells], places: Sequence[int], request: Request) -> int:
    at, widest = 0, 0
    sizes = [len(filled(row)) for row in rows]
    for index, row in enumerate(rows[:60]):
        after_gap = index > 0 and places[index] > places[index - 1] + 1
        following = next((each for each in rows[index:] if filled(each)[1:]), row) if after_gap else None
        if following and _is_table(rows[at:index], following, is_asked_for=request.options.table is not None):
            break
        if index and sizes[index] > widest and _starts_table(rows, sizes, index, widest, after_gap):
            at = index
        is_comment = cell_at(row, 0).startswith("#") and len(row) != len(rows[-1])
        widest = max(widest, 1 if is_comment else sizes[index])
    return at


def _is_table(rows: Sequence[Cells], following: Cells, is_asked_for: bool) -> bool:
    """Whether some rows are a table of their own, rather than facts about the one that follows."""
    header, *body = [row for row in rows if len(filled(row)) > 1] or [[]]
    if len(body) < 2 or not is_heading(header, body) or any(filled(row)[0].endswith(":") for row in (header, *body)):
        return False
    if not all(any(map(FIGURE.fullmatch, filled(row))) for row in body):
        return False
    return is_asked_for or len(filled(header)) > 2 or len(body) > 3 or filled(header)[0] == filled(following)[0]


def _starts_table(rows: Sequence[Cells], sizes: Sequence[int], index: int, widest: int, after_gap: bool) -> bool:
    """Whether a row that is fuller than all before it is the header, and they are titles."""
    row, below, above = rows[index], rows[index + 1 :], rows[index - 1]
    if sum(size > widest for size in sizes[index + 1 :]) * 4 < len(below[:8]) or (not below and not after_gap):
        return False
    if widest > 1:
        usual = Counter(sizes[index + 1 :]).most_common(1)[0][0] if below else 0
        stands_out = after_gap or 2 * widest < sizes[index] or is_heading(row, below)
        return widest < usual and stands_out and not is_data(row, below)
    if after_gap or is_heading(row, below):
        return True
    # One filled cell may itself be a header that leaves a column unnamed.
    return bool(cell_at(above, first_filled([row]))) and not (sizes[index] == 2 and is_data(row, below))


def _top_of(rows: Sequence[Cells], at: int, count: int) -> int:
    """The first of so many header rows, one of which is at `at`."""
    last = at
    while last - at + 1 < count and last + 1 < len(rows) and _is_mostly_names(rows[last + 1], rows[last + 2 :]):
        last += 1
    return max(last - count + 1, 0)


def _is_mostly_names(row: Cells, below: Sequence[Cells]) -> bool:
    """A row of data may have marks among its figures, and a header a number among its names."""
    verdicts = names_figures(row, below)
    return not verdicts or sum(verdicts) * 3 > len(verdicts) * 2


def _note_titles(top: _Top, at: int, request: Request, is_explained: bool = False) -> None:
    """`is_explained` where another warning already covers the rows above the header."""
    rows, places = top.cells, top.places
    if not (count := top.skipped + places[at]):
        return
    titles = [filled(row) for row in rows[:at]]
    stands_out = not at or places[at] > places[at - 1] + 1 or is_heading(rows[at], rows[at + 1 :])
    safe = is_explained or (stands_out and at <= 10 and all(len(title) == 1 for title in titles))
    what = f": {quoted(' '.join(title) for title in titles)}" if titles else ""
    message = f"Skipped {counted(count, 'row')} above the header{what}. To choose how many, use skipRows=."
    request.note("information" if safe else "warning", "title", message, f"skipRows={count}", "skipRows=0")
