"""The parts of an .xlsx workbook: its list of sheets, its number formats and its texts.

Libraries that are fast enough leave out formats and raised letters, and hold a sheet in memory as a full rectangle.
"""

from __future__ import annotations

import posixpath
import re
import zipfile
from collections.abc import Iterator
from functools import cached_property
from xml.etree.ElementTree import Element, fromstring

from gamma_lsp.reading.cells.workbooks.formats import BUILT_IN, Format, format_of
from gamma_lsp.reading.cells.workbooks.parts import expecting_damage, local, named, parsed, pieces
from gamma_lsp.reading.cells.workbooks.sheets import Findings
from gamma_lsp.reading.cells.workbooks.xlsx_rows import Shared, SheetReader, plain_text, rich_text
from gamma_lsp.reading.grid import Batch

_STRING = re.compile(r'<si><t(?: xml:space="preserve")?>([^<]*)</t></si>|(<si\b[^>]*/>|<si\b.*?</si>)', re.DOTALL)


def main_part(archive: zipfile.ZipFile) -> str | None:
    found = [name for name in archive.namelist() if re.fullmatch(r"(?i)/?(?:xl[/\\])?workbook\d*\.xml", name)]
    return found[0] if found else None


class Xlsx:
    def __init__(self, archive: zipfile.ZipFile, main: str) -> None:
        self._archive = archive
        self._parts = {name.replace("\\", "/").lstrip("/").lower(): name for name in archive.namelist()}
        self._folder, file = posixpath.split(main.replace("\\", "/").lstrip("/"))
        with expecting_damage():
            root = fromstring(archive.read(main))
            links = named(fromstring(archive.read(self._part(f"_rels/{file}.rels"))), "Relationship")
            self._links = {
                each.get("Id"): (each.get("Type", "").rpartition("/")[2], each.get("Target", "")) for each in links
            }
            sheets = [(each, self._links.get(_attribute(each, "id"), ("", ""))) for each in named(root, "sheet")]
        self._sheets = {each.get("name", ""): target for each, (kind, target) in sheets if kind == "worksheet"}
        self.names = list(self._sheets)
        self.hidden = [each.get("name", "") for each, _ in sheets if each.get("state", "visible") != "visible"]
        self._is_1904 = any(each.get("date1904") in ("1", "true") for each in named(root, "workbookPr"))
        self._awaits_calculation = any(each.get("fullCalcOnLoad") in ("1", "true") for each in named(root, "calcPr"))

    def rows(self, name: str, findings: Findings) -> Iterator[Batch]:
        with expecting_damage():
            reader = SheetReader(self._shared, findings)
            for piece in pieces(self._archive, self._part(self._sheets[name]), "row"):
                yield from reader.read(piece)
            reader.finish(self._awaits_calculation)

    def _part(self, target: str) -> str:
        """Some programs say where a part usually is, rather than where they put it."""
        target = target.replace("\\", "/").lower()
        path = posixpath.normpath(posixpath.join(self._folder.lower(), target)).lstrip("/")
        return self._parts.get(path) or self._parts.get(path.removeprefix("xl/")) or self._parts[target]

    def _linked(self, kind: str) -> str | None:
        try:
            return self._part(next((target for found, target in self._links.values() if found == kind), f"{kind}.xml"))
        except KeyError:
            return None

    @cached_property
    def _shared(self) -> Shared:
        texts, raised = list[str](), dict[str, str]()
        for piece in pieces(self._archive, part, "si") if (part := self._linked("sharedStrings")) else ():
            has_escapes = "&" in piece or "_x" in piece
            for plain, rich in _STRING.findall(piece):
                if rich:
                    plain, dropped = rich_text(parsed(rich))
                    raised.update({str(len(texts)): dropped} if dropped else {})
                texts.append(plain_text(plain) if has_escapes and not rich else plain)
        return Shared(texts, raised, self._formats(), self._is_1904)

    def _formats(self) -> dict[str, Format]:
        if not (part := self._linked("styles")):
            return {}
        root = fromstring(self._archive.read(part))
        own = [each for group in named(root, "numFmts") for each in group]
        codes = {str(number): code for number, code in BUILT_IN.items()}
        codes |= {each.get("numFmtId", ""): each.get("formatCode", "") for each in own}
        styles = [each for group in named(root, "cellXfs") for each in group]
        return {str(place): format_of(codes.get(each.get("numFmtId", ""), "")) for place, each in enumerate(styles)}


def _attribute(element: Element, name: str) -> str | None:
    return next((value for key, value in element.attrib.items() if local(key) == name), None)
