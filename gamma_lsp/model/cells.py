"""Cells: numbers, texts, bools and dates as plain Python values, and None for a missing one."""

from __future__ import annotations

import math
import unicodedata
from datetime import datetime
from typing import Any, TypeAlias

Cell: TypeAlias = int | float | str | bool | datetime | None

EXACT = 2**53
"""Every whole number below this is a float too."""


def number(value: float) -> int | float | None:
    """A number in its usual form: whole ones are ints, and an undefined result is missing."""
    if not math.isfinite(value):
        return None
    return int(value) if value % 1 == 0 and -EXACT < value < EXACT else float(value)


def lower(text: str) -> str:
    """Letter by letter, as query engines do it, so that both agree."""
    return text.lower() if text.isascii() else "".join(letter.lower()[0] for letter in text)


def upper(text: str) -> str:
    return text.upper() if text.isascii() else "".join(map(_upper_letter, text))


def _upper_letter(letter: str) -> str:
    return "ẞ" if letter == "ß" else next(each for each in (letter.upper(), letter.title(), letter) if len(each) == 1)


def fold(text: str) -> str:
    """The text without case or accents."""
    return text.lower() if text.isascii() else lower(without_marks(text))


def without_marks(text: str) -> str:
    bare = "".join(each for each in unicodedata.normalize("NFD", text) if unicodedata.category(each)[0] != "M")
    return unicodedata.normalize("NFC", bare)


def order_key(cell: Any) -> Any:
    """What cells are compared and sorted by."""
    return (fold(cell), cell) if isinstance(cell, str) else cell


def iso(date: datetime) -> str:
    return date.isoformat().removesuffix("T00:00:00")


def iso_or_cell(cell: Cell) -> Cell:
    return iso(cell) if isinstance(cell, datetime) else cell


def iso_or_text(cell: Cell) -> str:
    """A cell for another program to read."""
    return iso(cell) if isinstance(cell, datetime) else repr(cell) if isinstance(cell, float) else cell_text(cell)


def cell_text(cell: Cell) -> str:
    """A cell in full, with no decoration. Fractions keep the 15 digits that a spreadsheet shows."""
    match cell:
        case None:
            return ""
        case bool():
            return "true" if cell else "false"
        case float():
            return f"{cell:.15g}"
        case datetime():
            return iso(cell).replace("T", " ")
    return str(cell)
