"""The `table` library: `table.load` and its options."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path, PurePosixPath
from typing import Any

from gamma_lsp.libraries.access.addresses import Address, is_url
from gamma_lsp.libraries.access.causes import without_quotations
from gamma_lsp.libraries.arguments import whole
from gamma_lsp.libraries.locating import locate, path_parameter
from gamma_lsp.libraries.services import services
from gamma_lsp.model.cells import cell_text
from gamma_lsp.model.members import Library, Member, Parameter, Provider, Site
from gamma_lsp.model.problems import Fix, GammaError, Problem, not_found, quoted
from gamma_lsp.model.spelling import nearest
from gamma_lsp.model.types import ANY, BOOL, CELL, NUMBER, TEXT, SeriesType
from gamma_lsp.model.values import Series, Table, type_of
from gamma_lsp.model.work import current_work
from gamma_lsp.reading.containers.archives import SeveralFiles, file_names
from gamma_lsp.reading.disk import PAGE_ENDINGS, TABLE_ENDINGS, File, check_readable
from gamma_lsp.reading.grid import parse_area
from gamma_lsp.reading.request import Options, Request
from gamma_lsp.tables.table import PlanTable


def _one_of(*texts: str) -> Callable[[Mapping[str, Any]], Iterable[str]]:
    return lambda _: texts


OPTIONS = (
    Parameter("sheet", CELL, '""', None),
    Parameter("separator", TEXT, '";"', None, _one_of(",", ";", "\t", "|")),
    Parameter(
        "encoding", TEXT, '"cp1252"', None, _one_of("utf-8", "utf-16", "cp1252", "cp1250", "cp1251", "mac_roman")
    ),
    Parameter("skipRows", NUMBER, "1", None),
    Parameter("header", BOOL, "false", None),
    Parameter("decimal", TEXT, '","', None, _one_of(".", ",")),
    Parameter("dates", TEXT, '"dmy"', None, _one_of("dmy", "mdy", "ymd")),
    Parameter("missing", SeriesType(CELL), '["n.a."]', None),
    Parameter("text", SeriesType(TEXT), "[]", None),
    Parameter("headerRows", NUMBER, "2", None),
    Parameter("skipFooter", NUMBER, "1", None),
    Parameter("table", NUMBER, "2", None),
    Parameter("file", TEXT, '""', None),
    Parameter("footnotes", BOOL, "true", None),
    Parameter("range", TEXT, '"A1:D20"', None),
)


def table_library(folder: Path) -> Library:
    library = Library("table")

    def sheets(arguments: Mapping[str, Any]) -> Iterable[str]:
        from gamma_lsp.reading.cells.workbooks.choosing import sheet_names

        return sheet_names(locate(folder, str(arguments.get("path", ""))).path)

    def packed(arguments: Mapping[str, Any]) -> Iterable[str]:
        return file_names(locate(folder, str(arguments.get("path", ""))).path)

    suggestions = {"sheet": sheets, "file": packed}

    @library.member(
        "load",
        None,
        path_parameter(folder, TABLE_ENDINGS + PAGE_ENDINGS),
        *(replace(each, suggest=suggestions.get(each.name, each.suggest)) for each in OPTIONS),
    )
    def load(_: object, path: str, *options: Any) -> Table | Archive:
        """Reads a table from a file or a web address. Every guess is reported, and an option overrides it."""
        if is_url(path):
            _await_typing(path)
            return load_url(Address.literal(path), options_from(*options))
        return load_table(locate(folder, path), options_from(*options))

    @library.member("create", None, Parameter("data", ANY, fallback="[1, 2, 3]"))
    def create(_: object, data: Any) -> Table:
        """A table to show, from a table, a list or a series. Its member “set” gives it a title."""
        from gamma_lsp.libraries.table import created

        return created.create(data)

    return library


def _await_typing(url: str) -> None:
    """An address that is being typed is fetched only if it ends as a file's name does."""
    shared = services()

    def is_unfinished() -> bool:
        return shared.typing == url and not url.lower().removesuffix(".gz").endswith(TABLE_ENDINGS)

    current_work().watch(is_unfinished)
    if is_unfinished():
        raise GammaError(
            "This address is fetched once you leave it or save the script.",
            "unfinished-address",
            severity="information",
        )


def load_url(address: Address, options: Options) -> Table | Archive:
    from gamma_lsp.libraries.remote.web import download

    return load_table(download(address), options)


