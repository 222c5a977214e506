"""Reads a workbook with calamine and prints it as lines of JSON: a heading, then the rows of one sheet as texts.

It is a process of its own, because a damaged workbook can make calamine abort, and so that it can be stopped.
"""

from __future__ import annotations

import json
import sys
from contextlib import suppress
from datetime import date, timedelta
from typing import Any

_MEMORY = 6_000_000_000


def _text(cell: Any) -> str:
    if isinstance(cell, str):
        return cell
    if isinstance(cell, bool):
        return str(cell).lower()
    if isinstance(cell, float):
        return str(int(cell)) if cell.is_integer() and abs(cell) < 1e18 else repr(cell)
    if isinstance(cell, timedelta):
        minutes, seconds = divmod(round(abs(cell.total_seconds())), 60)
        return f"{'-' * (cell.days < 0)}{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    return cell.isoformat() if isinstance(cell, date) else str(cell)


def _read(path: str, wanted: str | int | None, names_only: bool) -> None:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    with open(path, "rb") as file:  # By content, since its ending may be wrong.
        book = CalamineWorkbook.from_filelike(file)
    sheets = [each for each in book.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet]
    names = [each.name for each in sheets]
    if wanted is None:
        candidates = [each.name for each in sorted(sheets, key=lambda each: each.visible != SheetVisibleEnum.Visible)]
    else:
        exact = str(wanted) in names
        candidates = [str(wanted)] if exact else names[wanted - 1 : wanted] if isinstance(wanted, int) else []
    heading: dict[str, Any] = {"sheets": names, "sheet": None}
    rows: list[list[Any]] = []
    # A cover sheet with at most a line on it is passed over, unless all are like that.
    for name in [] if names_only else candidates + candidates[:1]:
        sheet = book.get_sheet_by_name(name)
        rows = sheet.to_python(skip_empty_area=False)
        fractions = {place for row in rows for place, cell in enumerate(row) if isinstance(cell, float) and cell % 1}
        heading |= {
            "sheet": name,
            "merged": sheet.merged_cell_ranges or [],
            "fractions": sorted(fractions),
            "rows": len(rows),
        }
        if sum(any(cell != "" for cell in row) for row in rows[:1000]) > 1:
            break
    print(json.dumps(heading))
    for row in rows:
        print(json.dumps([_text(cell) for cell in row]))


if __name__ == "__main__":
    with suppress(ImportError, ValueError, OSError):
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (_MEMORY, _MEMORY))
    try:
        _read(*json.loads(sys.argv[1]))
    except Exception as error:
        print(json.dumps({"error": type(error).__name__, "message": str(error)}))
        sys.exit(1)
