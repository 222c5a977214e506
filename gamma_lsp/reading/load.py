"""Takes a file through the stages, by what it holds rather than by its name."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from gamma_lsp.model.problems import GammaError, counted
from gamma_lsp.model.work import current_work
from gamma_lsp.reading.cells import delimited, html, surveys
from gamma_lsp.reading.cells.json_lines import Lines, TooIrregular
from gamma_lsp.reading.cells.json_records import read_json
from gamma_lsp.reading.cells.parquet import read_parquet
from gamma_lsp.reading.cells.workbooks.choosing import OLD_OFFICE, is_workbook, read_workbook
from gamma_lsp.reading.cells.workbooks.sheets import cut_to
from gamma_lsp.reading.containers import archives, encoding
from gamma_lsp.reading.disk import PAGE_ENDINGS, fingerprint, unreadable
from gamma_lsp.reading.frame.names import note_names
from gamma_lsp.reading.frame.table import framed
from gamma_lsp.reading.grid import Grid
from gamma_lsp.reading.request import Request
from gamma_lsp.reading.types.body import Body
from gamma_lsp.reading.types.loader import load_typed
from gamma_lsp.reading.types.totals import note_totals
from gamma_lsp.tables.plan import Scan

_NOT_TABLES = {
    b"%PDF-": "is a PDF, not a table",
    b"\x89PNG": "is a picture. Load it with image.load",
    b"\xff\xd8\xff": "is a picture. Load it with image.load",
    b"SQLite format 3": "is a database. Name it as a source in gamma.toml",
    b"version https://git-lfs": "is only a Git LFS pointer. Fetch the real file with: git lfs pull",
    **dict.fromkeys((b"\xfd7zXZ", b"7z\xbc\xaf", b"\x28\xb5\x2f\xfd", b"Rar!\x1a"), "is compressed. Unpack it first"),
}
_OLDEST_EXCEL = re.compile(rb"\x09[\x00\x02\x04\x08][\x04\x06\x08\x10]\x00")
_JSON_START = re.compile(r'\s*(?:\[\s*[\[{\]]|\{\s*["}])')


def read_table(request: Request) -> Scan:
    import duckdb

    path = request.file.path
    before = fingerprint(path)
    try:
        with request.cleanup:
            scan = _read(path, request)
    except OSError as error:
        raise unreadable(request.file, error) from None
    except RecursionError:
        raise request.error("is nested too deeply.") from None
    except (duckdb.InvalidInputException, duckdb.IOException) as error:
        if isinstance(error, duckdb.IOException):
            current_work().may_pass()
        reason = "it is locked, or has changed" if request.file.is_private else str(error).splitlines()[0]
        raise request.error(f"cannot be read: {reason}.") from None
    except GammaError:
        if fingerprint(path) == before:
            raise
    if fingerprint(path) != before:
        raise request.error("changed while it was being read. It is still being written.")
    request.about.append(f"types from all {counted(scan.rows or 0, 'row')}")
    return scan


def _read(path: Path, request: Request, ending: str | None = None) -> Scan:
    """`ending` is given for a file that came out of another."""
    with path.open("rb") as file:
        head = file.read(4096)
    for mark, complaint in _NOT_TABLES.items():
        if head.startswith(mark):
            raise request.error(f"{complaint}.")
    archive = archives.opened(path, request) if head.startswith((b"PK\x03\x04", b"PK\x05\x06")) else None
    is_book = is_workbook(archive) if archive else head.startswith(OLD_OFFICE) or bool(_OLDEST_EXCEL.match(head))
    if (archive and not is_book) or head.startswith(b"\x1f\x8b"):
        if ending is not None:
            raise request.error("is compressed more than once. Unpack it first.")
        inner, ending = archives.unpacked(path, archive, request)
        return _read(inner, request, ending)
    if request.options.file is not None and ending is None:
        raise request.error("is not an archive, so it has no files in it. Leave file= out.")
    if is_book:
        return _from_grid(read_workbook(path, request), request)
    if request.options.sheet is not None:
        raise request.error("is not a workbook, so it has no sheets. Leave sheet= out.")
    ending = request.file.ending if ending is None else ending
    if ending == ".parquet" or (head.startswith(b"PAR1") and not head[:64].isascii()) or head.startswith(b"PAR1\x15"):
        return read_parquet(path, request)
    if head and (kind := surveys.kind_of(head, ending)):
        return _from_grid(surveys.read_survey(path, kind, request), request)
    return _from_text(path, head, ending, request)


def _from_text(path: Path, head: bytes, ending: str, request: Request) -> Scan:
    start = head.decode(encoding.declared(head) or "utf-8-sig", "ignore")
    is_guessed = not request.options.separator
    if ending in (".json", ".jsonl", ".ndjson") or (_JSON_START.match(start) and is_guessed):
        return _decoded(path, request, _from_json)
    if is_guessed and (html.is_markup(start) or ending in PAGE_ENDINGS):
        request.file = replace(request.file, charset=html.charset_of(head) or request.file.charset)
        return _decoded(path, request, _from_page)
    if ending in (".xlsx", ".xlsm", ".xlsb", ".ods") and not re.search(r"[,;\t].*[\r\n]", start):
        raise request.error("is not a workbook, whatever its name says. It may still be being written.")
    return _decoded(path, request, _from_delimited)


def _decoded(path: Path, request: Request, read: Callable[[Path, Request], Scan]) -> Scan:
    """Most files are UTF-8, and reading one shows whether it is, which saves a pass."""
    import duckdb

    if encoding.seems_utf8(path, request):
        with request.attempt(UnicodeDecodeError, duckdb.InvalidInputException):
            request.about.append("UTF-8")
            return read(path, request)
    return read(encoding.as_utf8(path, request), request)


def _from_delimited(path: Path, request: Request) -> Scan:
    return _from_grid(delimited.grid_of(encoding.with_line_feeds(path, request), request), request)


def _from_page(path: Path, request: Request) -> Scan:
    return _from_grid(html.read_page(path, request), request)


def _from_json(path: Path, request: Request) -> Scan:
    import duckdb

    with path.open("rb") as file:
        has_lines = file.readline(1 << 22).rstrip().endswith(b"}") and bool(file.read(100).strip())
    if has_lines:
        with request.attempt(
            TooIrregular, duckdb.InvalidInputException, duckdb.ConversionException, duckdb.BinderException
        ):
            lines = Lines(path, request)
            lines.check(scan := _from_body(lines.body(), request))
            request.about.append("JSON Lines")
            return scan
    return _from_grid(read_json(path, request), request)


def _from_grid(grid: Grid, request: Request) -> Scan:
    if (area := request.options.area) and grid.header is None:
        grid = replace(
            grid,
            path=cut_to(area, grid, request),
            separator=",",
            start=0,
            first=area.top + 1,
            unit="row",
            is_sheet=True,
        )
    return _from_body(framed(grid, request), request)


def _from_body(body: Body, request: Request) -> Scan:
    scan = load_typed(body, request)
    note_names(body.header, body.names, scan.columns, request, dropped=body.footer is not None)
    note_totals(scan, body.footer, request)
    return scan
