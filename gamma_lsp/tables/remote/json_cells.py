"""A cell from a service's JSON, in which numbers may arrive as strings."""

from __future__ import annotations

from datetime import UTC, datetime
from typing import Any

from gamma_lsp.model.cells import Cell, cell_text, number
from gamma_lsp.model.types import BOOL, NUMBER, TEXT, Type


def json_cell(value: Any, of: Type) -> Cell:
    """Raises `ValueError` where the value is not of this type."""
    if value is None or value == "":
        return None
    if of is TEXT and isinstance(value, str | int | float):
        return cell_text(value)
    if of is BOOL and str(value).lower() in ("true", "false"):
        return str(value).lower() == "true"
    try:
        if of is NUMBER and not isinstance(value, bool):
            return number(float(value))
        if of.kind == "date":
            date = datetime.fromisoformat(value)
            return date.astimezone(UTC).replace(tzinfo=None) if date.tzinfo else date
    except (ValueError, TypeError, OverflowError):
        pass
    raise ValueError(f"{str(value)[:60]!r} is not {of.phrase}")
