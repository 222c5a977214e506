"""Reads a file of SPSS or Stata with ReadStat, and prints lines of JSON: a heading, rows of texts, and an end."""

from __future__ import annotations

import json
import math
import sys
from datetime import date, time
from typing import Any

_CELLS_AT_ONCE = 5_000_000
_ROWS_IN_A_LINE = 200


def _text(cell: Any) -> str:
    if isinstance(cell, float):
        return "" if math.isnan(cell) else str(int(cell)) if cell.is_integer() and abs(cell) < 1e18 else repr(cell)
    return cell.isoformat() if isinstance(cell, date | time) else "" if cell is None else str(cell)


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
