"""The members of a text."""

from __future__ import annotations

import re
from datetime import datetime

from gamma_lsp.libraries.cells import CELLS
from gamma_lsp.libraries.operators import check_text_length
from gamma_lsp.model import cells, patterns
from gamma_lsp.model.members import Library, Member, Parameter
from gamma_lsp.model.problems import GammaError
from gamma_lsp.model.types import BOOL, DATE, NUMBER, TEXT

_PART = (Parameter("text", TEXT, '"a"'),)

TEXTS = Library("text").add(
    Member(
        "contains",
        "Whether that text is in this one. Case matters.",
        str.__contains__,
        BOOL,
        _PART,
        operation="contains",
    ),
    Member("startsWith", "Whether this starts with that text.", str.startswith, BOOL, _PART, operation="starts"),
    Member("endsWith", "Whether this ends with that text.", str.endswith, BOOL, _PART, operation="ends"),
    Member("length", "How many characters it has.", len, NUMBER, operation="length"),
    Member("upper", "The text in capitals.", cells.upper, TEXT, operation="upper"),
    Member("lower", "The text in small letters.", cells.lower, TEXT, operation="lower"),
    Member(
        "trim", "The text without spaces at its ends.", lambda text: text.strip(patterns.SPACES), TEXT, operation="trim"
    ),
)


@TEXTS.member("replace", TEXT, Parameter("old", TEXT, '"a"'), Parameter("new", TEXT, '"b"'), operation="replace")
def replace(text: str, old: str, new: str) -> str:
    """Puts `new` wherever `old` is."""
    if not old:
        return text
    check_text_length(len(text) + text.count(old) * (len(new) - len(old)))
    return text.replace(old, new)


@TEXTS.member("toNumber", NUMBER, operation="to_number")
def to_number(text: str) -> float | None:
    """Reads a number such as "-1,234.5". Any other text gives missing."""
    text = text.strip(patterns.SPACES)
    return float(text.replace(",", "")) if re.fullmatch(patterns.NUMBER_TEXT, text) else None


@TEXTS.member("toDate", DATE, Parameter("pattern", TEXT, '"dd/mm/yyyy"'), operation="to_date")
def to_date(text: str, pattern: str) -> datetime | None:
    """Reads a date by a spreadsheet pattern such as "dd/mm/yyyy" or "mmm d, yyyy". Any other text gives missing."""
    pieces = patterns.date_pieces(pattern)
    codes = [piece[-1] for piece in pieces if len(piece) > 1]
    if not codes:
        raise GammaError(f'“{pattern}” is not a date pattern. Try "dd/mm/yyyy".', "pattern", argument=0)
    found = re.fullmatch(patterns.date_regex(pieces), text.strip(patterns.SPACES), re.ASCII)
    if found is None:
        return None
    fields = dict(zip(codes, found.groups(), strict=True))
    numbers = {code: int(field) for code, field in fields.items() if field.isdigit()}
    if name := fields.get("B") or fields.get("b"):
        numbers["m"] = patterns.month_number(name)
    if "y" in numbers:
        numbers["Y"] = numbers["y"] + (1900 if numbers["y"] >= 69 else 2000)
    if "I" in numbers:
        numbers["H"] = numbers["I"] % 12 + 12 * (fields["p"].lower() == "pm") if 1 <= numbers["I"] <= 12 else -1
    year, month, day, hour, minute, second = map(numbers.get, "YmdHMS", (1900, 1, 1, 0, 0, 0))
    try:
        return datetime(year, month, day, hour, minute, second)
    except ValueError:
        return None


TEXTS.add(*CELLS.members())
