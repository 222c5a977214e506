"""Cells that can be read as figures, but may well mean something else."""

from __future__ import annotations

import re
from collections.abc import Collection
from typing import NamedTuple

from gamma_lsp.model.problems import quoted
from gamma_lsp.reading.types.dates import DateStyle, date_styles
from gamma_lsp.reading.types.numbers import NumberStyle
from gamma_lsp.reading.types.remarks import AS_TEXT, Remark

_LIST = re.compile(r"[1-9][0-9]?,[1-9][0-9]?")
_SHORT_DATE = re.compile(r"([0-9]{2})([-/.])([0-9]{2})\2([0-9]{2})(?![0-9])")
_ISO_DAY = re.compile(r"[0-9]{4}-([0-9]{2})-([0-9]{2})")
_YEAR_AND_MONTH = re.compile(r"(?:19|20)[0-9]{2}\.(?:0[1-9]|1[0-2])")
_CODE = re.compile(r"[1-9][0-9]?\.[1-9]0")
_LATEST_YEAR = 30
"""Of this century. Data seldom reaches further."""


def may_be_lists(cells: Collection[str]) -> bool:
    """Nobody writes a list as 0,5 or 1,05 or 1234,5."""
    return all(_LIST.fullmatch(cell.strip()) and not cell.strip().endswith("0") for cell in cells if "," in cell)


def may_be_thousands(values: Collection[str]) -> bool:
    """Where the rest all have three digits after the point, a plain 980 is out of place."""
    whole = [value for value in values if "." not in value]
    return len(values) - len(whole) > 1 and any(len(value.lstrip("-")) > 1 for value in whole)


def of_last_zeros(values: Collection[str]) -> Remark | None:
    """Months such as 2023.10, and codes such as 10.20 beside 10.2."""
    padded = sorted(value for value in values if value[-1] == "0" and "." in value and not value.endswith(".0"))
    advice = "To keep them as written, use text=[…]."
    if padded and len(values) > 2 and all(map(_YEAR_AND_MONTH.fullmatch, values)):
        message = f"{{}} looks like years and months. As a number, “{padded[0]}” is {padded[0][:-1]}."
        return Remark("warning", "number", f"{message} {advice}", (AS_TEXT,))
    if twin := next((value for value in padded if value[:-1] in values and _CODE.fullmatch(value)), None):
        message = f"In {{}}, “{twin}” and “{twin[:-1]}” were read as the same number, but they may be two codes."
        return Remark("information", "code", f"{message} {advice}", (AS_TEXT,))
    return None


def of_commas(values: Collection[str], style: NumberStyle) -> Remark | None:
    if (
        style.decimal != ","
        or not (found := sorted(value for value in values if "," in value))
        or not may_be_lists(found)
    ):
        return None
    message = f"In {{}}, a cell such as “{found[0]}” was read as {found[0].replace(',', '.')}, but it may be a list."
    return Remark("warning", "number", f'{message} Use decimal="," or text=[…].', ('decimal=","', AS_TEXT))


def of_brackets(values: Collection[str], style: NumberStyle) -> Remark | None:
    found = sorted(value for value in values if "(" in value)
    if not found or style.unit not in ("", "%"):
        return None
    message = f"In {{}}, {quoted(found)} was read as negative, as in accounts."
    if all(re.fullmatch(r"\([1-9]\)", value) for value in found):
        advice = "If it is a footnote, use footnotes=true."
        return Remark("warning", "number", f"{message} {advice}", ("footnotes=true", AS_TEXT))
    # Accounts do not also use a minus. Standard errors have a column of their own, or every other row.
    has_minus = any(value[0] in "-−–" for value in values)
    are_errors = len(found) > 1 and len(found) * 5 >= len(values) * 2 and all(style.decimal in each for each in found)
    if has_minus or are_errors:
        advice = "If brackets mark standard errors or uncertain figures, use text=[…]."
        return Remark("warning", "number", f"{message} {advice}", (AS_TEXT,))
    return None


def of_conversion(values: Collection[str], style: DateStyle) -> Remark | None:
    """A spreadsheet that expects the other order converts just those dates whose day could be a month."""
    real = [found for value in values if (found := _ISO_DAY.match(value))]
    if not (style.order and real) or any(int(each[2]) > 12 for each in real):
        return None
    text = min(value for value in values if not _ISO_DAY.match(value))
    message = f"{{}} has real dates, all by the 12th of a month, among texts such as “{text}”. The spreadsheet may have"
    return Remark(
        "warning", "dates", f"{message} swapped their day and month. Check them against the source.", (AS_TEXT,)
    )


class YearFirst(NamedTuple):
    style: DateStyle
    is_as_likely: bool
    is_likelier: bool


def year_first(values: Collection[str], style: DateStyle) -> YearFirst | None:
    """For dates such as 24-03-15. Those of a table tend to lie close together, and not far in the future."""
    found = [each for value in values if (each := _SHORT_DATE.match(value))]
    if not style.order or len(found) < len(values) or not (rivals := date_styles(values, "ymd")):
        return None
    firsts, lasts = ({int(each[group]) for each in found} for group in (1, 4))
    if any(_LATEST_YEAR < each < 69 for each in firsts):
        return YearFirst(rivals[0], is_as_likely=False, is_likelier=False)
    ours, theirs = (
        max(years) - min(years) for years in ({(each + 31) % 100 for each in side} for side in (lasts, firsts))
    )
    has_dashes = all(each[2] == "-" for each in found)
    is_yearly = len({each.group(1, 3) for each in found}) == 1
    is_likelier = theirs < ours and (has_dashes or not is_yearly)
    return YearFirst(rivals[0], theirs < ours or (theirs == ours and has_dashes), is_likelier)
