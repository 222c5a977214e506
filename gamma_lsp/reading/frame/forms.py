"""How wide a table's usual rows are, and how they end. That follows what the rows that were split have shown."""

from __future__ import annotations

from typing import NamedTuple

from gamma_lsp.reading.frame.rows import Row

STREAK = 40
"""Where so many rows on end have another width or line end, that becomes the usual one."""
COMMON = 100
"""After so many gaps, or rows of other widths, more of them count as usual."""


class Form(NamedTuple):
    width: int
    line_end: str
    fewest: int | None = None
    """How few cells a row may have, if that is not the width."""
    has_gaps: bool = False


class Forms:
    """Each method that sees a row says whether `usual` has changed."""

    def __init__(self, width: int, line_end: str) -> None:
        self.usual = Form(width, line_end)
        self._last, self._streak = (width, line_end), 0
        self._gaps, self._others, self._widths = 0, 0, {width}

    def see_run(self) -> None:
        self._streak = 0

    def see_gap(self) -> bool:
        self._gaps += 1
        return self._become(self.usual._replace(has_gaps=self._gaps >= COMMON))

    def see(self, row: Row, most: int) -> bool:
        """`most` is the table's width."""
        width, line_end = form = len(row.cells), "\r\n" if row.text.endswith("\r\n") else "\n"
        self._last, self._streak = form, self._streak + 1 if form == self._last else 1
        if width > most:
            return False
        if self._streak >= STREAK and form != self.usual[:2]:
            self._others, self._widths = 0, {width}
            return self._become(Form(width, line_end, has_gaps=self.usual.has_gaps))
        if width in (1, self.usual.width):
            return False
        self._others += 1
        self._widths.add(width)
        is_ragged = self._others >= COMMON
        return is_ragged and self._become(self.usual._replace(width=max(self._widths), fewest=min(self._widths)))

    def _become(self, form: Form) -> bool:
        before, self.usual = self.usual, form
        return form != before
