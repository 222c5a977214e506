"""Telling figures from words, which is how a header or a note stands out from the data."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence

from gamma_lsp.model.patterns import SPACES
from gamma_lsp.reading.types.marks import is_mark

Cells = Sequence[str]

FIGURE = re.compile(r"[^\w#*]{0,3}\d[\d\W]*(?:[eET][0-9:+.Z-]+)?")
YEAR_OR_DATE = re.compile(r"(?:1[5-9]|2[01])[0-9]{2}(?:[-/][0-9]{1,4}){0,2}|[0-9]{1,2}([-/.])[0-9]{1,2}\1[0-9]{2,4}")
FLAG = re.compile(
    r"(?i).?|\W*|[<>~≈].*|[(\[].{1,3}[)\]]|n\W*[adpr]\W*|none|nil|unknown|missing|suppressed|withheld|confidential"
    r"|no data|not \w+|pending|tb[acd]"
)
"""What may stand among figures in a row of data."""
_LOOKED_AT = 200
"""So many columns show what kind of row it is."""
_RULE = re.compile(r"[-_=*~+─━ ]{4,}|```")


def filled(cells: Cells) -> list[str]:
    return [text for cell in cells if (text := cell.strip(SPACES))]


def is_filled(cells: Cells) -> bool:
    return any(cell.strip(SPACES) for cell in cells)


def cell_at(row: Cells, place: int) -> str:
    return row[place].strip(SPACES) if place < len(row) else ""


def is_rule(row: Cells) -> bool:
    """Whether it is a line drawn in dashes or the like, or the fence around a table that was pasted from a chat."""
    texts = filled(row)
    return bool(texts) and all(map(_RULE.fullmatch, texts))


def first_filled(rows: Sequence[Cells]) -> int:
    """A table in a sheet need not start in its first column."""
    return min((place for row in rows for place, cell in enumerate(row[:50]) if cell.strip(SPACES)), default=0)


def figure_columns(rows: Sequence[Cells]) -> list[int]:
    """The columns that hold mostly numbers or dates."""
    balance = Counter[int]()
    for row in [each for each in rows[:30] if len(filled(each[:_LOOKED_AT])) > 1] or rows[:30]:
        for place, cell in enumerate(row[:_LOOKED_AT]):
            if (text := cell.strip(SPACES)) and not is_mark(text) and text.strip("-*#"):
                balance[place] += 1 if FIGURE.fullmatch(text) else -1
    return [place for place, count in balance.items() if count > 0]


def names_figures(row: Cells, below: Sequence[Cells]) -> list[bool]:
    """For each column of figures, whether the row has something unlike them there: a word, or a year over amounts."""
    verdicts = []
    for place in figure_columns(below):
        cell = cell_at(row, place)
        if cell and not is_mark(cell):
            alike = all(YEAR_OR_DATE.fullmatch(text) for each in below[:5] if (text := cell_at(each, place)))
            verdicts.append(not FIGURE.fullmatch(cell) or (bool(YEAR_OR_DATE.fullmatch(cell)) and not alike))
    return verdicts


def is_heading(row: Cells, below: Sequence[Cells]) -> bool:
    return all(names_figures(row, below) or [False])


def is_data(row: Cells, below: Sequence[Cells]) -> bool:
    return not any(names_figures(row, below) or [True])
