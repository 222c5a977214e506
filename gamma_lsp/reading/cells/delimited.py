"""CSV and its relatives, which are a grid already."""

from __future__ import annotations

import codecs
from itertools import islice
from pathlib import Path

from gamma_lsp.reading.cells import aligned
from gamma_lsp.reading.cells.separator import NAMES, NONE, declared_separator, guess_separator
from gamma_lsp.reading.grid import Grid
from gamma_lsp.reading.request import Request

_LINES, _BYTES = 300, 1 << 18
"""So much is looked at for the separator, but at least a few lines."""


def grid_of(path: Path, request: Request) -> Grid:
    """`path` is in UTF-8."""
    skipped = request.options.skip_rows or 0
    with path.open("rb") as file:
        start = 3 * (file.read(3) == codecs.BOM_UTF8)
        file.seek(start)
        head = list(islice(file, skipped + 5))
        head += file.readlines(_BYTES)[:_LINES]
    lines = [line.decode() for line in head]
    declared = declared_separator(lines[0]) if lines else None
    if declared:
        start, lines = start + len(head[0]), lines[1:]
    separator = request.options.separator or declared
    if separator is None and (layout := aligned.layout_of(lines[skipped:])):
        return aligned.grid_of(path, layout, request)
    separator = separator or guess_separator(lines[skipped:], request)
    request.about.append(
        "one column" if separator == NONE else f"separated by {NAMES.get(separator, f'“{separator}”')}"
    )
    return Grid(path, separator, start, first=2 if declared else 1, unit="line")
