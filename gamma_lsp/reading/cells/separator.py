"""Works out what separates the cells of a text file."""

from __future__ import annotations

import csv
import re
from collections import Counter
from collections.abc import Sequence
from itertools import islice

from gamma_lsp.model.code import literal
from gamma_lsp.reading.request import Request

NAMES = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas"}
NONE = "\x1f"
"""Stands in for the separator of a file with one column."""

_DECLARATION = re.compile(r'"?sep=(.)"?\s*', re.IGNORECASE | re.DOTALL)
_ONE_NUMBER = re.compile(r"\W{0,2}(?:[0-9][0-9. ]*,[0-9]+|[0-9]{1,3}(?:,[0-9]{3})*(?:\.[0-9]+)?|[0-9]+)\W{0,2}")


def declared_separator(first_line: str) -> str | None:
    """The separator that Excel's `sep=` line names."""
    found = _DECLARATION.fullmatch(first_line.rstrip("\r\n"))
    return found[1] if found else None


def is_separated(lines: Sequence[str]) -> bool:
    """Whether some separator splits the lines into rows."""
    if not any(each in line for line in lines for each in NAMES):
        return False
    return any(_splits_many(_widths(lines[:50], each)) for each in NAMES) and not _has_wide_gaps(lines)


def _splits_many(widths: list[int]) -> bool:
    """One in a title is not enough."""
    return bool(_regularity(widths)[0]) and sum(width > 1 for width in widths) > (len(widths) > 2)


def _has_wide_gaps(lines: Sequence[str]) -> bool:
    """Whether the first full line, like a header of aligned columns, has those and no separator."""
    first = next((line for line in lines if re.search(r"\S {2,}\S", line)), ",")
    return not any(each in first for each in NAMES) and sum(
        bool(re.search(r"[^\s,;|] {2,}[^\s,;|]", line)) for line in lines
    ) * 2 > len(lines)


def guess_separator(lines: Sequence[str], request: Request) -> str:
    widths = {each: _widths(lines, each) for each in NAMES}
    scores = {each: _regularity(counts) for each, counts in widths.items()}
    best = max(scores, key=lambda each: scores[each])
    content = [line.strip() for line in lines[:200] if line.strip()]
    if not scores[best][0] or (widths[best][0] == 1 and _is_one_column(content[1:], best)):
        stray = next((each for each in NAMES if max(widths[each], default=1) > 1), None)
        if stray:
            message = f"This was read as one column, though some lines have {NAMES[stray]}."
            override = f"separator={literal(stray)}"
            request.note("warning", "separator", f"{message} To split them, use {override}.", override)
        return NONE
    rival = next((each for each in NAMES if each != best and scores[each][0] == scores[best][0] == 1), None)
    named = "\t" if request.file.ending in (".tsv", ".tab") else ","
    if rival and not best == named == "\t":
        override = f"separator={literal(rival)}"
        message = f"Cells were split at {NAMES[best]}, but {NAMES[rival]} fit too. For those, use {override}."
        request.note("warning", "separator", message, override)
    elif best != named:
        message = f"Cells are separated by {NAMES[best]}. To choose otherwise, use separator=."
        request.note("information", "separator", message, f"separator={literal(best)}")
    return best


def _widths(lines: Sequence[str], separator: str) -> list[int]:
    """How many cells each of the first rows would have."""
    widths = []
    try:
        for row in islice(csv.reader(lines, delimiter=separator, skipinitialspace=True), 200):
            if any(cell.strip() for cell in row):
                widths.append(len(row))
    except csv.Error:
        pass
    return widths


def _regularity(widths: list[int]) -> tuple[float, bool]:
    """The share of rows with the usual number of cells, if that is more than one, and whether the first has it."""
    split = Counter(width for width in widths if width > 1)
    if not split:
        return 0, False
    usual, count = split.most_common(1)[0]
    if widths[0] == 1:
        # Titles may come first, but then several rows in a run must be split.
        start = next(place for place, width in enumerate(widths) if width > 1)
        runs = zip(widths[start:], widths[start + 1 :], strict=False)
        if not any(one == other > 1 for one, other in runs) or split.total() * 4 < len(widths) - start:
            return 0, False
    return count / len(widths), widths[0] == usual


def _is_one_column(body: Sequence[str], separator: str) -> bool:
    """Whether, under a heading with no separator, the commas are those of numbers or of “Smith, Jo”."""
    if separator != ",":
        return False
    return all(map(_ONE_NUMBER.fullmatch, body)) or not any(re.search(r",\S|,$|, [0-9]+$", line) for line in body)
