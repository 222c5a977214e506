"""The ways in which a column may write dates."""

from __future__ import annotations

import re
from collections.abc import Collection
from dataclasses import dataclass
from datetime import datetime

from gamma_lsp.model import patterns
from gamma_lsp.model.types import DATE
from gamma_lsp.reading.request import sql_text

_DAY = "[0-9]{4}-[0-9]{2}-[0-9]{2}"
_CLOCK = r"[T ](?:[01][0-9]|2[0-3]):[0-9]{2}(?::[0-9]{2}(?:\.[0-9]{1,9})?)?"
_ISO = {"iso": f"{_DAY}(?:{_CLOCK})?", "zoned": f"{_DAY}{_CLOCK} ?(?:Z|UTC|[+-][0-9]{{2}}(?::?[0-9]{{2}})?)"}
_MONTH = "|".join([*patterns.MONTHS, *(name[:3] for name in patterns.MONTHS), "Sept"])
_WEEKDAY = "|".join([*patterns.WEEKDAYS, *(name[:3] for name in patterns.WEEKDAYS)])
_SECONDS = r"(?::(?P<S>[0-9]{2})(?:\.(?P<f>[0-9]{1,6}))?)?"
_TIME = f"(?:(?:T|,? | at )(?P<H>[0-9]{{1,2}}):(?P<M>[0-9]{{2}}){_SECONDS}(?: ?(?P<p>[ap]m))?)?"
_D, _M, _Y = "(?P<d>[0-9]{1,2})", "(?P<m>[0-9]{1,2})", "(?P<Y>[0-9]{4}|[0-9]{2})"
_NAMED, _NTH, _LEAD = rf"(?P<b>{_MONTH})\.?", "(?:st|nd|rd|th)?", f"(?:(?P<a>{_WEEKDAY}),? )?"
_CERTAIN = [
    f"(?P<Y>[0-9]{{4}})(?P<mark>[-/.]){_M}(?P=mark){_D}",
    rf"{_LEAD}{_D}{_NTH}\.?[-/ ]?{_NAMED}(?:[-/ ]|, )?{_Y}",
    f"{_LEAD}{_NAMED}[-/ ]{_D}{_NTH}(?:[-/ ]|, ?){_Y}",
    f"(?P<Y>[0-9]{{4}})[-/ ]{_NAMED}[-/ ]{_D}",
]
# With dots and a short year, only the padded form counts: 1.2.10 is a version.
_MARK = r"(?P<mark>[-/]|\. ?(?=[0-9]{1,2}\. ?[0-9]{4})|(?<=[0-9]{2})\.(?=[0-9]{2}\.))"
_ORDERS = {
    "dmy": f"{_D}{_MARK}{_M}(?P=mark){_Y}",
    "mdy": f"{_M}{_MARK}{_D}(?P=mark){_Y}",
    "ymd": f"(?P<Y>[0-9]{{2}}){_MARK}{_M}(?P=mark){_D}",
}
_TWO_NUMBERS = re.compile("[0-9][^0-9]+[0-9]")
_MOST_FORMATS = 40


@dataclass(frozen=True)
class DateStyle:
    formats: frozenset[tuple[str, ...]]
    """Each as strftime pieces, or the one piece `iso` or `zoned`."""
    order: str | None
    """The order of day and month, where any cell depends on it."""
    type = DATE

    def sql(self, cell: str) -> str:
        """The date, or NULL where the cell is not one in this style."""
        cases = []
        for pieces in sorted(self.formats):
            if pieces == ("iso",):
                regex, value = _ISO["iso"], f"TRY_CAST({cell} AS TIMESTAMP)"
            elif pieces == ("zoned",):
                seconds = rf"regexp_replace({cell}, '^(.{{16}})([^:])', '\1:00\2')"
                tight = rf"regexp_replace(replace({seconds}, 'UTC', 'Z'), ' ([Z+-])', '\1')"
                regex, value = _ISO["zoned"], f"CAST(TRY_CAST({tight} AS TIMESTAMPTZ) AS TIMESTAMP)"
            else:
                regex = patterns.date_regex(pieces).replace("|Sep|", "|Sept?|")
                text = rf"regexp_replace({cell}, '(?i)sept\b', 'Sep')" if "%b" in pieces else cell
                value = f"try_strptime({text}, {sql_text(''.join(pieces))})"
            cases.append(f"WHEN regexp_full_match({cell}, {sql_text(regex)}) THEN {value}")
        return f"CASE WHEN starts_with({cell}, '0000') THEN NULL {' '.join(cases)} END"

    def has(self, piece: str) -> bool:
        return any(piece in pieces for pieces in self.formats)


PLAIN_DATES = DateStyle(frozenset({("iso",)}), None)


def date_styles(cells: Collection[str], order: str | None) -> list[DateStyle]:
    """The styles that fit every cell: one, or two where day and month could be either way round."""
    if not all(map(_TWO_NUMBERS.search, cells)):
        return []
    certain, others = set(), []
    for cell in cells:
        pieces = _iso(cell) or next(filter(None, (_format(cell, layout) for layout in _CERTAIN)), None)
        if pieces:
            certain.add(pieces)
        elif not cell[0].isdigit():
            return []
        else:
            others.append(cell)
    styles = [] if others else [DateStyle(frozenset(certain), None)]
    for name in ([order] if order else ["dmy", "mdy"]) if others else []:
        formats = set(certain)
        for cell in others:
            if not (pieces := _format(cell, _ORDERS[name])):
                break
            formats.add(pieces)
        else:
            styles.append(DateStyle(frozenset(formats), name))
    return [style for style in styles if len(style.formats) <= _MOST_FORMATS]


def _iso(cell: str) -> tuple[str, ...] | None:
    name = next((name for name, regex in _ISO.items() if re.fullmatch(regex, cell)), None)
    try:
        return (name,) if name and datetime.fromisoformat(cell[:10]) else None
    except ValueError:
        return None


def _format(cell: str, layout: str) -> tuple[str, ...] | None:
    """How the cell is written, if it is a real date in this layout."""
    found = re.fullmatch(layout + _TIME, cell, re.IGNORECASE)
    if found is None:
        return None
    fields = {name: text for name, text in found.groupdict().items() if text and name != "mark"}
    month = int(fields["m"]) if "m" in fields else patterns.month_number(fields["b"])
    try:
        datetime(int(fields["Y"]) + 2000 * (len(fields["Y"]) == 2), month, int(fields["d"]))
    except ValueError:
        return None
    pieces, at = list[str](), 0
    for name in sorted(fields, key=found.start):
        text = fields[name]
        code = {
            "Y": "%Y" if len(text) == 4 else "%y",
            "b": "%B" if len(text) > 3 and text.lower() != "sept" else "%b",
            "a": "%A" if len(text) > 3 else "%a",
            "H": "%I" if "p" in fields else "%H",
            "d": "%-d",
        }.get(name, f"%{name}")
        pieces += [*cell[at : found.start(name)], code]
        at = found.end(name)
    return tuple(pieces)
