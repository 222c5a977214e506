"""What every cell of a column has been seen to look like. A shape only ever widens.

It can be said as a regular expression, so millions of cells are checked against it without being split. A column of
plain numbers or dates then needs no further check, and DuckDB reads it at its own speed.
"""

from __future__ import annotations

import re
from collections.abc import Collection
from enum import IntEnum
from typing import Literal, NamedTuple

from gamma_lsp.model.patterns import SPACES
from gamma_lsp.reading.request import sql_text
from gamma_lsp.reading.types.marks import is_mark
from gamma_lsp.reading.types.numbers import NumberStyle

Kind = Literal["empty", "whole", "decimal", "date", "text"]

_YEAR = "(?:[1-9][0-9]{3})"
_LEAP_YEAR = "(?:[1-9][0-9](?:0[48]|[2468][048]|[13579][26])|2000)"
_DAY = "(?:(?:0[1-9]|1[0-2])-(?:0[1-9]|1[0-9]|2[0-8])|(?:0[13-9]|1[0-2])-(?:29|30)|(?:0[13578]|1[02])-31)"
_CLOCK = r"[T ](?:[01][0-9]|2[0-3]):[0-5][0-9]:[0-5][0-9](?:\.[0-9]{1,6})?"
PATTERNS: dict[Kind, str] = {
    "whole": "(?:0|-?[1-9][0-9]{0,14})",
    "decimal": f"(?:{NumberStyle().pattern})",
    "date": f"(?:{_YEAR}-{_DAY}|{_LEAP_YEAR}-02-29)(?:{_CLOCK})?",
}
_FITS = {kind: re.compile(pattern).fullmatch for kind, pattern in PATTERNS.items()}
_WIDER: dict[Kind, tuple[Kind, ...]] = {
    "empty": ("whole", "decimal", "date"),
    "whole": ("whole", "decimal"),
    "decimal": ("decimal",),
    "date": ("date",),
    "text": (),
}
ANY_SPACE = SPACES + "\u1680\u2000\u2001\u2002\u2003\u2004\u2005\u2006\u2008\u200a\u205f"
"""Also those that DuckDB's quick trim would remove, and ours does not."""


class Padding(IntEnum):
    NONE = 0
    SPACES = 1
    ANY = 2


class Shape(NamedTuple):
    kind: Kind = "empty"
    marks: frozenset[str] = frozenset()
    """Those for “missing” that stand among its figures."""
    padding: Padding = Padding.NONE
    is_ascii: bool = True
    has_breaks: bool = False

    def widened(self, cell: str, missing: Collection[str]) -> Shape:
        """Itself, if the cell fits."""
        if not cell or (self.kind in _FITS and _FITS[self.kind](cell)):
            return self
        if self.kind == "text" and cell.isascii() and cell.isprintable() and cell[0] != " " != cell[-1]:
            return self
        core, padding = cell.strip(ANY_SPACE), self.padding
        if core != cell or "\r" in cell:
            padding = max(padding, Padding.SPACES if core == cell.strip(" ") and "\r" not in cell else Padding.ANY)
        kind, marks = self.kind, self.marks
        if padding is Padding.ANY:
            kind = "text"
        elif kind != "text" and core and (is_mark(core) or core in missing):
            marks |= {core}
        elif core:
            kind = next((each for each in _WIDER[kind] if _FITS[each](core)), "text")
        new = Shape(kind, marks, padding, self.is_ascii and cell.isascii(), self.has_breaks or "\n" in cell)
        return self if new == self else new

    def trimmed(self, cell: str) -> str:
        """SQL for a cell without padding, and with LF for any line end within it."""
        if self.padding is Padding.NONE:
            return cell
        if self.padding is Padding.SPACES:
            return f"nullif(trim({cell}), '')"
        exact = rf"nullif(regexp_replace(trim({cell}, {sql_text(SPACES)}), '\r\n?', chr(10), 'g'), '')"
        return f"CASE WHEN {is_bare(cell)} AND NOT contains({cell}, chr(13)) THEN {cell} ELSE {exact} END"


def is_bare(text: str) -> str:
    """SQL that quickly shows most texts to need no trimming."""
    ends = " OR ".join(f"suffix({text}, {sql_text(space)})" for space in SPACES)
    return f"{text} >= '!' AND {text} < '~' AND NOT ({ends})"


def escaped(text: str) -> str:
    """For RE2, inside square brackets or outside."""
    return "".join(each if each.isalnum() and each.isascii() else f"\\x{{{ord(each):x}}}" for each in text)
