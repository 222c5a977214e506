"""Texts with raised parts, which are footnotes more often than not."""

from __future__ import annotations

import re
from collections.abc import Iterable

_FOOTNOTE = re.compile(r"(?:[\s,;/]*(?:[(\[]?(?:[0-9]{1,2}|[a-zA-Z]|note [0-9]+)[)\]]?|[*†‡§#]+))+?[\s,]*")
_UNIT = re.compile(r"(?i)(?:\b|[0-9])(?:[kcmd]?m|ft|in|mi|yd|r)$")
_LONGEST = 20


def without_footnotes(parts: Iterable[tuple[str, bool]]) -> tuple[str, str]:
    """The text and what was left out of it, from its parts, each with whether it is raised."""
    text = dropped = ""
    for part, is_raised in parts:
        mark = part.strip()
        is_power = mark in ("2", "3") and bool(_UNIT.search(text))
        is_note = is_raised and len(mark) <= _LONGEST and not re.search("[a-zA-Z]{2}", mark.replace("note", ""))
        if is_note and not is_power and _FOOTNOTE.fullmatch(mark):
            dropped += mark
        else:
            text += part
    return text, dropped
