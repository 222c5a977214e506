"""Reads a file of SPSS or Stata with ReadStat, and prints lines of JSON: a heading, rows of texts, and an end."""

from __future__ import annotations

import json
import math
import re
import struct
import sys
from datetime import date, time, timedelta
from functools import partial
from typing import Any

_CELLS_AT_ONCE = 5_000_000
_ROWS_IN_A_LINE = 200
_PERIODS = {"w": 52, "m": 12, "q": 4, "h": 2}


def _text(cell: Any) -> str:
    if isinstance(cell, float):
        return "" if math.isnan(cell) else str(int(cell)) if cell.is_integer() and abs(cell) < 1e18 else repr(cell)
    return cell.isoformat() if isinstance(cell, date | time) else "" if cell is None else str(cell)


def _as_meant(cells: list[Any], form: str, storage: str) -> list[Any]:
    """Stata counts periods from 1960, and keeps most numbers to only seven digits."""
    period = re.match(r"%-?t([wmqh])", form or "")
    convert = partial(_start_of, _PERIODS[period[1]]) if period else _shortest if storage == "float" else None
    if convert is None:
        return cells
    return [convert(cell) if isinstance(cell, int | float) and math.isfinite(cell) else cell for cell in cells]


def _start_of(per_year: int, count: float) -> date:
    years, part = divmod(int(count), per_year)
    if per_year == _PERIODS["w"]:
        return date(1960 + years, 1, 1) + timedelta(weeks=part)
    return date(1960 + years, 1 + part * 12 // per_year, 1)


def _shortest(number: float) -> float:
    tries = (float(f"{number:.{digits}g}") for digits in (6, 7, 8))
    return next((each for each in tries if struct.pack("f", each) == struct.pack("f", number)), number)


def _read(path: str, kind: str, encoding: str | None) -> None:
    import pyreadstat

    read: Any = pyreadstat.read_sav if kind == "sav" else pyreadstat.read_dta
    options = {"output_format": "dict", "encoding": encoding}
    _, about = read(path, metadataonly=True, user_missing=True, **options)
    names, labels = about.column_names, about.variable_value_labels
    print(json.dumps({"names": names, "labelled": list(labels), "declared": list(about.missing_ranges)}))
    fractions, start, step = set[int](), 0, _CELLS_AT_ONCE // max(len(names), 1)
    while True:
        found, _ = read(path, row_offset=start, row_limit=step, **options)
        for name in names:
            found[name] = _as_meant(
                found[name], about.original_variable_types[name], about.readstat_variable_types[name]
            )
        columns = [[_text(labels.get(name, {}).get(cell, cell)) for cell in found[name]] for name in names]
        for place, name in enumerate(names):
            if any(isinstance(cell, float) and cell % 1 > 0 for cell in found[name]):
                fractions.add(place)
        rows = list(zip(*columns, strict=True))
        for first in range(0, len(rows), _ROWS_IN_A_LINE):
            print(json.dumps({"rows": rows[first : first + _ROWS_IN_A_LINE]}))
        start += step
        if len(rows) < step or start == about.number_rows:
            break
    print(json.dumps({"fractions": sorted(fractions)}))


if __name__ == "__main__":
    try:
        _read(*json.loads(sys.argv[1]))
    except Exception as error:
        print(
            json.dumps(
                {"error": "it is cut off or damaged" if json.loads(sys.argv[1])[0] in str(error) else str(error)[:200]}
            )
        )
