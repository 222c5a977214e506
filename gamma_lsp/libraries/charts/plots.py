"""What holds for a chart's data however it was spelled."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any

from gamma_lsp.model.cells import cell_text
from gamma_lsp.model.charts import Plot
from gamma_lsp.model.problems import GammaError, Problem, counted
from gamma_lsp.model.types import DATE, NUMBER, Type

MAX_SLICES = {"bar": 500, "column": 500, "range": 500, "pie": 50}
MAX_SERIES = 50
MAX_LINES = 500
MAX_PANELS = 60
_MOST_SLOTS = 2_000
"""Numbers that lie further apart than so many columns are more likely codes than amounts."""


def check_slices(mark: str, total: int, argument: int | None = None) -> None:
    if total > MAX_SLICES.get(mark, total):
        message = f"A {mark} chart can show {MAX_SLICES[mark]} values, but here are {total:,}."
        raise GammaError(f"{message} Group them, or sort them and take the first.", "limit", argument=argument)


def rises(cells: Sequence[Any]) -> bool:
    return None not in cells and all(one <= other for one, other in pairwise(cells))


def suit_an_axis(keys: Sequence[Any], of: Type) -> bool:
    """Whether columns can stand at these keys' own places."""
    if of not in (NUMBER, DATE) or None in keys or len(distinct := sorted(set(keys))) < 2:
        return False
    least = min(other - one for one, other in pairwise(distinct))
    return of is DATE or distinct[-1] / _MOST_SLOTS - distinct[0] / _MOST_SLOTS <= least


def remarked(plot: Plot, *notes: Problem, missing: int | None = None) -> Plot:
    """With what is not drawn said on the chart."""
    if missing is None:
        pairs = (pair for trace in plot.traces for pair in zip(trace.keys, trace.values, strict=True))
        undrawn = [value for key, value in pairs if value is None or (plot.is_scaled and key is None)]
        missing = len(undrawn)
        if amounts := [value for value in undrawn if value is not None and plot.value.type is NUMBER]:
            notes += (_unplaced(amounts, plot.key.name),)
    remarks = [note.remark for note in notes if note.remark]
    remarks += [f"{counted(missing, 'missing value')} not drawn"] * bool(missing)
    return replace(plot, remark="; ".join(remarks) or None, notes=notes)


def _unplaced(amounts: Sequence[Any], key: str) -> Problem:
    largest = f"{'up to' if amounts[1:] else 'namely'} {cell_text(max(amounts, key=abs))}"
    message = f"The chart leaves out {counted(len(amounts), 'value')} with no “{key}”, {largest}."
    return Problem(message, "chart-unplaced", "information")
