"""What stands around a header that may belong to it, or to another table."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import takewhile

from gamma_lsp.model.problems import counted, quoted
from gamma_lsp.reading.frame.figures import (
    FIGURE,
    FLAG,
    Cells,
    cell_at,
    figure_columns,
    filled,
    first_filled,
    is_heading,
)
from gamma_lsp.reading.frame.rows import Row
from gamma_lsp.reading.grid import cell_name
from gamma_lsp.reading.request import Request
from gamma_lsp.reading.types.marks import is_mark

_UNIT = re.compile(r"[(\[].{1,30}[)\]]|[^\d<>].{0,24}")
_BRACKETED = re.compile(r"[(\[].*[^\d.,].*[)\]]")
_NUMBER = re.compile(r"[-+]?[\d.,]*\d")
_MOST_DESCRIPTIONS = 4


def note_second_header(rows: Sequence[Cells], at: int, places: Sequence[int], request: Request) -> bool:
    """Names that are spread over two rows leave gaps in the upper one, or repeat in the lower."""
    names, (second, *body) = rows[at], rows[at + 1 :] or [[]]
    over_figures = [cell_at(names, place) for place in figure_columns(body or [second])]
    is_lacking = len(set(filter(None, over_figures))) < len(over_figures)
    is_below = bool(body) and places[at + 1] == places[at] + 1 and is_heading(second, body)
    is_above = (
        at > 0 and places[at - 1] == places[at] - 1 and bool(filled(rows[at - 1][first_filled([names, second]) + 1 :]))
    )
    if not (is_lacking and (is_below or is_above)):
        return False
    upper, lower = (names, second) if is_below else (rows[at - 1], names)
    message = f"The header seems to have two rows: {quoted(filled(upper))}, and under them {quoted(filled(lower))}."
    request.note("warning", "header", f"{message} To join them, use headerRows=2.", "headerRows=2", "headerRows=1")
    return True


def note_units(names: Cells, below: Sequence[Cells], request: Request) -> bool:
    if found := _are_units(names, below):
        message = f"Skipped the row under the header, which looks like units: {quoted(filled(below[0]), 5)}."
        advice = "To put them in the names, use headerRows=2; to keep them as data, headerRows=1."
        request.note("information", "units", f"{message} {advice}", "headerRows=2", "headerRows=1")
    return found


def _are_units(names: Cells, below: Sequence[Cells]) -> bool:
    row, *body = below
    figures = figure_columns(body)
    units = [text for place in figures if (text := cell_at(row, place))]
    others = [text for place in range(len(row)) if place not in figures and (text := cell_at(row, place))]
    named = set(units) - {"-"}  # A dash is for a count, which has no unit.
    if not named or any(is_mark(each) or not _UNIT.fullmatch(each) for each in named):
        return False
    is_for_all = len(units) == 1 and not others and cell_at(row, min(figures)) != "" and not FLAG.fullmatch(units[0])
    if len(units) * 2 < len(figures) and not is_for_all:
        return False
    if any(cell_at(each, place) == cell_at(row, place) != "" for each in body for place in figures):
        return False
    if is_heading(body[0], body[1:]):  # More words follow, so this is one of several rows of them.
        return False
    if others:
        return all(_BRACKETED.fullmatch(each) or each.lower().startswith(("unit", "einheit")) for each in others)
    return not any(map(FIGURE.fullmatch, units)) and (len(figures) < len(filled(names)) or len(set(units)) > 1)


def note_descriptions(below: Sequence[Cells], above: int, request: Request) -> None:
    """Surveys and censuses have codes as names, and say in the next row what each means."""
    count = next((n for n in range(len(below[:_MOST_DESCRIPTIONS])) if not is_heading(below[n], below[n + 1 :])), 0)
    words = [cell_at(below[count - 1], place) for place in figure_columns(below[count:])] if count else []
    if len(set(words)) == len(words) > 1 and not any(map(FLAG.fullmatch, words)):
        fixes = (f"headerRows={count + 1}", f"skipRows={above + count}")
        message = f"The header is followed by {counted(count, 'row')} of words over figures: {quoted(words)}."
        advice = f"To join them to the names, use {fixes[0]}; to use them as the names, {fixes[1]}."
        request.note("warning", "header", f"{message} {advice}", *fixes, "headerRows=1")


def note_facts(rows: Sequence[Cells], places: Sequence[int], request: Request) -> bool:
    """Offices put a series' title, code and unit above it, in the same columns."""
    facts = list(takewhile(lambda row: cell_at(row, 0)[:1].isalpha(), rows))
    count, series = len(facts), rows[len(facts) :]
    is_series = len(series) > 1 and all(cell_at(row, 0)[:1].isdigit() for row in series[:30])
    numbers = sum(bool(_NUMBER.fullmatch(cell_at(row, 1))) for row in facts)
    if not (count > 2 and numbers * 3 <= count and is_series and 1 in figure_columns(series)):
        return False
    fixes = [f"skipRows={places[count]}, header=false", f"skipRows={places[count - 1]}"]
    if len(set(filled(facts[-1]))) > 2 and is_heading(facts[-1], series):
        fixes.reverse()
    message = f"The first {count} rows look like facts about the series below them, not like its rows."
    request.note("warning", "title", f"{message} To leave them out, use {fixes[0]}.", *fixes)
    return True


def note_side_by_side(header: Row, below: Sequence[Cells], request: Request) -> None:
    names = [cell_at(header.cells, place) for place in range(len(header.cells))]
    left = first_filled([names])
    for place in range(left + 2, len(names) - 1):
        if not names[place] and names[place + 1] == names[left] and not any(cell_at(row, place) for row in below):
            area = f'range="{cell_name(header.number, left)}:{cell_name(0, place - 1)[:-1]}"'
            message = f"Another table seems to start beside this one, at {cell_name(header.number, place + 1)}."
            request.note("warning", "tables", f"{message} To read only one, use {area}.", area)
            return
