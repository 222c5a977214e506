"""The rows of an .xlsx sheet.

An odd row is parsed as XML, and teaches what each column's cells look like. Rows like it are then taken apart by one
regular expression, and converted a column at a time.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from functools import cache, lru_cache, partial
from itertools import compress, count
from operator import add
from typing import NamedTuple
from xml.etree.ElementTree import Element

from gamma_lsp.reading.cells.raised import without_footnotes
from gamma_lsp.reading.cells.workbooks.formats import Format, number_texts, shown
from gamma_lsp.reading.cells.workbooks.parts import parsed
from gamma_lsp.reading.cells.workbooks.sheets import DAMAGED, Findings, Merge, Unreadable
from gamma_lsp.reading.grid import Batch, ByColumn, cell_name, place_of

_MOST_ROWS = 10_000_000
_MOST_PLACES = 400
"""A wider sheet is parsed as XML throughout."""
_ANY_ROW = r"(<row\b[^>]*/>|<row\b.*?</row>)"
_FORMULA = r"(?:<f\b[^>]*/>|<f\b[^>]*>[^<]*</f>)?"
_OPENING = re.compile(r'<c r="([A-Z]{1,3})[0-9]+"((?: s="([0-9]+)"| t="(\w+)")*)>')
_REFERENCE = re.compile(r"\$?([A-Za-z]{1,3})\$?([0-9]{1,8})")
_MERGE = re.compile(r"""<mergeCell\s[^>]*?ref=["']([A-Z]{1,3})([0-9]{1,8}):([A-Z]{1,3})([0-9]{1,8})""")
_RESULT = re.compile(r"</f><v>(?!0?<)")
_MOST_REMEMBERED = 20_000
_ENTITY = re.compile(r"&(?:#x([0-9a-fA-F]+)|#([0-9]+)|(\w+));")
_ENTITIES = {"amp": "&", "lt": "<", "gt": ">", "quot": '"', "apos": "'"}


class Shared(NamedTuple):
    texts: Sequence[str]
    raised: dict[str, str]
    """What was left out of some texts, by their number."""
    formats: dict[str, Format]
    is_1904: bool


class _Variant(NamedTuple):
    """One way in which a column's cells are written."""

    place: int
    type: str
    form: Format


def plain_text(written: str) -> str:
    def letter(found: re.Match[str]) -> str:
        return _ENTITIES[found[3]] if found[3] else chr(int(found[1], 16) if found[1] else int(found[2]))

    return _unescaped(_ENTITY.sub(letter, written) if "&" in written else written)


def _unescaped(text: str) -> str:
    return re.sub("_x([0-9A-Fa-f]{4})_", lambda found: chr(int(found[1], 16)), text) if "_x" in text else text


def _remembering(form: Format, starts_in_1904: bool) -> Callable[[str], str]:
    return lru_cache(_MOST_REMEMBERED)(lambda cell: cell and shown(cell, form, starts_in_1904))


def rich_text(item: Element) -> tuple[str, str]:
    runs = ([item] if item.find("t") is not None else []) + item.findall("r")
    return without_footnotes(
        (_unescaped(run.findtext("t", "")), run.find("rPr/vertAlign[@val='superscript']") is not None) for run in runs
    )


