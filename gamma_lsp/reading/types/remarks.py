"""A note on a column. Columns with the same remark share a diagnostic."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from gamma_lsp.model.code import literal
from gamma_lsp.model.problems import Severity, quoted

AS_TEXT = "text="
"""Stands for the option that keeps the columns as they are written."""
_MOST_NAMED = 12


class Remark(NamedTuple):
    severity: Severity
    code: str
    message: str
    """`{}` stands for the columns' names."""
    overrides: tuple[str, ...] = ()

    def about(self, columns: Sequence[str]) -> str:
        message = self.message.replace("{} stays", "{} stay", 1) if columns[1:] else self.message
        return message.replace("{}", quoted(columns), 1)

    def fixes(self, columns: Sequence[str]) -> list[str]:
        as_text = f"text=[{', '.join(map(literal, columns[:_MOST_NAMED]))}]"
        return [as_text if each == AS_TEXT else each for each in self.overrides]
