"""OpenDocument spreadsheets."""

from __future__ import annotations

import re
import zipfile
from collections.abc import Iterator
from xml.etree.ElementTree import Element, iterparse

from gamma_lsp.model.work import current_work
from gamma_lsp.reading.cells.raised import without_footnotes
from gamma_lsp.reading.cells.workbooks.formats import clock, number_text
from gamma_lsp.reading.cells.workbooks.parts import expecting_damage, local, pieces
from gamma_lsp.reading.cells.workbooks.sheets import Findings, Merge, Unreadable
from gamma_lsp.reading.cells.workbooks.xlsx_rows import plain_text
from gamma_lsp.reading.grid import Batch
from gamma_lsp.reading.request import MAX_COLUMNS

CONTENT = "content.xml"
_MOST_REPEATED = 50_000_000
_MOST_EMPTY_ROWS = 1 << 21
_SHEET = re.compile(r"<table(\s[^>]*)>")
_HIDING_STYLE = re.compile(r"""<style\s[^>]*?:name="([^"]*)"[^>]*>\s*<table-properties[^>]*:display="false\"""")
_DURATION = re.compile(r"(-?)P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")


class Ods:
    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._archive = archive
        self.names: list[str] = []
        self.hidden: list[str] = []
        hiding: set[str] = set()
        with expecting_damage():
            for piece in pieces(archive, CONTENT, "table-row"):
                hiding.update(_HIDING_STYLE.findall(piece) if "table-properties" in piece else ())
                for attributes in _SHEET.findall(piece):
                    given = {name: text for name, _, text in re.findall(r"""([\w-]+)=(["'])(.*?)\2""", attributes)}
                    self.names.append(plain_text(given.get("name", "")))
                    self.hidden += self.names[-1:] * (given.get("style-name") in hiding)

    def rows(self, name: str, findings: Findings) -> Iterator[Batch]:
        wanted, sheet, number, empty, repeated = self.names.index(name), -1, 0, 0, 0
        raised: set[str] = set()
        parents: list[Element] = []
        with expecting_damage(), self._archive.open(CONTENT) as part:
            for event, element in iterparse(part, ("start", "end")):
                tag = local(element.tag)
                if event == "start":
                    parents.append(element)
                    sheet += tag == "table"
                    continue
                parents.pop()
                if tag == "style" and any(
                    _given(each).get("text-position", "0")[0] in "s123456789" for each in element
                ):
                    raised.update([_given(element).get("name", "")] * (not _is_lowered(element)))
                elif tag == "table" and sheet == wanted:
                    return
                elif tag == "table-row":
                    current_work().check()
                    if sheet == wanted:
                        count = int(_given(element).get("number-rows-repeated", 1))
                        row = findings.row_of(number + 1, _cells(element, number + 1, raised, findings))
                        number, repeated = number + count, repeated + len(row) * (count - 1)
                        if repeated > _MOST_REPEATED:
                            raise Unreadable(f"repeats over {_MOST_REPEATED:,} cells.")
                        if row:
                            yield [*[()] * min(empty, _MOST_EMPTY_ROWS), *[row] * count]
                        empty = 0 if row else empty + count
                    parents[-1].remove(element)


def _given(element: Element) -> dict[str, str]:
    return {local(name): value for name, value in element.attrib.items()}


def _is_lowered(style: Element) -> bool:
    return any(_given(each).get("text-position", "").startswith("sub") for each in style)


def _cells(row: Element, number: int, raised: set[str], findings: Findings) -> dict[int, str]:
    cells, place = dict[int, str](), 0
    for cell in row:
        given = _given(cell)
        count = int(given.get("number-columns-repeated", 1))
        down, across = (int(given.get(f"number-{each}-spanned", 1)) for each in ("rows", "columns"))
        if down > 1 or across > 1:
            findings.merges.append(Merge(number, place, number + down - 1, place + min(across, MAX_COLUMNS) - 1))
        if local(cell.tag) == "table-cell" and (text := _value(cell, given, (number, place), raised, findings)):
            cells.update(dict.fromkeys(range(place, min(place + count, MAX_COLUMNS + 1)), text))
        place += count
    return cells


def _value(cell: Element, given: dict[str, str], at: tuple[int, int], raised: set[str], findings: Findings) -> str:
    parts = [part for each in cell if local(each.tag) == "p" for part in (("\n", False), *_parts(each, raised, False))]
    text, dropped = without_footnotes(parts[1:])
    kind = given.get("value-type")
    if kind == "error" or ("formula" in given and re.fullmatch(r"#[A-Z/0!?]+|Err:\d+", text)):
        findings.add("error", *at, text)
        return ""
    if "formula" in given and not (kind or parts):
        findings.add("uncalculated", *at, "missing")
    if "value" in given and kind != "string":
        if kind == "percentage":
            findings.add_percentage(*at, float(given["value"]))
        plain = number_text(given["value"])
        findings.fractions.update([at[1]] * ("." in plain))
        return text if re.fullmatch("0[0-9][-0-9 ]*", text) and plain.isdigit() else plain
    if found := _DURATION.fullmatch(given.get("time-value", "")):
        days, hours, minutes, seconds = (float(each or 0) for each in found.groups()[1:])
        return found[1] + clock(round((((days * 24 + hours) * 60 + minutes) * 60 + seconds) * 1000), hour_digits=2)
    if dropped:
        findings.add("raised", *at, dropped)
    return given.get("date-value") or given.get("boolean-value") or given.get("string-value") or text


def _parts(element: Element, raised: set[str], is_raised: bool) -> Iterator[tuple[str, bool]]:
    tag, given = local(element.tag), _given(element)
    is_raised = is_raised or given.get("style-name") in raised
    spaces = {"s": " " * min(int(given.get("c", 1)), 1000), "tab": "\t", "line-break": "\n"}
    yield spaces.get(tag, element.text or ""), is_raised
    for child in element:
        yield from _parts(child, raised, is_raised) if local(child.tag) != "annotation" else ()
        yield child.tail or "", is_raised
