"""A script as a list of commands. An edit splits and parses only the commands that it touches."""

from __future__ import annotations

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from dataclasses import dataclass

from gamma_lsp.syntax.lexer import KEYWORDS, QUOTED_NAME, QUOTED_TEXT, tokenize
from gamma_lsp.syntax.parser import parse_command
from gamma_lsp.syntax.source import Edit, Source, Span
from gamma_lsp.syntax.tree import Command, Element, Mistake, Token

MAX_CHARACTERS = 2_000_000

_BLANK = re.compile(r"(?:[^\S\r\n]|\ufeff)*")
_UP_TO_SEMICOLON = re.compile(rf"""(?:[^'";/]+|/(?!/)|{QUOTED_NAME}'?|{QUOTED_TEXT}"?)*+;""")
_LABEL = re.compile(rf"""({QUOTED_NAME}'|[^\s'";:./()]+)[^\S\r\n]*:""")


@dataclass(frozen=True)
class Script:
    """The texts of the commands add up to the source; each keeps the comments and empty lines after it."""

    source: Source
    commands: list[Command]
    starts: list[int]
    columns: list[int]
    """How far each command is indented, which decides the block that it is in."""

    @classmethod
    def parse(cls, text: str) -> Script:
        return cls._of(Source(text))

    @classmethod
    def _of(cls, source: Source) -> Script:
        if len(source.text) > MAX_CHARACTERS:
            mistake = Mistake(Span(0, 0), "syntax-size", f"A script can have at most {MAX_CHARACTERS:,} characters.")
            end = Token("end", "", len(source.text), (1, 0), source.text)
            return cls(source, [Command([end], None, None, mistake)], [0], [0])
        return cls(source, [], [], [])._resplit(source, 0, len(source.text))

    def edited(self, edit: Edit) -> Script:
        source = self.source.edited(edit)
        if max(len(source.text), len(self.source.text)) > MAX_CHARACTERS:
            return self._of(source)
        # The edited line may now continue the command above it, so start from the line that begins that one.
        old = self.source
        first = self.index_at(old.line_starts[old.line_of(edit.span.start)] - 1)
        while first and old.text[self.starts[first] - 1] not in "\r\n":
            first -= 1
        return self._resplit(source, first, edit.span.start + len(edit.text))

    def index_at(self, offset: int) -> int:
        return max(bisect_right(self.starts, offset) - 1, 0)

    def span(self, index: int, element: Element | None = None) -> Span:
        """Where a command, or a part of it, is in the source."""
        return (element or self.commands[index]).span.shifted(self.starts[index])

    def block_end(self, label: int) -> int:
        """The index after the last command of the block that this label heads."""
        end = label + 1
        while end < len(self.commands) and self.columns[end] > self.columns[label]:
            end += 1
        return end

    def _resplit(self, source: Source, first: int, edit_end: int) -> Script:
        growth = len(source.text) - len(self.source.text)
        starts, columns = [self.starts[first] if self.starts else 0], list[int]()
        rest = len(self.starts)
        for start, column in _command_starts(source, source.line_of(starts[0])):
            if columns:
                if start > edit_end and source.text[start - 1] in "\r\n":
                    index = bisect_left(self.starts, start - growth)
                    if index < rest and self.starts[index] == start - growth:
                        rest = index
                        break
                starts.append(start)
            columns.append(column)
        later = [start + growth for start in self.starts[rest:]]
        ends = [*starts[1:], later[0] if later else len(source.text)]
        old_bounds = [*self.starts[first : rest + 1], len(self.source.text)]
        known = {
            self.source.text[old_bounds[place] : old_bounds[place + 1]]: command
            for place, command in enumerate(self.commands[first:rest])
        }
        texts = [source.text[start:end] for start, end in zip(starts, ends, strict=True)]
        return Script(
            source,
            self.commands[:first] + [known.get(text) or parse_command(text) for text in texts] + self.commands[rest:],
            self.starts[:first] + starts + later,
            self.columns[:first] + (columns or [0]) + self.columns[rest:],
        )


def _command_starts(source: Source, first_line: int) -> Iterator[tuple[int, int]]:
    """The offset and indentation of every command from this line on."""
    text = source.text
    open_column: int | None = None
    for line in range(first_line, len(source.line_starts)):
        line_start, end = source.line_span(line)
        start = line_start
        while True:
            blank = _BLANK.match(text, start, end)
            assert blank is not None
            at = blank.end()
            if at == end or text.startswith("//", at):
                break
            column = len(text[line_start:at].lstrip("\ufeff").expandtabs(4))
            boundary = None
            if open_column is None or not (column > open_column or text[at] in ".)]"):
                yield start, column
                open_column = column
                boundary = _label(text, at, end)
            boundary = boundary or _UP_TO_SEMICOLON.match(text, at, end)
            if boundary is None:
                break
            start, open_column = boundary.end(), None


def _label(text: str, at: int, end: int) -> re.Match[str] | None:
    found = _LABEL.match(text, at, end)
    if found is None or found[1] in KEYWORDS:
        return None
    return found if [token.type for token in tokenize(found[1])] == ["name", "end"] else None
