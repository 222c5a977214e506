"""A value as lines of plain text."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from rich.cells import cell_len, set_cell_size

from gamma_lsp.model.cells import cell_text
from gamma_lsp.model.problems import counted
from gamma_lsp.model.terms import Delayed
from gamma_lsp.model.types import NUMBER, TEXT, Column
from gamma_lsp.model.values import Chart, Row, Series, Table
from gamma_lsp.render.safety import printable
from gamma_lsp.render.summary import summary

MISSING = "(missing)"


def to_lines(value: Any, limit: int | None, offset: int = 0, compact: int | None = None) -> list[str]:
    """What there is to see beyond the summary. `compact` is the most columns to show, each cut to a fair width."""
    match value:
        case Table():
            rows = list(value.rows()) if limit is None else value.page(offset, limit)
            title = [printable(value.title)] if value.title else []
            return title + _grid(value.columns, rows, compact) + _rest(value.count() - offset - len(rows))
        case Series():
            keys, values = value.page(offset, value.count() if limit is None else limit)
            columns = [Column(value.key_name if value.shape.key else "", value.shape.key or NUMBER)]
            columns.append(Column(value.value_name, value.shape.item))
            rest = _rest(value.count() - offset - len(values))
            return _grid(columns, list(zip(keys, values, strict=True)), compact) + rest
        case Row():
            pairs = list(zip(value.columns.names, value.cells, strict=True))
            return _grid([Column("column", TEXT), Column("value", TEXT)], pairs, compact)
        case Chart():
            from gamma_lsp.render.textchart import chart_lines

            return chart_lines(value)
        case Delayed():
            columns = [*(Column(name, TEXT) for name in value.variables), Column("gives", value.type)]
            samples = [(*arguments, result) for arguments, result in value.samples]
            return [printable(value.expression), "", *_grid(columns, samples, compact)]
        case str() if "\n" in value or summary(value).endswith('…"'):
            return [printable(line) for line in value.split("\n")[:limit]]
    return []


def _rest(count: int) -> list[str]:
    return [f"… and {counted(count, 'more row')}"] if count > 0 else []


def shown(value: Any) -> str:
    if value is None:
        return MISSING
    return printable(cell_text(value)) if isinstance(value, str | int | float) else summary(value)


def _grid(columns: Sequence[Column], rows: Sequence[Sequence[Any]], compact: int | None) -> list[str]:
    laid_out = []
    for place, column in enumerate(columns[:compact]):
        texts = [printable(column.name), *(shown(row[place]) for row in rows)]
        width = max(map(cell_len, texts))
        width = min(width, 40) if compact else width
        cells = [fitted(text, width, right=column.type is NUMBER) for text in texts]
        laid_out.append([cells[0], "─" * width, *cells[1:]])
    lines = ["  ".join(cells).rstrip() for cells in zip(*laid_out, strict=True)]
    if len(columns) > len(laid_out):
        lines[0] += f"  … and {counted(len(columns) - len(laid_out), 'more column')}"
    return lines


def fitted(text: str, width: int, right: bool = False) -> str:
    spare = width - cell_len(text)
    if spare < 0:
        return set_cell_size(text, width - 1) + "…"
    return " " * spare + text if right else text + " " * spare
