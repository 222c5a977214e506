"""A value as JSON, in the shape that `run --format json` and the preview protocol promise."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import datetime
from typing import Any, TypeAlias

from gamma_lsp.model.cells import iso
from gamma_lsp.model.charts import Chart, charts_in
from gamma_lsp.model.problems import Failure
from gamma_lsp.model.terms import Delayed
from gamma_lsp.model.types import ANY, CELL_KINDS, Column, Columns, Type
from gamma_lsp.model.values import Picture, Row, Series, Table, type_of
from gamma_lsp.render.look import USUAL, Look
from gamma_lsp.render.summary import summary

Json: TypeAlias = dict[str, Any]
_AS_THEY_ARE = frozenset({str, int, float, bool, type(None)})


def to_json(value: Any, of: Type = ANY, limit: int | None = None, offset: int = 0, look: Look = USUAL) -> Json:
    """`of` gives a missing value its kind. With no `limit`, every row is included."""
    fields = _fields(value, of, limit, offset, look)  # First, since a short page tells the count without a query.
    return {"kind": fields.pop("kind"), **fields, "summary": summary(value)}


def _fields(value: Any, of: Type, limit: int | None, offset: int, look: Look) -> Json:
    def item(each: Any) -> Any:
        if each is None or isinstance(each, str | int | float):
            return each
        return iso(each) if isinstance(each, datetime) else to_json(each, limit=limit, look=look)

    match value:
        case Table():
            rows = [
                [each if type(each) in _AS_THEY_ARE else item(each) for each in row]
                for row in (value.rows() if limit is None else value.page(offset, limit))
            ]
            extras: Json = {"title": value.title} if value.title else {}
            if value.formats:
                from gamma_lsp.render.terminal import formatted

                extras["shown"] = [list(map(item, row)) for row in formatted(value, value.page(offset, len(rows)))]
            return {
                "kind": "table",
                "columns": _columns(value.columns),
                "rows": rows,
                "rowCount": value.count(),
                **extras,
            }
        case Series():
            keys, values = value.page(offset, value.count() if limit is None else limit)
            if charts := charts_in(value):
                look = look.shared_by(len(charts))[1]
            if value.shape.key is None:
                return {"kind": "list", "items": list(map(item, values)), "count": value.count()}
            columns = Columns([Column(value.key_name, value.shape.key), Column(value.value_name, value.shape.item)])
            return {
                "kind": "series",
                "columns": _columns(columns),
                "rows": [[item(key), item(each)] for key, each in zip(keys, values, strict=True)],
                "rowCount": value.count(),
            }
        case Row():
            return {"kind": "row", "columns": _columns(value.columns), "values": list(map(item, value.cells))}
        case Picture():
            from gamma_lsp.render.pictures import data_uri

            return {
                "kind": "image",
                "width": value.image.width,
                "height": value.image.height,
                "dataUri": data_uri(value),
            }
        case Chart():
            from gamma_lsp.render.charts.spec import to_spec

            return {"kind": "chart", "spec": to_spec(value, look)}
        case Delayed():
            from gamma_lsp.render.terminal import samples

            grid = samples(value)
            return {
                "kind": "delayed",
                "expression": value.expression,
                "variables": list(value.variables),
                "samples": [item(result) for _, result in value.samples],
                "arguments": [list(map(summary, arguments)) for arguments, _ in value.samples],
                "table": {
                    "title": grid.title,
                    "columns": _columns(grid.columns),
                    "rows": [list(map(item, row)) for row in grid.rows],
                },
            }
        case Failure():
            return {"kind": "error", "message": value.problem.message}
        case None:
            return {"kind": of.kind if of.kind in CELL_KINDS else "number", "value": None}
    kind = type_of(value).kind
    return {"kind": kind, "value": item(value)} if kind in CELL_KINDS else {"kind": "object"}


def _columns(columns: Sequence[Column]) -> list[Json]:
    return [{"name": column.name, "type": column.type.kind} for column in columns]


def json_size(data: Any) -> int:
    """Roughly how many bytes it takes in memory."""
    if isinstance(data, dict):
        return 200 + sum(map(json_size, data.values()))
    if isinstance(data, list | tuple):
        return 60 + (len(data) * (json_size(data[0]) + json_size(data[-1])) // 2 if data else 0)
    return 50 + len(data) if isinstance(data, str) else 24
