"""Whether another table starts further down."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import islice, takewhile
from typing import NamedTuple

from gamma_lsp.reading.frame.figures import (
    FIGURE,
    FLAG,
    YEAR_OR_DATE,
    Cells,
    cell_at,
    figure_columns,
    filled,
    is_heading,
)
from gamma_lsp.reading.frame.rows import Row

_MOST_TITLES = 30
_ROWS_BELOW = 8


class Break(NamedTuple):
    header: Row
    between: list[Row]
    """The notes of the table before, and the titles of this one."""


def table_from(rows: Iterator[Row], names: Cells, figures: Sequence[int]) -> Break | None:
    """`rows` follow a gap in a table with these names, or start with a row that begins as its header does."""
    between: list[Row] = []
    for row in islice(rows, _MOST_TITLES):
        if len(texts := filled(row.cells)) > 1:
            return Break(row, between) if _is_header(row.cells, rows, names, figures, bool(between)) else None
        between += [row] * len(texts)
    return None


def _is_header(row: Cells, rest: Iterator[Row], names: Cells, figures: Sequence[int], has_title: bool) -> bool:
    texts, known = filled(row), filled(names)
    if len(known) < 2:
        return False
    if texts == known:
        return True
    starts_alike = texts[0] == known[0] and not FIGURE.fullmatch(texts[0])
    amounts = [text for place in figures if FIGURE.fullmatch(text := cell_at(row, place))]
    if not (starts_alike or all(map(YEAR_OR_DATE.fullmatch, amounts))):
        return False
    below = [each.cells for each in takewhile(lambda each: filled(each.cells), islice(rest, _ROWS_BELOW))]
    over = [text for place in figure_columns(below) if (text := cell_at(row, place))]
    if not over:
        return (
            has_title
            and bool(below)
            and len(texts) != len(known)
            and len(filled(below[0])) == len(texts)
            and not amounts
        )
    if not is_heading(row, below) or len(set(over)) < min(len(over), 2):
        return False
    stands_out = has_title or len(over) > 1 or not YEAR_OR_DATE.fullmatch(over[0])
    return starts_alike or (stands_out and not any(map(FLAG.fullmatch, over)))