def options_from(
    sheet: Any,
    separator: str | None,
    encoding: str | None,
    skip_rows: float | None,
    header: bool | None,
    decimal: str | None,
    dates: str | None,
    missing: Series | None,
    text: Series | None,
    header_rows: float | None,
    skip_footer: float | None,
    table: float | None,
    file: str | None,
    footnotes: bool | None,
    cells: str | None,
) -> Options:
    separator = {"tab": "\t", "\\t": "\t"}.get(separator or "", separator)
    if separator is not None and (len(separator) != 1 or separator in '"\r\n\0'):
        raise GammaError('“separator” should be one character, such as ";" or "\\t".', "load-option")
    if decimal not in (None, ".", ","):
        raise GammaError('“decimal” should be "." or ",".', "load-option")
    if dates not in (None, "dmy", "mdy", "ymd"):
        raise GammaError('“dates” should be "dmy" (day first), "mdy" (month first) or "ymd".', "load-option")
    try:
        b"text".decode("utf-8" if encoding is None else encoding, "ignore")
    except (LookupError, ValueError):
        raise GammaError(
            f'“{encoding}” is not an encoding. Try "utf-8", "utf-16" or "cp1252".', "load-option"
        ) from None
    area = None if cells is None else parse_area(cells)
    if cells is not None and area is None:
        raise GammaError('“range” should be two corners, such as "B4:H60", or "B4:H" for all rows on.', "load-option")
    if header is False and header_rows:
        raise GammaError("With header=false there are no header rows. Leave one of the two out.", "load-option")
    marks = () if missing is None else missing.whole()[1]
    return Options(
        sheet if sheet is None or isinstance(sheet, str) else whole(sheet, "sheet", 1),
        separator,
        encoding,
        None if skip_rows is None else whole(skip_rows, "skipRows", most=1_000_000),
        False if header_rows == 0 else header,
        decimal,
        dates,
        None if missing is None else tuple(cell_text(mark).strip() for mark in marks),
        () if text is None else tuple(map(cell_text, text.whole()[1])),
        tuple(mark for mark in marks if type_of(mark) is NUMBER),
        header_rows=None if header_rows is None else whole(header_rows, "headerRows", most=10) or None,
        skip_footer=None if skip_footer is None else whole(skip_footer, "skipFooter", most=100_000),
        table=None if table is None else whole(table, "table", 1, 10_000),
        file=file,
        footnotes=bool(footnotes),
        area=area,
    )


class Archive(Provider):
    """Its files are its members."""

    def __init__(self, file: File, options: Options, several: SeveralFiles) -> None:
        self._file, self._options, self._several = file, options, several

    def __str__(self) -> str:
        return f"archive of {quoted(self._several.names)}"

    def members(self) -> Iterable[Member]:
        return (Member(name, f"The table in {name}.", partial(self._load, name)) for name in self._several.names)

    def find(self, name: str, site: Site) -> Member | None:
        alike = [each for each in self.members() if name in (each.name, PurePosixPath(each.name).stem)]
        return next((each for each in alike if each.name == name or len(alike) == 1), None)

    def explain(self, name: str, site: Site) -> GammaError:
        return not_found(self._several.problem.message, "unknown-member", nearest(name, self._several.names))

    def _load(self, name: str, _: object) -> Table | Archive:
        return load_table(self._file, replace(self._options, file=name))


def load_table(file: File, options: Options) -> Table | Archive:
    try:
        table, notes = read_once(file, options)
    except SeveralFiles as several:
        if not several.names:
            raise
        current_work().note(replace(several.problem, code="load-archive", severity="information"))
        return Archive(file, options, several)
    for note in notes:
        current_work().note(note)
    return table


def read_once(file: File, options: Options) -> tuple[Table, list[Problem]]:
    """Load a file once, however many scripts and spellings ask for it."""

    def read() -> tuple[Request, Table]:
        check_readable(file)
        from gamma_lsp.reading.load import read_table

        request = Request(file, options, services().store)
        scan = read_table(request)
        services().executor.foresight.will_query(scan)
        if file.may_echo:
            request.notes = [without_quotations(note, {file.title, *scan.columns.names}) for note in request.notes]
        sheets = tuple(map(sheet_member, request.sheets)) if len(request.sheets) > 1 and options.sheet is None else ()
        about = f"Read from {request.name}: {', '.join(request.about)}."
        return request, PlanTable(scan, services().executor, (about, *(note.message for note in request.notes)), sheets)

    def sheet_member(sheet: str) -> Member:
        return Member(sheet, f"The sheet “{sheet}”.", lambda _: load_table(file, replace(options, sheet=sheet)))

    def with_path(fixes: Iterable[Fix]) -> tuple[Fix, ...]:
        return tuple(replace(fix, path="" if file.is_private else str(file.path)) for fix in fixes)

    try:
        request, table = current_work().shared((file.path, file.title, options), read)
    except GammaError as error:
        problem = without_quotations(error.problem, {file.title}) if file.may_echo else error.problem
        error.problem = replace(problem, fixes=with_path(problem.fixes))
        raise
    return table, [replace(note, fixes=with_path(note.fixes)) for note in request.notes]