class SheetReader:
    def __init__(self, shared: Shared, findings: Findings) -> None:
        self._shared, self._findings, self._number = shared, findings, 0
        self._variants: dict[_Variant, set[str]] = {}
        """Each with the attributes that it has been seen with."""
        self._pattern, self._order, self._is_stale = re.compile(f"(){_ANY_ROW}", re.DOTALL), list[_Variant](), False
        self._shown = cache(partial(_remembering, starts_in_1904=shared.is_1904))
        self._zeros: list[tuple[int, int]] = []
        self._has_results = False
        self._calculated: set[int] = set()
        """The columns that have formulas."""

    def read(self, piece: str) -> Iterator[Batch]:
        if self._is_stale:
            self._compile()
        self._has_results = self._has_results or ("f" in piece and bool(_RESULT.search(piece)))
        parts, step, start = self._pattern.split(piece), self._pattern.groups + 1, 0
        numbers, *columns, odd_rows = (parts[group::step] for group in range(1, step))
        for end in [*compress(count(), odd_rows), len(odd_rows)]:
            if start < end:
                yield from self._usual_rows(numbers[start:end], [each[start:end] for each in columns])
            if end < len(odd_rows):
                yield from self._odd_row(odd_rows[end])
            start = end + 1
        for left, top, right, bottom in _MERGE.findall(piece) if not piece.endswith("</row>") else ():
            self._findings.merges.append(Merge(int(top), place_of(left), int(bottom), place_of(right)))

    def finish(self, awaits_calculation: bool) -> None:
        """Some programs give every formula the result 0, and ask the spreadsheet to work it out."""
        if awaits_calculation and self._zeros and not self._has_results:
            self._findings.add("uncalculated", *self._zeros[0], "0")

    def _gap_before(self, number: int) -> Iterator[Batch]:
        if number > _MOST_ROWS:
            raise Unreadable(DAMAGED)
        if number > self._number + 1:
            yield [()] * (number - self._number - 1)
        self._number = max(number, self._number + 1)

    def _odd_row(self, text: str) -> Iterator[Batch]:
        row = parsed(text)
        yield from self._gap_before(int(row.get("r") or self._number + 1))
        cells, place = {}, -1
        for cell in row.findall("c"):
            found = _REFERENCE.fullmatch(cell.get("r", ""))
            place = place_of(found[1]) if found else place + 1
            if value := self._value(cell, place):
                cells[place] = value
        yield [self._findings.row_of(self._number, cells)]
        for letters, attributes, style, kind in _OPENING.findall(text):
            form = self._shared.formats.get(style or "0", Format()) if kind in ("", "n") else Format()
            variant = _Variant(place_of(letters), kind or "n", form)
            is_learnt = variant.place < min(self._findings.width, _MOST_PLACES) and variant.type != "d"
            if is_learnt and attributes not in self._variants.setdefault(variant, set()):
                self._variants[variant].add(attributes)
                self._is_stale = True

    def _value(self, cell: Element, place: int) -> str:
        kind, value, findings, number = cell.get("t", "n"), cell.findtext("v") or "", self._findings, self._number
        if (inline := cell.find("is")) is not None:
            text, dropped = rich_text(inline)
            if dropped:
                findings.add("raised", number, place, dropped)
            return text
        if cell.find("f") is not None:
            self._is_stale |= bool(self._variants) and place not in self._calculated
            self._calculated.add(place)
            if not value and (kind != "str" or cell.find("v") is None):
                findings.add("uncalculated", number, place, "missing")
            self._zeros += [(number, place)] * (value == "0" and not self._zeros)
        if not value.strip():
            return ""
        form = self._shared.formats.get(cell.get("s", "0"), Format()) if kind == "n" else Format()
        if kind in ("str", "inlineStr", "d"):
            return _unescaped(value).removesuffix("Z" * (kind == "d"))
        return self._converted(_Variant(place, kind, form), [value.strip()], number)[0]

    def _compile(self) -> None:
        self._order, self._is_stale = sorted(self._variants), False
        columns = []
        for place in range(max(each.place for each in self._order) + 1):
            ways = [self._way(each) for each in self._order if each.place == place]
            columns.append(f'(?:<c r="{cell_name(0, place)[:-1]}[0-9]++"(?:{"|".join([*ways, "[^>]*/>"])})|)')
        ending = "(?:</row>|(?:<c [^>]*/>)++</row>)"
        self._pattern = re.compile(rf'<row r="([0-9]++)"[^>]*+>{"".join(columns)}{ending}|{_ANY_ROW}', re.DOTALL)

    def _way(self, variant: _Variant) -> str:
        attributes = "|".join(self._variants[variant])
        if variant.type == "inlineStr":
            return f'(?:{attributes})><is><t(?: xml:space="preserve")?>([^<]*+)</t></is></c>'
        formula = _FORMULA if variant.place in self._calculated else ""
        return f"(?:{attributes})>{formula}<v>([^<]{'*' if variant.type == 'str' else '+'}+)</v></c>"

    def _usual_rows(self, numbers: Sequence[str], found: Sequence[list[str]]) -> Iterator[Batch]:
        """`found` has each variant's cells, with None where a row has no such cell."""
        start, has_gaps = 0, int(numbers[-1]) - int(numbers[0]) != len(numbers) - 1
        gaps = [n for n in range(1, len(numbers)) if int(numbers[n]) != int(numbers[n - 1]) + 1] if has_gaps else []
        for end in [*gaps, len(numbers)]:
            yield from self._gap_before(int(numbers[start]))
            columns: list[Sequence[str]] = [[""] * (end - start)] * self._findings.width
            seen = set()
            for variant, whole in zip(self._order, found, strict=True):
                if any(cells := whole[start:end]):
                    texts = self._converted(
                        variant, cells if all(cells) else [each or "" for each in cells], self._number
                    )
                    columns[variant.place] = (
                        list(map(add, columns[variant.place], texts)) if variant.place in seen else texts
                    )
                    seen.add(variant.place)
            yield ByColumn(columns)
            self._number, start = self._number + end - start - 1, end

    def _converted(self, variant: _Variant, cells: Sequence[str], number: int) -> Sequence[str]:
        """`cells` start in the row of that number. An empty one stays empty."""
        (place, kind, form), findings, shared = variant, self._findings, self._shared
        if kind == "s":
            for offset, cell in (
                enumerate(cells) if shared.raised and not shared.raised.keys().isdisjoint(cells) else ()
            ):
                if cell in shared.raised:
                    findings.add("raised", number + offset, place, shared.raised[cell])
            if all(cells):
                return list(map(shared.texts.__getitem__, map(int, cells)))
            return [cell and shared.texts[int(cell)] for cell in cells]
        if kind in ("str", "inlineStr"):
            return list(map(plain_text, cells)) if re.search("&|_x", "".join(cells)) else cells
        if kind == "b":
            return [cell and ("false" if cell in ("0", "false") else "true") for cell in cells]
        first = next(offset for offset, cell in enumerate(cells) if cell)
        if kind == "e":
            findings.add("error", number + first, place, cells[first], sum(map(bool, cells)))
            return [""] * len(cells)
        if form.kind not in ("plain", "percent"):
            return list(map(self._shown(form), cells))
        if form.kind == "percent":
            findings.add_percentage(number + first, place, float(cells[first]))
        cells = number_texts(cells)
        if place not in findings.fractions and "." in "".join(cells):
            findings.fractions.add(place)
        return cells
