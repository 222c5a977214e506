"""The names of a table's columns."""

from __future__ import annotations

import re
from collections.abc import Sequence

from gamma_lsp.model.problems import counted, quoted
from gamma_lsp.model.types import Columns, unique_name
from gamma_lsp.reading.frame.figures import Cells, cell_at
from gamma_lsp.reading.request import Request


def column_names(header: Cells, width: int) -> list[str]:
    given = [re.sub(r"[ \t]*(?:\r\n|\r|\n)[ \t]*", " ", cell_at(header, place)) for place in range(width)]
    taken, seen, names = set(given), set(), []
    for place, name in enumerate(given):
        if not name or name in seen:
            name = unique_name(name or f"Column {place + 1}", taken)
        taken.add(name)
        seen.add(name)
        names.append(name)
    return names


def stacked(rows: Sequence[Cells], spans: Sequence[Sequence[range]]) -> list[str]:
    """One name from several rows. One above stands for the columns that it is merged over, or else up to the next."""
    width = max(map(len, rows))
    grid = [[cell_at(row, place) for place in range(width)] for row in rows]
    starts: set[int] = set()
    for level, cells in enumerate(grid[:-1]):
        starts |= {place for place, cell in enumerate(cells) if cell}
        for span in spans[level]:
            cells[span.start : span.stop] = [cell_at(cells, span.start)] * len(cells[span.start : span.stop])
        for place in range(1, 0 if any(spans) else width):
            is_grouped = any(row[place] for row in grid[level + 1 :]) and any(
                row[place - 1] for row in grid[level + 1 :]
            )
            if is_grouped and place not in starts:
                cells[place] = cells[place - 1]
    return [" ".join(dict.fromkeys(filter(None, parts))) for parts in zip(*grid, strict=True)]


def note_names(header: Cells, names: Sequence[str], columns: Columns, request: Request, dropped: bool = True) -> None:
    given = [" ".join(cell.split()) for cell in header[: len(names)]]
    renamed = [name for name, cell in zip(names, given, strict=False) if " ".join(name.split()) != cell]
    kept = [name for name in renamed if name in columns.places]
    if kept:
        message = f"Columns with no name, or the name of another, are called {quoted(kept)}."
        request.note("information", "names", f"{message} If the header is another row, use skipRows= or header=false.")
    if dropped and (count := len(renamed) - len(kept)):
        request.note("information", "names", f"Dropped {counted(count, 'column')} with no name and no values.")
