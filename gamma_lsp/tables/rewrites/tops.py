"""Where only the first rows of a sort matter, finds a bar that they all clear, and sorts only the rows that do."""

from __future__ import annotations

from bisect import bisect_left
from collections import Counter
from collections.abc import Sequence
from functools import lru_cache
from itertools import groupby, takewhile

from gamma_lsp.model.cells import fold
from gamma_lsp.model.types import BOOL, DATE, NUMBER, TEXT
from gamma_lsp.tables import plan as plans
from gamma_lsp.tables.cells.expressions import joined, lit, op
from gamma_lsp.tables.plan import Expr, Lit, Measure, Op, Plan, Ref
from gamma_lsp.tables.rewrites.extents import likely_groups, most_rows
from gamma_lsp.tables.rewrites.formulas import moved, places_in, spine
from gamma_lsp.tables.rewrites.scratch import Scratch

SAMPLE = 2_000
MOST_PER_GROUP = 100
ROWS_PER_KEPT = 5
"""A bar for each group pays if it leaves out all but one row in so many."""
_LETTERS_COMPARED = 40
_MOST_RANGES = 8
_NEGLIGIBLE = 100
"""One text in so many is not worth a range."""
_ASCII = frozenset(range(1, 128))


def first_by_text(page: plans.Slice, scratch: Scratch) -> Plan:
    """Texts sort without their case and accents, which is slow to work out for each row."""
    sort = page.inputs[0]
    if not (isinstance(sort, plans.Sort) and page.ordered and page.limit and plans.is_large(sort.scale)):
        return page
    (key, descending), rows, needed = sort.keys[0], sort.inputs[0], page.offset + page.limit
    is_quick = all(isinstance(each, plans.Scan | plans.Project | plans.Filter | plans.Join) for each in spine(rows))
    if not (isinstance(key, Ref) and key.type is TEXT and is_quick and needed * 4 <= SAMPLE):
        return page
    sample = scratch.fetch(plans.Slice(plans.Project(rows, ["key"], [key]), 0, SAMPLE, keep=False, ordered=False))
    texts = sorted((text for (text,) in sample if isinstance(text, str)), key=fold, reverse=descending)
    ranges = _later_than(texts[needed - 1], texts, descending) if len(texts) >= needed else []
    if not ranges:
        return page
    outside = [joined("or", [op("<", BOOL, key, lit(low)), op(">=", BOOL, key, lit(high))]) for low, high in ranges]
    for condition in outside:
        rows = plans.Filter(rows, condition)
    return plans.Slice(plans.Sort(rows, sort.keys), page.offset, page.limit, keep=False)


def _later_than(bar: str, sample: Sequence[str], descending: bool) -> list[tuple[str, str]]:
    """Ranges of texts, as they are stored, that certainly come after the bar. Those with most of the sample lead."""
    found, alike = Counter[tuple[str, str]](), sorted(sample)
    for place, letter in enumerate(takewhile(_folds_alone, bar[:_LETTERS_COMPARED])):
        start = bar[:place]
        seen = {ord(text[place]) for text in alike if len(text) > place}
        later = [
            code
            for code in sorted(_ASCII | {near for each in seen - _ASCII for near in range(each - 3, each + 4)})
            if _folds_alone(chr(code))
            and (fold(chr(code)) < fold(letter) if descending else fold(chr(code)) > fold(letter))
        ]
        for _, run in groupby(enumerate(later), lambda pair: pair[1] - pair[0]):
            codes = [code for _, code in run]
            low, high = start + chr(codes[0]), start + chr(codes[-1] + 1)
            found[low, high] = bisect_left(alike, high) - bisect_left(alike, low)
        alike = [text for text in alike if text.startswith(start + letter)]
        if len(alike) * _NEGLIGIBLE < len(sample):
            break
    return [each for each, count in found.most_common(_MOST_RANGES) if count * _NEGLIGIBLE >= len(sample)]


@lru_cache(maxsize=4096)
def _folds_alone(letter: str) -> bool:
    """Whether it folds to one letter whatever is beside it. Those of Korean, for one, may merge."""
    return (letter < "\u0900" or "\u4e00" <= letter < "\ua000") and len(fold(letter)) == 1


def first_of_each_group(kept: plans.Filter, scratch: Scratch) -> Plan:
    match kept.condition, kept.inputs[0]:
        case Op("<=", (Ref(place), Lit(int(count)))), plans.Over(inputs=(plans.Sort() as sort,)) as over:
            is_place = over.measures == [Measure("row_number")] and place == len(sort.columns)
            if is_place and (fewer := near_the_top(sort, over.keys, count, scratch)):
                return plans.Filter(
                    plans.Over(fewer, over.keys, [(over.columns[-1], over.measures[0])]), kept.condition
                )
    return kept


def can_find_top(sort: plans.Sort, keys: Sequence[Expr], count: int) -> bool:
    rows = sort.inputs[0]
    return (
        bool(keys)
        and plans.is_large(rows.scale)
        and sort.keys[0][0].type in (NUMBER, DATE)
        and 0 < count <= MOST_PER_GROUP
        and likely_groups(rows, list(keys)) * count * ROWS_PER_KEPT <= most_rows(rows)
    )


def bar_for(sort: plans.Sort, count: int) -> Measure:
    """The first key's value in the last of a group's first `count` rows. Missing if it has too few values."""
    key, descending = sort.keys[0]
    if count == 1:
        return Measure("max" if descending else "min", key)
    return Measure("nth_largest" if descending else "nth_smallest", key, lit(count))


def near_the_top(sort: plans.Sort, keys: Sequence[Expr], count: int, scratch: Scratch) -> Plan | None:
    if not can_find_top(sort, keys, count):
        return None
    bars = scratch.store(plans.grouped(sort.inputs[0], keys, [bar_for(sort, count)]))
    return clearing(sort, keys, bars, scratch)


def clearing(sort: plans.Sort, keys: Sequence[Expr], bars: Plan, scratch: Scratch) -> Plan:
    """The sorted rows that reach their group's bar. `bars` starts with the keys and ends with the bar."""
    (key, descending), rows, bar = sort.keys[0], sort.inputs[0], bars.refs()[-1]
    sign = ">=" if descending else "<="
    measures = [Measure("min" if descending else "max", bar), Measure("count", bar), Measure("count_all")]
    [[lowest, given, groups]] = scratch.fetch(plans.grouped(bars, [], measures))
    if given == groups:
        rows = plans.Filter(rows, op(sign, BOOL, key, Lit(lowest, key.type)))
    both = plans.Lookup(rows, bars, keys)
    own_bar = moved(bar, {place: len(rows.columns) + place for place in places_in(bar)})
    reaches: Expr = op(sign, BOOL, key, own_bar)
    if given != groups:
        reaches = joined("or", [reaches, op("missing", BOOL, own_bar)])
    return plans.Sort(plans.selected(plans.Filter(both, reaches), range(len(rows.columns))), sort.keys)
