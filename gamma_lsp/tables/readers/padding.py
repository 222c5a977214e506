"""Finds padding in a large file's texts after they are stored.

Trimming every cell would nearly double the time of a load. So a search of the raw bytes first rules out the kinds
of space that the file has nowhere, and only cells that start or end with one of the others are trimmed.
"""

from __future__ import annotations

from gamma_lsp.model.patterns import SPACES
from gamma_lsp.tables.readers.request import sql_text

_MANY_QUOTES = 20_000


def trimmed(cell: str) -> str:
    """SQL for the cell without padding, and with LF for any line end within it."""
    return rf"nullif(regexp_replace(trim({cell}, {sql_text(SPACES)}), '\r\n?', chr(10), 'g'), '')"


def needs_trimming(cell: str, spaces: set[str]) -> str:
    tests = [f"{cell} < '!'", *(f"suffix({cell}, {sql_text(space)})" for space in sorted(spaces))]
    tests += [f"prefix({cell}, {sql_text(space)})" for space in sorted(spaces) if not space.isascii()]
    return " OR ".join(tests + [f"contains({cell}, chr(13))"] * ("\r" in spaces))


class SpaceSearch:
    """Is given a file in blocks of whole lines, and finds the kinds of space that its cells may have in them."""

    def __init__(self, separator: str) -> None:
        self.found, self._in_quotes = {" "}, False
        self._rare = {space: space.encode() for space in SPACES if space not in f" \r\n{separator}"}

    def feed(self, block: bytes) -> None:
        # Looking for one byte is many times faster than looking for two.
        self.found.update(space for space, code in self._rare.items() if code[:1] in block and code in block)
        if "\n" not in self.found and (self._in_quotes or b'"' in block):
            parts = block.split(b'"', _MANY_QUOTES)
            quoted = b"".join(parts[not self._in_quotes :: 2])
            if len(parts) > _MANY_QUOTES or any(space in quoted for space in b"\r\n\t"):
                self.found |= {"\r", "\n", "\t"}
            self._in_quotes ^= not len(parts) % 2
