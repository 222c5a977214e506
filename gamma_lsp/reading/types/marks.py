"""What stands among figures: marks for a missing one, footnotes, and digits of another width."""

from __future__ import annotations

import re
from typing import NamedTuple

from gamma_lsp.reading.request import sql_text

_MARKS = frozenset({"na", "n/a", "null", "nan", "#n/a", "#null!", "-", "..", ":"})
_WIDE, _NARROW = "０１２３４５６７８９．，－＋％／：", "0123456789.,-+%/:"
_NARROWING = str.maketrans(_WIDE, _NARROW)
_FOOTNOTE = r"(?:\[[^\]]{1,12}\]|\((?:[0-9]{1,2}|[a-zA-Z]{1,2})\)|[*†‡§#¹²³⁰⁴-⁹ᵃᵇᶜᵈᵉᵖʳ])"
_FLAGS = "(?: [bcdefnprsuz]{1,3}| ?[ERP]|[per])"
"""Letters for “estimated”, “provisional” and the like."""
_NOTED = f"^(.*?[0-9%])(?:(?:[ ,]*{_FOOTNOTE})+|{_FLAGS})$"
_ONLY_NOTES = f"^(?:(?: *{_FOOTNOTE})+|:{_FLAGS})$"


def is_mark(cell: str) -> bool:
    """Whether the cell is one of the usual ways to write “missing”."""
    return cell.lower() in _MARKS


class Cleaning(NamedTuple):
    """What is taken out of a column's cells before they are read as figures."""

    wide_digits: bool = False
    footnotes: bool = False

    def apply(self, cell: str) -> str:
        cell = cell.translate(_NARROWING) if self.wide_digits else cell
        return re.sub(_NOTED, r"\1", re.sub(_ONLY_NOTES, "", cell)) if self.footnotes else cell

    def sql(self, cell: str) -> str:
        cell = f"translate({cell}, '{_WIDE}', '{_NARROW}')" if self.wide_digits else cell
        if self.footnotes:
            cell = rf"regexp_replace(regexp_replace({cell}, {sql_text(_ONLY_NOTES)}, ''), {sql_text(_NOTED)}, '\1')"
        return cell


def has_wide_digits(cell: str) -> bool:
    return not cell.isascii() and any(each in _WIDE for each in cell)
