"""What a cell's number format says about its number."""

from __future__ import annotations

import re
from collections.abc import Sequence
from datetime import datetime, timedelta
from functools import lru_cache
from typing import Literal, NamedTuple

BUILT_IN = {
    **dict.fromkeys((9, 10), "0%"),
    **dict.fromkeys((14, 15, 16, 17, 22, *range(27, 32), *range(34, 37), *range(50, 59)), "yyyy-mm-dd"),
    **dict.fromkeys((18, 19, 20, 21, 32, 33, 45, 47), "h:mm:ss"),
    46: "[h]:mm:ss",
}
"""Only those that matter, and each as any format of its kind."""
_LITERAL = re.compile(r'"[^"]*"|\\.|[_*].|\[(?![hms]+\])[^\]]*\]', re.IGNORECASE)
_NEEDLESS_ZEROS = re.compile(r"\.(?:0000|[0-9]*+(?<![1-9]))")
_EXACT_DIGITS = 15
_DAY = 86_400_000


class Format(NamedTuple):
    kind: Literal["plain", "percent", "code", "date", "time", "duration"] = "plain"
    pattern: str = ""
    """For a code: its zeros, and what stands between them."""


@lru_cache(maxsize=1024)
def format_of(code: str) -> Format:
    first = re.sub(r"\[\$-[^\]]*\]", "", code).split(";")[0]
    bare = _LITERAL.sub("", first).lower().replace("general", "")
    if re.search(r"\[[hms]+\]", bare):
        return Format("duration")
    if re.search("[dy]", bare) or ("m" in bare and not re.search("[hs]", bare)):
        return Format("date")
    if re.search("[hs]", bare):
        return Format("time")
    if "%" in bare:
        return Format("percent")
    pattern = first.replace("\\", "").replace('"', "")
    return Format("code", pattern) if re.fullmatch("0[-0 ]*0", pattern) else Format()


def number_text(written: str) -> str:
    """As short as it can be."""
    value = float(written)
    return str(int(value)) if value.is_integer() and abs(value) < 1e18 else repr(value)


def number_texts(cells: Sequence[str]) -> Sequence[str]:
    """The same for many, most of which are written so already. An empty one stays empty."""
    joined = ",".join([*cells, ""])
    is_tidy = not (
        joined.encode().translate(None, b"0123456789-.,") or "-0," in joined or _NEEDLESS_ZEROS.search(joined)
    )
    if not is_tidy:
        return [cell and number_text(cell) for cell in cells]
    if max(map(len, cells)) <= _EXACT_DIGITS:
        return cells
    return [number_text(cell) if len(cell) > _EXACT_DIGITS else cell for cell in cells]


def shown(written: str, form: Format, starts_in_1904: bool) -> str:
    value = float(written)
    if form.kind == "code" and value >= 0 and value.is_integer():
        digits = list(str(int(value)).zfill(form.pattern.count("0")))
        parts = [digits.pop() if each == "0" else each for each in reversed(form.pattern)]
        return "".join([*digits, *reversed(parts)])
    if form.kind not in ("date", "time", "duration") or not abs(value) < 2_900_000:
        return number_text(written)
    milliseconds = round(value * _DAY)
    if form.kind == "duration":
        return clock(milliseconds)
    if 0 <= milliseconds < _DAY and not (starts_in_1904 and form.kind == "date"):
        return clock(milliseconds, hour_digits=2)
    # Excel believes in 29 February 1900.
    start = datetime(1904, 1, 1) if starts_in_1904 else datetime(1899, 12, 31 if 0 < value < 60 else 30)
    if value < -690_000:
        return number_text(written)
    moment = start + timedelta(milliseconds=milliseconds)
    return moment.isoformat() if milliseconds % _DAY else moment.date().isoformat()


def clock(milliseconds: int, hour_digits: int = 1) -> str:
    seconds, rest = divmod(abs(milliseconds), 1000)
    fraction = f".{rest:03}".rstrip("0") if rest else ""
    sign = "-" if milliseconds < 0 else ""
    return f"{sign}{seconds // 3600:0{hour_digits}}:{seconds // 60 % 60:02}:{seconds % 60:02}{fraction}"
