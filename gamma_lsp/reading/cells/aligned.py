"""Columns that are lined up, or merely kept apart, by spaces; perhaps under comments that start with #."""

from __future__ import annotations

import re
from bisect import bisect
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from gamma_lsp.model.problems import counted
from gamma_lsp.reading.cells.separator import is_separated
from gamma_lsp.reading.frame.figures import FIGURE, is_rule
from gamma_lsp.reading.grid import Grid, in_batches, written
from gamma_lsp.reading.request import Request

_GAP = re.compile(r"\S {2,}\S")
_LONGEST_LINE = 5_000


class Layout(NamedTuple):
    cuts: Sequence[int]
    """Where each column but the first starts. With none, every run of spaces is a cut."""
    titles: int
    """How many lines, apart from comments and empty ones, stand above the table."""
    header: str | None
    """The comment that names the columns, if one does."""


def layout_of(lines: Sequence[str]) -> Layout | None:
    texts = [line.rstrip() for line in lines if line.strip()]
    body = [line for line in texts if not line.startswith("#") and not is_rule([line])]
    if len(body) < 2 or any(len(line) > _LONGEST_LINE for line in body) or is_separated(body):
        return None
    comments = [" " + line[1:] for line in texts[: texts.index(body[0])] if line.startswith("#") and line.strip("# -=")]
    width = Counter(len(line.split()) for line in body).most_common(1)[0][0]
    titles = next((n for n, line in enumerate(body) if not _is_title(line, width)), 0)
    rows = body[titles:]
    if any("\t" in line for line in rows):
        return None
    while len(rows) > 2 and not _GAP.search(rows[-1]) and len(rows[-1].split()) != width:
        rows = rows[:-1]  # Notes.
    is_named = bool(comments) and sum(map(_is_figure, rows[0].split())) * 2 >= len(rows[0].split())
    figures = sum(
        all(_is_figure(words[n]) for line in rows[1:] if len(words := line.split()) == width) for n in range(width)
    )
    has_gaps = sum(bool(_GAP.search(line)) for line in rows) * 2 > len(rows)
    if (
        width > 1
        and all(len(line.split()) == width for line in rows)
        and figures * (4 if has_gaps else 2) >= width + (not has_gaps)
    ):
        is_split = has_gaps or is_named or not all(map(_is_figure, rows[0].split())) or width > 3
        named = [each for each in comments[-3:] if is_named and len(each.split()) == width]
        named = [each for each in named if not re.search(r"\s[(\[]", each)] or named  # Rather than their units.
        if is_split and len(rows) > (1 if has_gaps or named else 2):
            return Layout((), titles, named[-1] if named else None)
    if not has_gaps:
        return None
    header = comments[-1] if is_named and _GAP.search(comments[-1]) else None
    cuts = _cuts([header, *rows] if header else rows)
    return Layout(cuts, titles, header) if cuts else None


def _is_title(line: str, width: int) -> bool:
    """A sentence may have one double space too."""
    words = len(line.split())
    return words != width and len(_GAP.findall(line)) <= (words > width + 3)


def _is_figure(word: str) -> bool:
    return bool(FIGURE.fullmatch(word)) or word.lower() in ("na", "nan", "-", "---")


def _cuts(lines: Sequence[str]) -> list[int]:
    """After each stretch that is blank in every line, unless it may be just the space within a name."""
    length = max(map(len, lines))
    used = "".join(
        " " if set(letters) == {" "} else "x" for letters in zip(*(line.ljust(length) for line in lines), strict=True)
    )
    blocks, cuts = [found.span() for found in re.finditer("x+", used)], []
    for (_, before), (start, end) in pairwise(blocks):
        cells = [text for line in lines[1:] if (text := line[start:end].strip())]
        is_apart = start - before > 1 or any(
            line[before - 1 : start + 1].count(" ") > 1 for line in lines if line[start:end].strip()
        )
        if cells and lines[0][start:end].strip() and (is_apart or all(map(_is_figure, cells))):
            cuts.append(start)
    return cuts


def grid_of(path: Path, layout: Layout, request: Request) -> Grid:
    comments = 0

    def rows() -> Iterator[list[str]]:
        nonlocal comments
        titles, header = layout.titles, layout.header
        with path.open(encoding="utf-8-sig") as file:
            for number, line in enumerate(file):
                if number < (request.options.skip_rows or 0):
                    yield []
                elif line.startswith("#"):
                    is_header = " " + line[1:].rstrip() == header
                    header, comments = None if is_header else header, comments + (not is_header)
                    yield from [_cells(" " + line[1:], layout.cuts)] if is_header else ()
                elif line.strip() and (titles := titles - 1) >= 0:
                    yield [line]
                else:
                    yield _cells(line, layout.cuts)

    grid = Grid(written(in_batches(rows()), request), is_sheet=bool(layout.cuts))
    request.about.append("columns kept apart by spaces")
    skipped = f", and {counted(comments, 'line')} starting with # skipped" if comments else ""
    message = f"Cells were split at spaces{skipped}. To choose otherwise, use separator=."
    request.note("information", "separator", message)
    return grid


def _cells(line: str, cuts: Sequence[int]) -> list[str]:
    if not cuts:
        words = line.split()
        is_prose = len(words) > 1 and not _GAP.search(line) and words[0].endswith(":")
        return [line.strip()] if is_prose else words
    if all(line[cut - 1 : cut].isspace() or len(line) <= cut for cut in cuts):
        return [line[start:end].strip() for start, end in pairwise([0, *cuts, len(line)])]
    if not _GAP.search(line):
        return [line.strip()]
    cells = [""] * (len(cuts) + 1)
    for found in re.finditer(r"\S+(?: \S+)*", line):  # A cell reaches into the next column.
        place = bisect(cuts, (found.start() + found.end()) // 2)
        cells[place] = f"{cells[place]} {found[0]}".strip()
    return cells
