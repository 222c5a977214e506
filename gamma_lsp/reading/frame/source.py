"""Tells DuckDB where a table's regular rows are, and how they are written."""

from __future__ import annotations

import re
from collections.abc import Sequence
from pathlib import Path
from typing import BinaryIO, NamedTuple

from gamma_lsp.reading.request import sql_text

_USUAL_LINE = 2_200_000
"""No row of a run is longer."""
_MOST_AROUND = 1 << 20


class Margins(NamedTuple):
    """What stands around the rows in their file."""

    lines_above: int
    has_notes_below: bool = False


class Source(NamedTuple):
    path: Path
    margins: Margins
    separator: str
    line_end: str
    longest: int
    """Of the rows that were split, in bytes."""
    has_short_rows: bool

    def relation(self, types: Sequence[str], is_careful: bool) -> str:
        longest = max(self.longest * 2 + 4 * len(types), _USUAL_LINE)
        columns = ", ".join(f"'r{place}': '{kind}'" for place, kind in enumerate(types))
        return (
            f"read_csv({sql_text(str(self.path))}, header = false, skip = {self.margins.lines_above}, "
            f"delim = {sql_text(self.separator)}, quote = '\"', escape = '\"', "
            f"auto_detect = false, strict_mode = true, hive_partitioning = false, "
            f"compression = 'none', max_line_size = {longest}, buffer_size = {max(longest * 2, 16_000_000)}, "
            f"null_padding = {self.has_short_rows}, ignore_errors = {self.margins.has_notes_below}, "
            # Told that lines end in CRLF, DuckDB 2 finds no rows at all. Left to itself, it gets them right.
            + r"new_line = '\n', " * (self.line_end == "\n")
            + f"columns = {{{columns}}}, parallel = {not is_careful})"
        )


def margins(file: BinaryIO, rows: range, separator: str, line_end: str, least_cells: int) -> Margins | None:
    """None unless DuckDB is sure to pass over all around the bytes in `rows`.

    It skips plain lines above them by their number, and drops those below that have fewer than `least_cells`.
    With 1, that means empty lines. With 0, even those would be rows.
    """
    file.seek(rows.stop)
    below = file.read(_MOST_AROUND + 1)
    if max(rows.start, len(below)) > _MOST_AROUND:
        return None
    file.seek(0)
    above, mark = file.read(rows.start).decode(), re.escape(separator)
    cell = rf'(?:"(?:[^"\r\n\0]|"")*+"|[^"\r\n\0{mark}]*+)'
    if not re.fullmatch(rf"\ufeff?+(?:{cell}(?:{mark}{cell})*+{line_end})++", above):
        return None
    if re.match(rf'\ufeff"(?:[^"]|"")*?{mark}"', above):  # It overlooks a quote after a byte-order mark.
        return None
    short = rf"{cell}(?:{mark}{cell}){{0,{least_cells - 2}}}" if least_cells > 1 else ""
    if not re.fullmatch(rf"(?:{short}(?:{line_end}|\Z))*+", below.decode()) or (below and not least_cells):
        return None
    return Margins(above.count("\n"), has_notes_below=bool(below.strip(b"\r\n")))
