"""Finds the notes below a table."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple

from gamma_lsp.model.problems import counted, quoted
from gamma_lsp.reading.frame.figures import FIGURE, cell_at, filled, first_filled, is_rule
from gamma_lsp.reading.frame.rows import Row
from gamma_lsp.reading.request import Request

TAIL = 40
"""How many rows the search for notes looks at."""

_NOTE = re.compile(
    r"(?:(?:data )?sources?|data from database|(?:symbol )?legend|(?:foot)?notes?(?: [0-9]+)?|n\.?b\.?|quellen?"
    r"|fuentes?|fontes?|bron|källa|kilde|źródło|hinweise?|anmerkung(?:en)?|notas?|stand|(?:last )?updated|exported"
    r"|generated)\s*:|©|copyright\b",
    re.IGNORECASE,
)
_FOOTNOTE = re.compile(r"[*†‡#]+\s*\w|[(\[](?:[0-9]+|[a-z])[)\]]\s*\w|\([0-9,]+ rows?")
_NUMBERED = re.compile(r"(\([0-9]{1,2}\))\s*[^\W\d]")


class Footer(NamedTuple):
    kept: int
    """How many of the last rows belong to the table."""
    labels: frozenset[str]
    """Those of its numbered footnotes, such as “(1)”."""
    skipped: int
    """The value of skipFooter= that comes to the same."""


def find_footer(
    tail: Sequence[Row], figures: Sequence[int], width: int, more: Sequence[Row], request: Request
) -> Footer:
    """The first of `tail` is data. `more` are lines that are already known to stand between this table and the next."""
    options = request.options
    end = len(tail)
    while end and not filled(tail[end - 1].cells):
        end -= 1
    heights = [1 if filled(row.cells) else row.following - row.number for row in tail[:end]]
    guessed = end if options.area or options.skip_footer is not None else _start_of_notes(tail[:end], figures, width)
    kept = end if options.skip_rows is not None else guessed
    while kept and sum(heights[kept:]) < (options.skip_footer or 0):
        kept -= 1
    notes = [" ".join(texts) for row in (*tail[guessed:], *more) if (texts := filled(row.cells)) and not is_rule(texts)]
    fix = f"skipFooter={sum(heights[guessed:])}"
    if guessed < kept:
        message = f"The table ends with what looks like notes: {quoted(notes)}. With skipRows= given, they are kept."
        request.note("warning", "notes", f"{message} To leave them out, use {fix}.", fix, "skipFooter=0")
    elif notes:
        message = f"Skipped {counted(len(notes), 'row')} of notes below the table: {quoted(notes)}."
        is_ruled = any(is_rule(row.cells) for row in tail[kept:][:2])
        safe = _NOTE.match(notes[0]) or _FOOTNOTE.match(notes[0]) or is_ruled or kept == end
        advice = "To choose how many, use skipFooter=."
        request.note("information" if safe else "warning", "notes", f"{message} {advice}", fix, "skipFooter=0")
    found = (_NUMBERED.match(" ".join(filled(row.cells))) for row in (*tail[min(guessed, kept) :], *more))
    while kept and not filled(tail[kept - 1].cells):
        kept -= 1
    return Footer(kept, frozenset(each[1] for each in found if each), sum(heights[kept:]))


def _start_of_notes(tail: Sequence[Row], figures: Sequence[int], width: int) -> int:
    end, margin = len(tail), first_filled([row.cells for row in tail[:5]])
    for place in range(len(tail) - 1, 0, -1):
        row = tail[place].cells
        if not (texts := filled(row)):
            continue
        after_gap = not filled(tail[place - 1].cells)
        labelled = bool(_NOTE.match(texts[0])) and (after_gap or len(texts) < width or bool(figures))
        is_ruled = is_rule(row) and (width > 1 or end < len(tail))
        has_figures = any(FIGURE.fullmatch(cell_at(row, column)) for column in figures)
        is_prose = len(texts[0].split()) >= 3
        has_figures = has_figures and not (is_prose and after_gap and len(row) * 2 < width)
        is_full = len(texts) >= width and not labelled and not (after_gap and _NUMBERED.match(" ".join(texts)))
        if not (is_ruled or (labelled and len(texts) <= 2)) and (has_figures or is_full):
            break
        lone = len(texts) == 1 and bool(filled(row[: margin + 1]))
        prose = is_prose and (after_gap or (lone and margin in figures))
        heads_legend = (
            lone
            and after_gap
            and any(" " in cell_at(each.cells, column) for each in tail[place + 1 : place + 2] for column in figures)
        )
        if is_ruled or labelled or prose or heads_legend or (_FOOTNOTE.match(" ".join(texts)) and (lone or after_gap)):
            end = place
    return end
