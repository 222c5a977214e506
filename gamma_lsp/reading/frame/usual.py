"""Passes over rows that are like those before them: as wide, quoted by the rules, and with cells of the same shapes."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import Any, BinaryIO, NamedTuple

from gamma_lsp.reading import matching
from gamma_lsp.reading.frame.forms import Form
from gamma_lsp.reading.grid import Grid
from gamma_lsp.reading.types.shapes import ANY_SPACE, PATTERNS, Padding, Shape, escaped

WIDEST = 200
"""A wider row is checked in parts. Compiling a pattern cannot be interrupted, and holds up every thread."""
PLAIN_SEPARATORS = ",;\t|\x1f"
"""No number or date has one of these in it."""


class Run(NamedTuple):
    """Some usual rows."""

    number: int
    start: int
    end: int
    rows: int
    form: Form


class Usual:
    """Knows no rows until it is told what to expect."""

    def __init__(self, grid: Grid, stop: str) -> None:
        """A row that starts with `stop` is never usual."""
        self._grid, self._first_word = grid, stop
        self._parts: list[Any] = []
        self._compiled: dict[str, Any] = {}

    def expect(self, shapes: Sequence[Shape], form: Form, may_be_empty: bool) -> None:
        """`may_be_empty` is for a table whose first column has gaps."""
        grid, separator, stop = self._grid, escaped(self._grid.separator), self._first_word
        self._has_breaks = any(shape.has_breaks for shape in shapes)
        if form.width > WIDEST or self._has_breaks:
            form = Form(form.width, form.line_end)
        if not any(shape.kind in PATTERNS for shape in shapes[: form.fewest]):
            form = form._replace(has_gaps=False)  # The header of another table would pass as a row.
        self._form, line_end = form, escaped(form.line_end)
        may_be_empty = may_be_empty or shapes[0].padding > Padding.NONE or shapes[0].kind == "empty"
        cells = [_cell(shape, grid.separator, bool(place) or may_be_empty) for place, shape in enumerate(shapes)]
        while len(cells) > (form.fewest or form.width):
            cells[-2:] = [f"{cells[-2]}(?:{separator}{cells[-1]})?"]
        parts = [separator.join(cells[start : start + WIDEST]) for start in range(0, len(cells), WIDEST)]
        parts = [*(each + separator for each in parts[:-1]), parts[-1] + line_end]
        parts = parts if parts[1:] else [f"(?:{parts[0]}{f'|{separator}*{line_end}' * form.has_gaps})*"]
        known = self._compiled
        self._compiled = {each: known.get(each) or matching.compiled(each) for each in dict.fromkeys(parts)}
        self._parts = [self._compiled[each] for each in parts]
        is_looked_for = may_be_empty and grid.header is None
        spaces = escaped(ANY_SPACE.replace("\r", "").replace("\n", "").replace(grid.separator, ""))
        padding = f'{separator}*[{spaces}"]' * form.has_gaps
        self._empty = matching.compiled(rf'\n{padding}[{separator}{spaces}\r"]*\n') if is_looked_for else None
        may_stop = stop and (shapes[0].kind == "text" or not any(map(str.isalpha, stop)))
        self._stop = matching.compiled(rf"\n{escaped(stop)}") if may_stop else None

    def runs(self, start: int, number: int, longest: int) -> Iterator[tuple[Run, int]]:
        """Each with the number of the row after it."""
        if not all(self._parts):
            return
        found = matching.stretches(self._grid.path, start, self._check, 4 * longest, looks_ahead=not self._has_breaks)
        for end, (rows, lines) in found:
            following = number + (lines if self._grid.unit == "line" else rows)
            yield Run(number, start, end, rows, self._form), following
            start, number = end, following

    def _check(self, block: bytes) -> tuple[int, tuple[int, int]]:
        end = len(block)
        for unusual in filter(None, (self._stop, self._empty)):
            if unusual.match(b"\n" + block[: block.find(b"\n") + 1]):
                end = 0
            elif found := unusual.search(block, 0, end):
                end = found.start() + 1
        end = self._in_parts(block, end) if self._parts[1:] else self._parts[0].match(block, 0, end).end()
        if self._form.has_gaps:  # One at the end may come before another table.
            text = block[:end].rstrip(b"\r\n" + self._grid.separator.encode())
            end = block.find(b"\n", len(text)) + 1 if text else 0
        lines = block.count(b"\n", 0, end)
        return self._with_breaks(block[:end]) if self._has_breaks else (end, (lines, lines))

    def _in_parts(self, block: bytes, end: int) -> int:
        passed = at = 0
        while True:
            for part in self._parts:
                if not (found := part.match(block, at, end)):
                    return passed
                at = found.end()
            passed = at

    def _with_breaks(self, block: bytes) -> tuple[int, tuple[int, int]]:
        """Stops before a quoted cell that runs over lines which look like rows."""
        separator, width = self._grid.separator.encode(), self._form.width
        quoted = [cell for cell in block.replace(b'""', b"").split(b'"')[1::2] if b"\n" in cell]
        may_be_rows = (cell.count(separator) == cell.count(b"\n") * (width - 1) for cell in set(quoted))
        if self._grid.unit != "line" or width == 1 or not any(may_be_rows):
            count = block.count(b"\n")
            return len(block), (count - b"".join(quoted).count(b"\n"), count)
        lines, rows, opened = block.split(b"\n")[:-1], 0, None
        for place, line in enumerate(lines):
            if line.count(b'"') % 2:
                if opened is not None and all(each.count(separator) == width - 1 for each in lines[opened : place + 1]):
                    return sum(map(len, lines[:opened])) + opened, (rows, opened)
                opened = place if opened is None else None
            rows += opened is None
        return len(block), (rows, len(lines))


@lru_cache(maxsize=256)
def _cell(shape: Shape, separator: str, is_optional: bool) -> str:
    pad = " *" if shape.padding is Padding.SPACES and separator != " " else ""
    if shape.kind != "text":
        marks = (escaped(mark) for mark in sorted(shape.marks) if not set(mark) & {separator, '"', "\n"})
        bare = quoted = "|".join([*([] if shape.kind == "empty" else [PATTERNS[shape.kind]]), *marks])
    else:
        never = r'"\x00' + r"\x{80}-\x{10ffff}" * shape.is_ascii
        breaks = r"\n" * (not shape.has_breaks) + r"\r" * (shape.padding < Padding.ANY)
        outside, edge = rf"{never}\r\n{escaped(separator)}", escaped(ANY_SPACE)
        if shape.padding is Padding.ANY:
            return f'(?:[^{outside}]*|"(?:[^{never}{breaks}]|"")*")'
        bare = f"[^{outside}{edge}](?:[^{outside}]*[^{outside}{edge}])?"
        end = f'(?:[^{never}{edge}]|"")'
        quoted = f'{end}(?:(?:[^{never}{breaks}]|"")*{end})?'
    maybe = "?" * is_optional
    return f'(?:{pad}(?:{bare}){maybe}{pad}|"{pad}(?:{quoted}){maybe}{pad}")'


def last_rows(file: BinaryIO, run: Run, count: int, grid: Grid) -> tuple[Run, int]:
    """The run without its last so many rows, and the number of the first of those."""
    file.seek(run.start)
    lines, left, is_inside = file.read(run.end - run.start).split(b"\n")[:-1], min(count, run.rows), False
    rows, end = run.rows - left, run.end
    while left:
        line = lines.pop()
        end, is_inside = end - len(line) - 1, is_inside ^ bool(line.count(b'"') % 2)
        left -= not is_inside
    return run._replace(end=end, rows=rows), run.number + (len(lines) if grid.unit == "line" else rows)
