"""Reads a binary workbook and prints lines of JSON: the start of every sheet, or the rest of one.

xlrd knows the formats of an .xls file. Calamine reads what xlrd does not, such as .xlsb, but only its values.
"""

from __future__ import annotations

import io
import json
import sys
from collections.abc import Callable
from contextlib import suppress
from datetime import date, timedelta
from functools import partial
from itertools import pairwise
from typing import Any, NamedTuple

_MEMORY = 6_000_000_000
_SUPERSCRIPT = 1


class _Sheet(NamedTuple):
    height: int
    row: Callable[[int], dict[int, Any]]
    merges: list[list[int]]


class _Book(NamedTuple):
    sheets: dict[str, Callable[[], _Sheet]]
    hidden: list[str]
    is_1904: bool = False


def _with_xlrd(path: str) -> _Book:
    import xlrd

    book = xlrd.open_workbook(
        path, io.StringIO(), formatting_info=True, ragged_rows=True, ignore_workbook_corruption=True
    )

    def value(sheet: Any, row: int, place: int, cell: Any) -> Any:
        if cell.ctype in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
            form = book.format_map.get(book.xf_list[cell.xf_index].format_key)
            return "number", cell.value, (form and form.format_str) or "yyyy" * (cell.ctype == xlrd.XL_CELL_DATE)
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return "error", xlrd.error_text_from_code.get(cell.value, "#N/A")
        if runs := sheet.rich_text_runlist_map.get((row, place)):
            edges = [(0, book.xf_list[cell.xf_index].font_index), *runs, (None, 0)]
            parts = [
                (cell.value[start:end], book.font_list[font].escapement == _SUPERSCRIPT)
                for (start, font), (end, _) in pairwise(edges)
            ]
            return "parts", parts
        return str(bool(cell.value)).lower() if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value

    def opened(sheet: Any) -> _Sheet:
        def row(number: int) -> dict[int, Any]:
            return {
                place: value(sheet, number, place, cell)
                for place, cell in enumerate(sheet.row(number))
                if cell.value != ""
            }

        return _Sheet(
            sheet.nrows, row, [[top + 1, left, below, beyond - 1] for top, below, left, beyond in sheet.merged_cells]
        )

    sheets = book.sheets()
    return _Book(
        {each.name: partial(opened, each) for each in sheets},
        [each.name for each in sheets if each.visibility],
        bool(book.datemode),
    )


def _with_calamine(path: str) -> _Book:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    with open(path, "rb") as file:  # By content, since its ending may be wrong.
        book = CalamineWorkbook.from_filelike(file)

    def value(cell: Any) -> Any:
        if isinstance(cell, timedelta):
            return "number", cell / timedelta(days=1), "[h]:mm:ss"
        if isinstance(cell, float):
            return "number", cell, ""
        return (
            cell.isoformat() if isinstance(cell, date) else str(cell).lower() if isinstance(cell, bool) else str(cell)
        )

    def opened(name: str) -> _Sheet:
        sheet = book.get_sheet_by_name(name)
        rows = sheet.to_python(skip_empty_area=False)
        merges = [[top + 1, left, bottom + 1, right] for (top, left), (bottom, right) in sheet.merged_cell_ranges or []]
        return _Sheet(
            len(rows), lambda n: {place: value(cell) for place, cell in enumerate(rows[n]) if cell != ""}, merges
        )

    sheets = [each for each in book.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet]
    hidden = [each.name for each in sheets if each.visible != SheetVisibleEnum.Visible]
    return _Book({each.name: partial(opened, each.name) for each in sheets}, hidden)


def _read(path: str, wanted: str | None, step: int) -> None:
    try:
        book = _with_xlrd(path)
    except Exception:
        book = _with_calamine(path)
    if wanted is not None:
        sheet = book.sheets[wanted]()
        for start in range(step, sheet.height, step):
            print(json.dumps({"rows": list(map(sheet.row, range(start, min(start + step, sheet.height))))}))
        return
    starts = {}
    for name, opened in book.sheets.items():
        sheet = opened()
        starts[name] = {
            "count": sheet.height,
            "merges": sheet.merges,
            "rows": list(map(sheet.row, range(min(step, sheet.height)))),
        }
    print(json.dumps({"names": list(starts), "hidden": book.hidden, "is_1904": book.is_1904, "starts": starts}))


if __name__ == "__main__":
    with suppress(ImportError, ValueError, OSError):
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (_MEMORY, _MEMORY))
    try:
        _read(*json.loads(sys.argv[1]))
    except Exception as error:
        print(json.dumps({"error": type(error).__name__}))
