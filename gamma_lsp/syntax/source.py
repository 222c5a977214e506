"""A script's text with its line index.

Only LF, CR and CRLF end a line, as in LSP. Python's own `splitlines` also breaks at form feeds and U+2028.
"""

from __future__ import annotations

import re
from bisect import bisect_right
from collections.abc import Iterable, Sequence
from typing import NamedTuple

LINE_END = re.compile(r"\r\n|\r|\n")
_CODECS = {"utf-8": ("utf-8", 1), "utf-16": ("utf-16-le", 2)}


class Span(NamedTuple):
    """A range of characters, without its end."""

    start: int
    end: int

    def shifted(self, by: int) -> Span:
        return Span(self.start + by, self.end + by)

    def overlaps(self, other: Span) -> bool:
        return self.start <= other.end and other.start <= self.end

    def touches(self, offset: int) -> bool:
        return self.start <= offset <= self.end


class Edit(NamedTuple):
    span: Span
    text: str


def shared_ends(one: Sequence[object], other: Sequence[object]) -> tuple[int, int]:
    """How many items two sequences have in common at their start, and how many more at their end."""
    head = _shared_start(one, other)
    return head, _shared_start(one[head:][::-1], other[head:][::-1])


def _shared_start(one: Sequence[object], other: Sequence[object]) -> int:
    low, high = 0, min(len(one), len(other))
    while low < high:
        middle = (low + high + 1) // 2
        low, high = (middle, high) if one[low:middle] == other[low:middle] else (low, middle - 1)
    return low


class Source:
    """Immutable text. Columns count code points unless an LSP position encoding is given."""

    __slots__ = ("line_starts", "text")

    def __init__(self, text: str, line_starts: list[int] | None = None) -> None:
        self.text = text
        self.line_starts = line_starts or [0, *(found.end() for found in LINE_END.finditer(text))]

    def edited(self, edit: Edit) -> Source:
        (start, end), old = edit.span, self.line_starts
        text = self.text[:start] + edit.text + self.text[end:]
        growth = len(text) - len(self.text)
        # One line more on each side, because an edit can join or part the halves of a CRLF.
        first, last = max(self.line_of(start) - 1, 0), self.line_of(end) + 1
        stop = old[last] + growth if last < len(old) else len(text)
        middle = [found.end() for found in LINE_END.finditer(text, old[first], stop)]
        return Source(text, old[: first + 1] + middle + [offset + growth for offset in old[last + 1 :]])

    def applied(self, edits: Iterable[Edit]) -> str:
        """The text after edits that do not overlap."""
        parts, end = [], 0
        for span, text in sorted(edits):
            parts += [self.text[end : span.start], text]
            end = span.end
        return "".join(parts) + self.text[end:]

    def line_of(self, offset: int) -> int:
        return bisect_right(self.line_starts, offset) - 1

    def line_span(self, line: int) -> Span:
        """The line without its line end."""
        start = self.line_starts[line]
        if line + 1 == len(self.line_starts):
            return Span(start, len(self.text))
        end = self.line_starts[line + 1]
        return Span(start, end - (2 if self.text.endswith("\r\n", start, end) else 1))

    @property
    def newline(self) -> str:
        """The line end that this text uses."""
        found = LINE_END.search(self.text)
        return found.group() if found else "\n"

    def position(self, offset: int, encoding: str = "utf-32") -> tuple[int, int]:
        line = self.line_of(offset)
        before = self.text[self.line_starts[line] : offset]
        if before.isascii() or encoding not in _CODECS:
            return line, len(before)
        codec, width = _CODECS[encoding]
        return line, len(before.encode(codec, "surrogatepass")) // width

    def offset(self, line: int, column: int, encoding: str = "utf-32") -> int:
        """The offset of a position. One past the end of its line, or of the text, means that end."""
        if line >= len(self.line_starts):
            return len(self.text)
        start, end = self.line_span(line)
        content = self.text[start:end]
        if content.isascii() or encoding not in _CODECS:
            return min(start + column, end)
        codec, width = _CODECS[encoding]
        for index, character in enumerate(content):
            column -= len(character.encode(codec, "surrogatepass")) // width
            if column < 0:
                return start + index
        return end
