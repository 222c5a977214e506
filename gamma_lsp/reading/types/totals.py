"""Rows of totals among the data, which a sum would count twice."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Any

from gamma_lsp.model.cells import cell_text
from gamma_lsp.model.problems import quoted
from gamma_lsp.model.types import NUMBER, TEXT
from gamma_lsp.reading.request import Request
from gamma_lsp.tables.plan import Scan

_LAST = re.compile(
    r"(?:(?:grand|sub|overall)[ -]?)?totals?\b|(?:sum|all|overall)\W*$"
    r"|(?:summe|(?:ins)?gesamt|totaal|totale|totalt|razem|итого)\b|合計|.{1,30}\btotals?\W*$",
    re.IGNORECASE,
)
_ANYWHERE = (
    "Total",
    "TOTAL",
    "Totals",
    "Subtotal",
    "SUBTOTAL",
    "Sub-total",
    "Grand total",
    "Grand Total",
    "GRAND TOTAL",
)
_COLUMNS = 32
"""Only the first so many are looked at."""
_LONG_ODDS = 300
_START = 20_000


def note_totals(scan: Scan, footer: int | None, request: Request) -> None:
    """`footer` is the number of rows that were skipped below the table."""
    kinds, rows, table = [column.type for column in scan.columns[:_COLUMNS]], scan.rows or 0, scan.relation[0]
    if rows < 2:
        return
    if footer is not None:
        cells = ", ".join(f"c{place}" for place in range(len(kinds)))
        [last] = request.store.fetch(f"SELECT {cells} FROM {table} WHERE rowid = {rows - 1}")
        texts = [
            cell_text(int(cell) if isinstance(cell, float) and cell.is_integer() else cell)
            for cell in last
            if cell is not None
        ]
        is_labelled = any(map(_LAST.match, texts[:2])) and any(text.lstrip("-")[:1].isdigit() for text in texts)
        if is_labelled or _is_sum(scan, last, request):
            why = "looks like totals" if is_labelled else "is the sum of the others, so it looks like totals"
            message = f"The last row ({quoted(texts)}) {why}. It was kept, so a sum would count everything twice."
            fix = f"skipFooter={footer + 1}"
            request.note("warning", "totals", f"{message} Leave it out with 'filter data' or {fix}.", fix)
            return
    for place in (place for place, kind in enumerate(kinds[:2]) if kind is TEXT and NUMBER in kinds):
        if found := request.store.fetch(f"SELECT c{place} FROM {table} WHERE c{place} IN {_ANYWHERE} LIMIT 1"):
            message = f"“{scan.columns[place].name}” has “{found[0][0]}” among its values."
            request.note("information", "totals", f"{message} Unless you filter those out, a sum may count twice.")
            return


def _is_sum(scan: Scan, last: Sequence[Any], request: Request) -> bool:
    """Whether its numbers are the sums of those above, more closely than chance would have it."""
    places = [n for n, cell in enumerate(last) if scan.columns[n].type is NUMBER and cell]
    extents = {place: request.store.extent(scan, place) for place in places}
    if not (likely := [place for place, each in extents.items() if each.low < 0 or last[place] >= each.high]):
        return False
    if all(extents[place].low >= 0 for place in likely) and (scan.rows or 0) > _START:  # Often it is a row's number.
        sums = ", ".join(f"sum(c{place})" for place in likely)
        [row] = request.store.fetch(f"SELECT {sums} FROM {scan.relation[0]} WHERE rowid < {_START}")
        if all((total or 0) > 2 * last[place] for place, total in zip(likely, row, strict=True)):
            return False
    sums = ", ".join(f"fsum(c{place}), count(nullif(c{place}, 0))" for place in likely)
    [row] = request.store.fetch(f"SELECT {sums} FROM {scan.relation[0]} WHERE rowid < {(scan.rows or 0) - 1}")
    odds, matched = 1.0, 0
    for place, total, count in zip(likely, row[::2], row[1::2], strict=True):
        value, digits = last[place], f"{abs(last[place]):.15g}".partition("e")[0]
        unit = 10.0 ** -len(digits.partition(".")[2])
        slack = abs(value - (total or 0)) / unit
        if (
            count >= 2 and slack <= min(count / 2, 5) and slack * unit <= abs(value) / 500 + 1e-9
        ):  # Each may be rounded.
            matched += 1
            # Round numbers meet by chance more easily, and so do a few.
            odds *= float(digits.replace(".", "").strip("0") or 1) / (2 * round(slack) + 1) * 4.0 ** min(count - 2, 10)
    return odds >= _LONG_ODDS and matched * 3 >= len(places)
