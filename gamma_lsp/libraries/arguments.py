"""Checks on arguments that types cannot make."""

from __future__ import annotations

from typing import Any

from gamma_lsp.model.cells import cell_text
from gamma_lsp.model.problems import GammaError

_ENDLESS = 10**15


def whole(value: Any, name: str, least: int = 0, most: int | None = None) -> int:
    if isinstance(value, bool) or not isinstance(value, int | float) or value % 1:
        raise GammaError(f"“{name}” should be a whole number, but it is {cell_text(value)}.", "bad-argument")
    return min(int(between(value, name, least, most)), _ENDLESS)


def between(value: float, name: str, least: float, most: float | None) -> float:
    if value < least or (most is not None and value > most):
        allowed = f"at least {least:,}" if most is None else f"from {least:,} to {most:,}"
        raise GammaError(f"“{name}” should be {allowed}, but it is {cell_text(value)}.", "bad-argument")
    return value
