"""Finds the table in a grid of texts: its header, and the titles above and notes below it."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence

from gamma_lsp.model.patterns import SPACES
from gamma_lsp.model.problems import counted
from gamma_lsp.model.types import unique_name
from gamma_lsp.tables.readers.records import Record
from gamma_lsp.tables.readers.request import Request, quoted
from gamma_lsp.tables.readers.verdicts import is_mark

HEAD = 150
"""How many records the search for the header looks at."""
TAIL = 40
"""How many records the search for notes looks at."""

_FIGURE = re.compile(r"[^\w#*]{0,3}[0-9][0-9\W]*(?:[eET][0-9:+.Z-]+)?")
_YEAR_OR_DATE = re.compile(r"(?:1[5-9]|2[01])[0-9]{2}(?:[-/][0-9]{1,4}){0,2}|[0-9]{1,2}([-/.])[0-9]{1,2}\1[0-9]{2,4}")
_NOTE = re.compile(
    r"(?:(?:data )?sources?|(?:foot)?notes?(?: [0-9]+)?|n\.?b\.?|quellen?|fuentes?|fontes?|bron|källa|kilde|źródło"
    r"|hinweise?|anmerkung(?:en)?|notas?|stand|(?:last )?updated|exported|generated)\s*:|©|copyright\b",
    re.IGNORECASE,
)
_FOOTNOTE = re.compile(r"[*†‡#]+\s*\w|[(\[](?:[0-9]+|[a-z])[)\]]\s*\w|\([0-9,]+ rows?")
_TOTAL = re.compile(
    r"(?:(?:grand|sub|overall)[ -]?)?totals?\b|(?:sum|all|overall)\W*$"
    r"|(?:summe|(?:ins)?gesamt|totaal|totale|totalt|razem|итого)\b|合計",
    re.IGNORECASE,
)


def filled(cells: Sequence[str]) -> list[str]:
    return [text for cell in cells if (text := cell.strip(SPACES))]


def find_header(head: Sequence[Record], request: Request) -> int | None:
    """The place of the header, or with `header=false` of the first row. None if every row is empty."""
    start = request.options.skip_rows or 0
    places = [place for place in range(start, len(head)) if filled(head[place][1])]
    if not places:
        return None
    rows = [[cell.strip(SPACES) for cell in head[place][1]] for place in places]
    at = 0
    if request.options.skip_rows is None and request.options.header is not False:
        widest = 0
        for index, row in enumerate(rows[:60]):
            after_gap = index > 0 and places[index] > places[index - 1] + 1
            if index and len(filled(row)) > widest and _starts_table(rows, index, widest, after_gap):
                at = index
            is_comment = row[0].startswith("#") and len(row) != len(rows[-1])
            widest = max(widest, 1 if is_comment else len(filled(row)))
        _note_titles(rows, at, places, request)
    if request.options.header is None and _is_data(rows[at], rows[at + 1 :]):
        message = f"The first row ({quoted(filled(rows[at]))}) was taken as the column names, but it looks like data."
        request.note("warning", "header", f"{message} If it is, use header=false.", "header=false", "header=true")
    return places[at]


def _starts_table(rows: Sequence[Sequence[str]], index: int, widest: int, after_gap: bool) -> bool:
    """Whether a row that is fuller than all before it is the header, and they are titles."""
    row, below, above = rows[index], rows[index + 1 :], rows[index - 1]
    fuller = [len(filled(each)) for each in below if len(filled(each)) > widest]
    if len(fuller) * 4 < len(below[:8]) or (not below and not after_gap):
        return False
    if widest > 1:
        usual = Counter(len(filled(each)) for each in below).most_common(1)[0][0] if below else 0
        stands_out = after_gap or 2 * widest < len(filled(row)) or _is_heading(row, below)
        return widest < usual and stands_out and not _is_data(row, below)
    if after_gap or _is_heading(row, below):
        return True
    # One filled cell may itself be a header that leaves a column unnamed.
    return bool(_cell(above, _first_filled([row]))) and not (len(filled(row)) == 2 and _is_data(row, below))


def _note_titles(rows: Sequence[Sequence[str]], at: int, places: Sequence[int], request: Request) -> None:
    if not places[at]:
        return
    titles = [filled(row) for row in rows[:at]]
    stands_out = not at or places[at] > places[at - 1] + 1 or _is_heading(rows[at], rows[at + 1 :])
    safe = stands_out and at <= 10 and all(len(title) == 1 for title in titles)
    what = f": {quoted(' '.join(title) for title in titles)}" if titles else ""
    message = f"Skipped {counted(places[at], 'row')} above the header{what}. To choose how many, use skipRows=."
    request.note("information" if safe else "warning", "title", message, f"skipRows={places[at]}", "skipRows=0")


def figure_columns(rows: Sequence[Sequence[str]]) -> list[int]:
    """The columns that hold mostly numbers or dates."""
    balance = Counter[int]()
    for row in [each for each in rows[:30] if len(filled(each)) > 1] or rows[:30]:
        for place, cell in enumerate(row):
            if (text := cell.strip(SPACES)) and not is_mark(text):
                balance[place] += 1 if _FIGURE.fullmatch(text) else -1
    return [place for place, count in balance.items() if count > 0]


def _cell(row: Sequence[str], place: int) -> str:
    return row[place].strip(SPACES) if place < len(row) else ""


def _first_filled(rows: Sequence[Sequence[str]]) -> int:
    """A table in a sheet need not start in its first column."""
    return min((place for row in rows for place, cell in enumerate(row[:50]) if cell.strip(SPACES)), default=0)


def _names_figures(row: Sequence[str], below: Sequence[Sequence[str]]) -> list[bool]:
    """For each column of figures, whether the row has something unlike them there: a word, or a year over amounts."""
    verdicts = []
    for place in figure_columns(below):
        cell = _cell(row, place)
        if cell and not is_mark(cell):
            alike = all(_YEAR_OR_DATE.fullmatch(text) for each in below[:5] if (text := _cell(each, place)))
            verdicts.append(not _FIGURE.fullmatch(cell) or (bool(_YEAR_OR_DATE.fullmatch(cell)) and not alike))
    return verdicts


def _is_heading(row: Sequence[str], below: Sequence[Sequence[str]]) -> bool:
    return all(_names_figures(row, below) or [False])


def _is_data(row: Sequence[str], below: Sequence[Sequence[str]]) -> bool:
    return not any(_names_figures(row, below) or [True])


def find_notes(tail: Sequence[Record], figures: Sequence[int], width: int, request: Request) -> int:
    """How many of the last records, of which the first is data, belong to the table."""
    end, margin = len(tail), _first_filled([row for _, row in tail[:5]])
    if request.options.skip_rows is None:
        for place in range(len(tail) - 1, 0, -1):
            row = tail[place][1]
            texts = filled(row)
            if not texts:
                continue
            after_gap = not filled(tail[place - 1][1])
            labelled = bool(_NOTE.match(texts[0])) and (after_gap or len(texts) < width or bool(figures))
            has_figures = any(_FIGURE.fullmatch(_cell(row, column)) for column in figures)
            if not (labelled and len(texts) <= 2) and (has_figures or (len(texts) >= width and not labelled)):
                break
            lone = len(texts) == 1 and bool(filled(row[: margin + 1]))
            prose = len(texts[0].split()) >= 3 and (after_gap or (lone and margin in figures))
            if labelled or prose or (_FOOTNOTE.match(texts[0]) and (lone or after_gap)):
                end = place
    notes = [" ".join(texts) for _, row in tail[end:] if (texts := filled(row))]
    if notes:
        message = f"Skipped {counted(len(notes), 'row')} of notes below the table: {quoted(notes)}."
        safe = _NOTE.match(notes[0]) or _FOOTNOTE.match(notes[0])
        request.note("information" if safe else "warning", "notes", f"{message} With skipRows= given, they are kept.")
    last = next((texts for _, row in reversed(tail[:end]) if (texts := filled(row))), [""])
    if end > 1 and any(_TOTAL.match(text) for text in last[:2]) and any(map(_FIGURE.fullmatch, last)):
        message = (
            f"The last row ({quoted(last)}) looks like totals. It was kept, so a sum would count everything twice."
        )
        request.note("warning", "totals", f"{message} Leave it out with 'filter data' or take.")
    return end


def column_names(header: Sequence[str], width: int) -> list[str]:
    given = [re.sub(r"[ \t]*(?:\r\n|\r|\n)[ \t]*", " ", _cell(header, place)) for place in range(width)]
    taken, seen, names = set(given), set(), []
    for place, name in enumerate(given):
        if not name or name in seen:
            name = unique_name(name or f"Column {place + 1}", taken)
        taken.add(name)
        seen.add(name)
        names.append(name)
    return names
