"""The ways in which a column may write numbers."""

from __future__ import annotations

import re
from collections.abc import Collection
from dataclasses import dataclass
from functools import cache, cached_property

from gamma_lsp.model.patterns import literal_regex
from gamma_lsp.model.types import NUMBER
from gamma_lsp.reading.request import sql_text

_SPACE = " \u00a0\u202f\u2009"
_CONVENTIONS = (("", "."), (",", "."), ("", ","), (".", ","), (_SPACE, "."), (_SPACE, ","), ("'’", "."))
_UNIT = re.compile(r"%|(?:US|AU|CA|NZ|HK|[ACR])?\$|[€£¥₹₽₩₺₪₫₴₦฿]|\b(?:EUR|USD|GBP|CHF|zł|Kč|kr)\b")
_WHOLE = "0|[1-9][0-9]{0,14}"
_POWER = "(?:[0-9]{1,2}|[01][0-9]{2}|2[0-8][0-9])"
_EXTREME_POWER = r"(?:(?:e\+?|E\+)(?:29[0-9]|30[0-7])|[eE]-(?:29[0-9]|3[01][0-9]|32[0-3]))"
"""After one digit, these still give a number that can be held."""
_NO_THOUSANDS = re.compile(r"\.(?![0-9]{3}(?![0-9]))")
_NO_NUMBER = re.compile("[a-df-zA-DF-Z]|[0-9][-/:][0-9]")
_INTEGER = re.compile(f"-?(?:{_WHOLE})")


@dataclass(frozen=True)
class NumberStyle:
    thousands: str = ""
    decimal: str = "."
    unit: str = ""
    signs: bool = False
    """Whether it allows more than a leading hyphen: a plus, brackets, a true minus sign."""
    whole: bool = False
    type = NUMBER

    @cached_property
    def pattern(self) -> str:
        point = literal_regex(self.decimal)
        whole = _WHOLE
        if self.thousands:
            whole += f"|[1-9][0-9]{{0,2}}(?:[{self.thousands}][0-9]{{3}}){{1,4}}"
        if self.thousands == ",":
            whole += "|[1-9][0-9]?(?:,[0-9]{2}){1,5},[0-9]{3}"
        fraction = f"(?:{whole})?{point}[0-9]+"
        extreme = f"[1-9](?:{point}[0-9]+)?{_EXTREME_POWER}"
        # “2E10” is more often a code than a number, so a bare capital E needs a sign or a fraction.
        body = f"(?:(?:{whole})(?:(?:e[+-]?|E[+-]){_POWER})?|{fraction}(?:[eE][+-]?{_POWER})?|{extreme})"
        if not self.signs:
            return f"-?{body}"
        unit = literal_regex(self.unit)
        before, after = (f"(?:{unit}[{_SPACE}]*)?", f"(?:[{_SPACE}]?{unit})?") if unit else ("", "")
        # A plus before a long whole number makes it a telephone number.
        grouped = f"|[1-9][0-9]{{0,2}}(?:[{self.thousands}][0-9]{{3}}){{1,2}}" if self.thousands else ""
        plus = rf"\+{before}(?:0|[1-9][0-9]{{0,7}}|{fraction}{grouped})"
        signed = f"(?:[-−–]{before}|{before}[-−–]?){body}|{before}{body}-|{plus}"
        return rf"(?:{signed}|{before}\({before}{body}{after}\)){after}" + (f"|{self._zero}" if self._zero else "")

    @property
    def _zero(self) -> str:
        """A dash beside a currency is how a spreadsheet's accounting format writes 0."""
        unit = literal_regex(self.unit)
        return "" if self.unit in ("", "%") else f"{unit}[{_SPACE}]*-|-[{_SPACE}]*{unit}"

    def fits(self, cells: Collection[str]) -> bool:
        return all(map(_compiled(self).fullmatch, cells))

    def sql(self, cell: str) -> str:
        """The number, or NULL where the cell is not one in this style."""
        if self.whole:
            number = f"TRY_CAST({cell} AS BIGINT)"
            return f"CASE WHEN strlen({cell}) <= 15 AND CAST({number} AS VARCHAR) = {cell} THEN {number} END"
        digits = cell
        if self.signs:
            digits = f"regexp_replace({digits}, {sql_text(f'^[^0-9{self.decimal}]+|[^0-9]+$')}, '', 'g')"
        for mark in self.thousands:
            digits = f"replace({digits}, {sql_text(mark)}, '')"
        if self.decimal == ",":
            digits = f"replace({digits}, ',', '.')"
        value = f"TRY_CAST({digits} AS DOUBLE)"
        if self.signs:
            value += f" * CASE WHEN regexp_matches({cell}, '^[^0-9]*[-−–(]|-[^0-9]*$') THEN -1 ELSE 1 END"
        zero = f"WHEN regexp_full_match({cell}, {sql_text(self._zero)}) THEN 0 " if self._zero else ""
        return f"CASE {zero}WHEN regexp_full_match({cell}, {sql_text(self.pattern)}) THEN {value} END"

    def describe(self) -> str:
        parts = ["a decimal comma"] if self.decimal == "," else []
        parts += [f"“{self.thousands[0]}” between thousands"] if self.thousands else []
        parts += [f"“{self.unit}” left out"] if self.unit else []
        return " and ".join(parts) or ("signs such as (9) for -9" if self.signs else "")


_PLAIN = NumberStyle()


@cache
def _compiled(style: NumberStyle) -> re.Pattern[str]:
    return re.compile(style.pattern)


def units(cells: Collection[str]) -> set[str]:
    return {found[0] for cell in cells if (found := _UNIT.search(cell))}


def number_styles(cells: Collection[str], decimal: str | None) -> list[NumberStyle]:
    """The simplest style that fits every cell, for each decimal mark that has one."""
    if all(map(_INTEGER.fullmatch, cells)):
        return [NumberStyle(whole=all(len(cell) <= 15 and cell != "-0" for cell in cells))]
    if decimal != "," and any(map(_NO_THOUSANDS.search, cells)) and _PLAIN.fits(cells):
        return [_PLAIN]
    unit = min(units(cells), default="")
    if any(_NO_NUMBER.search(cell.replace(unit, "")) for cell in cells):
        return []
    if unit == "%" and any("%" not in cell and cell.strip("0.,") for cell in cells):
        return []  # 0.5 beside 12% may mean 50%.
    styles: dict[str, NumberStyle] = {}
    for thousands, point in _CONVENTIONS:
        for signs in (True,) if unit else (False, True):
            style = NumberStyle(thousands, point, unit, signs)
            if point not in styles and decimal in (None, point) and style.fits(cells):
                styles[point] = style
    has_marks = any("." in cell or "," in cell for cell in cells)
    return list(styles.values())[: 2 if has_marks else 1]
