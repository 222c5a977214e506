"""Opens a workbook of any format, and picks the sheet that holds the data."""

from __future__ import annotations

import re
import zipfile
from collections.abc import Sequence
from contextlib import ExitStack, suppress
from pathlib import Path

from gamma_lsp.model.code import literal
from gamma_lsp.model.problems import GammaError, quoted
from gamma_lsp.model.spelling import nearest
from gamma_lsp.model.work import current_work
from gamma_lsp.reading.cells.workbooks import ods, xlsx
from gamma_lsp.reading.cells.workbooks.binary import Binary
from gamma_lsp.reading.cells.workbooks.sheets import Book, Findings, Unreadable, first_rows, grid_of_sheet
from gamma_lsp.reading.frame.figures import FIGURE, filled
from gamma_lsp.reading.grid import Grid
from gamma_lsp.reading.request import Request

OLD_OFFICE = b"\xd0\xcf\x11\xe0"
_PEEKED_ROWS = 100
_MOST_PEEKED = 12
_FRONT = re.compile(
    r"(?i)\W*(?:cover|front|title|(?:table of )?contents?|toc|index|notes?|read ?me|info|about|intro|meta ?data"
    r"|guidance|definitions?|summary|inhalt|deckblatt|titel|erläuterung|impressum|sommaire|présentation|[ií]ndice"
    r"|portada|inhoud|toelichting|notas?\b|method|metodolog|legend|hinweis)"
)


def is_workbook(archive: zipfile.ZipFile) -> bool:
    names = {name.lower().replace("\\", "/") for name in archive.namelist()}
    return bool(xlsx.main_part(archive) or {ods.CONTENT, "xl/workbook.bin"} & names)


def _opened(path: Path, cleanup: ExitStack) -> Book:
    if _is_zip(path):
        archive = cleanup.enter_context(zipfile.ZipFile(path))
        if main := xlsx.main_part(archive):
            return xlsx.Xlsx(archive, main)
        if ods.CONTENT in archive.namelist():
            return ods.Ods(archive)
    return Binary(path)


def _is_zip(path: Path) -> bool:
    with path.open("rb") as file:
        return file.read(2) == b"PK"


def sheet_names(path: Path) -> Sequence[str]:
    with ExitStack() as cleanup, suppress(Unreadable, OSError, zipfile.BadZipFile):
        return _opened(path, cleanup).names if path.is_file() else []
    return []


def read_workbook(path: Path, request: Request) -> Grid:
    current_work().progress(request.title)
    try:
        book = _opened(path, request.cleanup)
        request.sheets = tuple(book.names)
        sheet = (
            _first_with_data(book, request) if request.options.sheet is None else _named(request.options.sheet, request)
        )
        request.about.append(f"sheet “{sheet}”")
        findings = Findings(request.options.area)
        return grid_of_sheet(book.rows(sheet, findings), findings, request)
    except Unreadable as error:
        raise request.error(str(error)) from error


def _named(wanted: str | int, request: Request) -> str:
    if str(wanted) in request.sheets:
        return str(wanted)
    if isinstance(wanted, int) and wanted <= len(request.sheets):
        return request.sheets[wanted - 1]
    raise _no_such_sheet(str(wanted), request)


def _no_such_sheet(wanted: str, request: Request) -> GammaError:
    meant = nearest(wanted, request.sheets)
    advice = f"Did you mean “{meant}”?" if meant else f"It has {quoted(request.sheets, 8) or 'none'}."
    choices = [meant] if meant else request.sheets[:3]
    return request.error(f"has no sheet “{wanted}”. {advice}", *(f"sheet={literal(name)}" for name in choices))


def _first_with_data(book: Book, request: Request) -> str:
    if not book.names:
        raise request.error("has no sheets. It may be a document of another kind.")
    if len(book.names) == 1:
        return book.names[0]
    covers, names = list[str](), sorted(book.names, key=lambda name: name in book.hidden)
    for name in names[:_MOST_PEEKED]:
        rows = [filled(row) for row in first_rows(book, name, _PEEKED_ROWS)]
        if len(rows) > 1 and not _is_cover(name, rows, book.names) and not (covers and name in book.hidden):
            break
        covers += [name] * (len(rows) > 1)
    else:
        name, covers = (covers or names)[0], []
    others = [each for each in book.names if each != name]
    passed = f", not {quoted(covers)}, which only introduces the data" if covers else ""
    message = (
        f"Read the sheet “{name}”{passed}. For {quoted(others, 5)}, type a dot after the file's name, or use sheet=."
    )
    choices = [*[each for each in others if each not in covers][:2], *covers[:1], name]
    request.note("information", "sheet", message, *(f"sheet={literal(each)}" for each in choices))
    return name


def _is_cover(name: str, rows: Sequence[Sequence[str]], sheets: Sequence[str]) -> bool:
    """Whether it is prose, or a list of the other sheets."""
    cells = [cell for row in rows for cell in row]
    words = [len(cell.split()) for cell in cells if not FIGURE.fullmatch(cell)]
    figure_rows = sum(sum(bool(FIGURE.fullmatch(cell)) for cell in row[1:]) > 0 for row in rows)
    if figure_rows * 2 > len(rows) - 1 and not (_FRONT.match(name) and sum(words) >= 3 * len(words)):
        return False
    is_prose = sum(words) >= 3 * len(words) and len(rows) < _PEEKED_ROWS
    is_lone = sum(len(row) == 1 for row in rows) * 4 >= len(rows) * 3
    others = [_key(each) for each in sheets if each != name and not each.isdigit()]
    listed = sum(any(_key(cell).startswith(other) for cell in cells) for other in others if other)
    return (
        bool(_FRONT.match(name))
        or (is_prose and is_lone)
        or (listed >= min(2, len(others) or 1) and len(rows) <= 3 * len(sheets) + 6)
    )


def _key(text: str) -> str:
    return re.sub(r"[\W_]", "", text.lower())
