"""Dates with the month's name in another language than English. The names are those of CLDR."""

from __future__ import annotations

import re
from collections.abc import Collection
from dataclasses import dataclass
from datetime import datetime
from functools import cache

from gamma_lsp.model.types import DATE
from gamma_lsp.reading.request import sql_text

_LANGUAGES = (
    *("de", "de_AT", "fr", "es", "pt", "it", "nl", "pl", "cs", "sk", "sv", "da", "nb", "fi", "hu", "ro", "tr", "el"),
    *("ru", "uk", "bg", "hr", "sl", "sr", "sr_Latn", "ca", "id", "et", "lv", "lt", "is", "ga", "cy"),
)
_WORD = "([^-0-9 .,/]{3,})"
_CLOCK = "(?:,? (?:um |à |a las |kl\\. )?([0-9]{1,2}):([0-9]{2})(?::([0-9]{2}))?)?"
_DAY = r"([0-9]{1,2})(?:er|º|°)?\.?[-/ ]?(?:de |d['’])?"
_LAYOUTS = {
    "dmy": rf"{_DAY}{_WORD}\.?,?[-/ ](?:del? )?([0-9]{{4}})(?: ?[грr]\.?)?{_CLOCK}",
    "ymd": rf"([0-9]{{4}})\.?(?: m\.)? {_WORD}\.? ([0-9]{{1,2}})(?:\.| d\.)?{_CLOCK}",
    "numbered": rf"([0-9]{{4}})[年년] ?([0-9]{{1,2}})[月월] ?([0-9]{{1,2}})[日일]{_CLOCK}",
}
_COMPILED = {name: re.compile(pattern) for name, pattern in _LAYOUTS.items()}


@dataclass(frozen=True)
class NamedMonths:
    layout: str
    months: tuple[tuple[str, int], ...]
    type = DATE

    def sql(self, cell: str) -> str:
        """The date, or NULL where the cell is not one in this style."""
        pattern = sql_text(f"^{_LAYOUTS[self.layout]}$")
        parts = f"regexp_extract(lower({cell}), {pattern}, ['a', 'm', 'b', 'h', 'n', 's'])"
        year, day = ("p.b", "p.a") if self.layout == "dmy" else ("p.a", "p.b")
        cases = " ".join(f"WHEN {sql_text(name)} THEN '{number}'" for name, number in self.months)
        month = f"CASE p.m {cases} END" if cases else "p.m"
        clock = " || ':' || ".join(f"'0' || p.{each}".join(("right(", ", 2)")) for each in "hns")
        stamp = f"TRY_CAST(nullif({year}, '0000') || '-' || {month} || '-' || {day} || ' ' || {clock} AS TIMESTAMP)"
        return f"list_transform([{parts}], lambda p: {stamp})[1]"


def named_styles(cells: Collection[str]) -> list[NamedMonths]:
    """One; or several where languages disagree, as Polish and Croatian do on “listopad”."""
    for layout, pattern in _COMPILED.items():
        if not pattern.fullmatch(next(iter(cells)).lower()):
            continue
        found = [each.groups()[:3] for cell in cells if (each := pattern.fullmatch(cell.lower()))]
        if len(found) < len(cells):
            return []
        dates = [each[::-1] if layout == "dmy" else each for each in found]
        words = {month for _, month, _ in dates}
        if layout == "numbered":
            return [NamedMonths(layout, ())] * all(_is_real(year, int(month), day) for year, month, day in dates)
        readings: dict[tuple[int, ...], dict[str, int]] = {}
        for months in _languages():
            if words <= months.keys() and all(_is_real(year, months[month], day) for year, month, day in dates):
                readings.setdefault(tuple(months[word] for word in sorted(words)), months)
        return [NamedMonths(layout, tuple(months.items())) for months in readings.values()]
    return []


def _is_real(year: str, month: int, day: str) -> bool:
    try:
        return bool(datetime(int(year), month, int(day)))
    except ValueError:
        return False


@cache
def _languages() -> list[dict[str, int]]:
    from babel.dates import get_month_names

    from gamma_lsp.model.cells import fold

    languages = []
    for language in _LANGUAGES:
        forms = [
            (name.lower().removeprefix("de ").removeprefix("d’").rstrip("."), number)
            for width in ("wide", "abbreviated")
            for context in ("format", "stand-alone")
            for number, name in get_month_names(width, context, language).items()
        ]
        cut = {(name[:3], number) for name, number in forms}
        short = {name: number for name, number in sorted(cut) if sum(name == other for other, _ in cut) == 1}
        known = short | dict(forms) | ({"mrz": 3} if language.startswith("de") else {})
        languages.append({fold(name): number for name, number in known.items()} | known)
    return languages
