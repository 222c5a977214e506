"""A table's rows, found and regular, whose types are still to be decided."""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence
from typing import NamedTuple

from gamma_lsp.reading.types.shapes import Shape


class Context(NamedTuple):
    """What speaks for a reading, beyond a column's own cells."""

    separator: str | None = None
    native: Collection[int] = ()
    """The columns with real numbers, as a workbook's may have, written with a point."""
    is_sheet: bool = False
    footnotes: frozenset[str] = frozenset()
    """The labels of those below the table."""
    headings: frozenset[str] = frozenset()
    """Cells that a warning already says may belong to the header."""


class Body(NamedTuple):
    header: Sequence[str]
    """As it is written. A column with no name there is dropped if it holds nothing."""
    names: Sequence[str]
    shapes: Sequence[Shape]
    samples: list[set[str]]
    relation: Callable[[Sequence[str], bool], str]
    """SQL with the columns r0, r1…, given their SQL types, and whether to be careful rather than quick."""
    rows: int
    context: Context
    footer: int | None
    """How many rows were skipped below it. None where skipFooter= has no meaning."""
