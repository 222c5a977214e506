"""Which columns a table is likely to be grouped by."""

from __future__ import annotations

from gamma_lsp.features.clicking.proposals import Clicked
from gamma_lsp.features.clicking.writing import Code, member, operation
from gamma_lsp.model.types import NUMBER, Column

MOST_KEYS = 20


def likely_keys(clicked: Clicked, column: Column | None) -> list[Column]:
    """Numbers come last."""
    memo = clicked.columns.memo
    if likely_keys not in memo:
        memo[likely_keys] = sorted(clicked.columns, key=lambda each: each.type is NUMBER)[: MOST_KEYS + 1]
    return [each for each in memo[likely_keys] if each is not column][:MOST_KEYS]


def count_name(column: Column) -> str:
    return "count all" if column.name == "count" else "count"


def counting(column: Column) -> list[Code]:
    return [
        operation("group data", member(f"by {column.name}"), member("count all")),
        operation("sort data", member(f"by {count_name(column)} descending")),
    ]
