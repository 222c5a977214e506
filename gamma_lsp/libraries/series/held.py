"""Operations on lists and series in memory. `planned` has the same ones for those in a query engine."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

from gamma_lsp.model.cells import order_key
from gamma_lsp.model.problems import GammaError
from gamma_lsp.model.terms import Function
from gamma_lsp.model.types import CELL_KINDS, NUMBER, SeriesType, Type
from gamma_lsp.model.values import HeldPairs, Series, check_length, item_type, type_of


def chosen(series: Series, places: Iterable[int]) -> Series:
    keys, values = series.whole()
    order = list(places)
    return replace(series, pairs=HeldPairs([keys[place] for place in order], [values[place] for place in order]))


def require(values: Sequence[Any], kinds: Iterable[str], purpose: str) -> None:
    """For lists whose items' types are known only now: they must be of one of these kinds, and all of the same."""
    found = {
        type_of(value).kind: value for value in {type(value): value for value in values}.values() if value is not None
    }
    if len(found) > 1 or not set(found) <= set(kinds):
        what = " and ".join(sorted(type_of(value).phrase for value in found.values()))
        raise GammaError(f"There is no way to {purpose} {what}.", "wrong-type")


def part(series: Series, offset: int, limit: int | None) -> Series:
    return replace(series, pairs=HeldPairs(*series.page(offset, series.count() if limit is None else limit)))


def reverse(series: Series) -> Series:
    keys, values = series.whole()
    return replace(series, pairs=HeldPairs(keys[::-1], values[::-1]))


def mapped(series: Series, function: Function) -> Series:
    keys, values = series.whole()
    results = function.over(values)
    shape = SeriesType(item_type(results, function.signature.result), series.shape.key)
    return replace(series, shape=shape, pairs=HeldPairs(keys, results))


def mapped_keys(series: Series, function: Function) -> Series:
    keys, values = series.whole()
    results = function.over(keys)
    shape = SeriesType(series.shape.item, item_type(results, function.signature.result))
    return replace(series, shape=shape, pairs=HeldPairs(results, values))


def filtered(series: Series, function: Function) -> Series:
    verdicts = function.over(series.whole()[1])
    require(verdicts, ["bool"], "filter by")
    return chosen(series, (place for place, verdict in enumerate(verdicts) if verdict))


def ordered(series: Series, by: Function | str, descending: bool) -> Series:
    """`by` is a function, "keys" or "values"."""
    keys, values = series.whole()
    cells = by.over(values) if isinstance(by, Function) else keys if by == "keys" else values
    require(cells, CELL_KINDS, "sort")
    present = [place for place, cell in enumerate(cells) if cell is not None]
    present.sort(key=lambda place: order_key(cells[place]), reverse=descending)
    return chosen(series, present + [place for place, cell in enumerate(cells) if cell is None])


def appended(series: Series, other: Series, shape: SeriesType) -> Series:
    check_length(series.count() + other.count())
    (keys, values), (more_keys, more_values) = series.whole(), other.whole()
    return replace(series, shape=shape, pairs=HeldPairs([*keys, *more_keys], [*values, *more_values]))


def keys_of(series: Series) -> Series:
    return Series.of(series.whole()[0], item=key_type(series.shape))


def aggregate(series: Series, function: str) -> Any:
    values = series.whole()[1]
    present = [value for value in values if value is not None]
    if function in ("min", "max"):
        require(present, ["number", "text", "date", "bool"], "compare")
        return (min if function == "min" else max)(present, key=order_key, default=None)
    require(present, ["number"], "add up")
    if not present:
        return 0 if function == "sum" and not values else None
    try:
        return math.fsum(present) / (len(present) if function == "average" else 1)
    except OverflowError:
        return None


def key_type(shape: SeriesType) -> Type:
    return shape.key or NUMBER
