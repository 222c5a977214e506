"""Our own count of a large file's lines, so that no row goes missing in DuckDB's reader unnoticed."""

from __future__ import annotations

from pathlib import Path

from gamma_lsp.model.work import Work

_BLOCK = 1 << 20


def all_lines(path: Path, work: Work) -> int:
    with path.open("rb") as file:
        end = b"\n" if b"\n" in (block := file.read(_BLOCK)) else b"\r"
        count, last = 0, end
        while block and not work.cancelled:
            count, last, block = count + block.count(end), block[-1:], file.read(_BLOCK)
    return count + (last != end)


def filled_and_blank(path: Path, work: Work) -> tuple[int, int]:
    """Slower, but neither a line end within quotes nor a blank line after the last row counts."""
    filled, blank, trailing, in_quotes = 0, 0, 0, False
    with path.open(encoding="utf-8-sig") as file:
        while block := file.read(_BLOCK) + file.readline():
            work.check()
            parts = block.split('"')
            outside = "x".join([""] * in_quotes + parts[in_quotes::2])  # An x stands for each quoted part.
            in_quotes ^= not len(parts) % 2
            *lines, rest = outside.split("\n")
            blank += (empty := lines.count(""))
            filled += len(lines) - empty + (bool(rest) and not in_quotes)
            ends = len(block) - len(block.rstrip("\n"))
            trailing = trailing + ends if ends == len(block) else max(ends - 1, 0)
    return filled, blank - trailing
