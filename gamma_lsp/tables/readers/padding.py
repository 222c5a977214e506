"""Finds padding in a large file's texts after they are stored.

Trimming every cell would nearly double the time of a load. So a search of the raw bytes first rules out the kinds
of space that the file has nowhere, and only cells that start or end with one of the others are trimmed.
"""

from __future__ import annotations

from pathlib import Path

from gamma_lsp.model.patterns import SPACES
from gamma_lsp.model.work import Work
from gamma_lsp.tables.readers.request import sql_text

_BLOCK = 1 << 20
_MANY_QUOTES = 20_000


def trimmed(cell: str) -> str:
    """SQL for the cell without padding, and with LF for any line end within it."""
    return rf"nullif(regexp_replace(trim({cell}, {sql_text(SPACES)}), '\r\n?', chr(10), 'g'), '')"


def needs_trimming(cell: str, spaces: set[str]) -> str:
    tests = [f"{cell} < '!'", *(f"suffix({cell}, {sql_text(space)})" for space in sorted(spaces))]
    tests += [f"prefix({cell}, {sql_text(space)})" for space in sorted(spaces) if not space.isascii()]
    return " OR ".join(tests + [f"contains({cell}, chr(13))"] * ("\r" in spaces))


def spaces_in_cells(path: Path, separator: str, work: Work) -> set[str]:
    """The kinds of space that the file's cells may have in them."""
    found, in_quotes = {" "}, False
    rare = {space: space.encode() for space in SPACES if space not in f" \r\n{separator}"}
    with path.open("rb") as file:
        while (block := file.read(_BLOCK) + file.readline()) and not work.cancelled:
            # Looking for one byte is many times faster than looking for two.
            found.update(space for space, code in rare.items() if code[:1] in block and code in block)
            if "\n" not in found and (in_quotes or b'"' in block):
                parts = block.split(b'"', _MANY_QUOTES)
                quoted = b"".join(parts[not in_quotes :: 2])
                if len(parts) > _MANY_QUOTES or any(space in quoted for space in b"\r\n\t"):
                    found |= {"\r", "\n", "\t"}
                in_quotes ^= not len(parts) % 2
    return found
