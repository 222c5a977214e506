"""The tables of a web page. Many a download that is called .xls is one."""

from __future__ import annotations

import re
from dataclasses import dataclass, field, replace
from html.parser import HTMLParser
from pathlib import Path

from gamma_lsp.model.problems import counted, quoted
from gamma_lsp.model.work import current_work
from gamma_lsp.reading.cells.raised import without_footnotes
from gamma_lsp.reading.cells.workbooks.sheets import Findings, Merge, grid_of_sheet
from gamma_lsp.reading.frame.figures import filled
from gamma_lsp.reading.grid import Grid, in_batches
from gamma_lsp.reading.request import MAX_COLUMNS, Request

MAX_PAGE = 300_000_000
"""In bytes. Its tables are held in memory."""
_MOST_SPANNED = 20_000_000
_START = re.compile(
    r"(?is)\s*<(?:!doctype|\?xml|!--|(?:html|head|body|meta|table|style|title|div|link|h[1-6]|p|center|font)\b)"
)
_CHARSET = re.compile(rb"(?i)<(?:meta|\?xml)[^>]*(?:charset|encoding)=[\"']?([-\w]+)")
_UNSEEN = re.compile(r"display\s*:\s*none|visibility\s*:\s*hidden")
_WITHIN_CELLS = ("span", "div", "p", "a", "b", "i", "small", "sup")
_APART = ("br", "p", "div", "li")
_SPREADSHEET_ML = {"row": "tr", "cell": "td"}
"""Excel's XML of 2003 has the same structure."""


def is_markup(start: str) -> bool:
    return bool(_START.match(start))


def charset_of(head: bytes) -> str | None:
    found = _CHARSET.search(head)
    return found[1].decode() if found else None


@dataclass
class _Table:
    rows: list[list[str]] = field(default_factory=list)
    findings: Findings = field(default_factory=Findings)
    header_rows: int = 0
    has_tables: bool = False
    is_in_row: bool = False
    taken: dict[int, int] = field(default_factory=dict)
    """For a column, the last row that a cell above reaches into."""
    cell: list[tuple[str, bool]] | None = None
    size: tuple[int, int] = (1, 1)
    is_heading: bool = True
    """Whether every cell so far is marked as a heading."""

    def start_row(self) -> None:
        self.end_cell()
        self.header_rows = len(self.rows) if self.is_heading else self.header_rows
        self.rows.append([])
        self.is_in_row = True

    def end_cell(self) -> None:
        if self.cell is None:
            return
        row, number, (down, across) = self.rows[-1], len(self.rows), self.size
        while self.taken.get(len(row), 0) >= number:
            row.append("")
        text, dropped = without_footnotes(self.cell)
        if dropped:
            self.findings.add("raised", number, len(row), dropped)
        if self.size != (1, 1):
            self.findings.merges.append(Merge(number, len(row), number + down - 1, len(row) + across - 1))
            self.taken.update(dict.fromkeys(range(len(row), len(row) + across), number + down - 1))
        row += [re.sub(r"[ \t\r\n]+", " ", text).strip(), *[""] * (across - 1)]
        self.cell = None


class _Parser(HTMLParser):
    def __init__(self, request: Request) -> None:
        super().__init__()
        self.tables: list[_Table] = []
        self._open: list[_Table] = []
        self._request, self._raised, self._spanned = request, 0, 0
        self._unseen: list[str] = []

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        tag, given = _SPREADSHEET_ML.get(tag, tag), {name.removeprefix("ss:"): value or "" for name, value in attrs}
        if self._unseen and tag not in ("tr", "td", "th"):
            self._unseen += [tag] * (tag == self._unseen[0])
        elif tag == "table":
            for outer in self._open[-1:]:
                outer.has_tables = True
            self._open.append(table := _Table())
            self.tables.append(table)
        elif tag in ("script", "style", "comment") or (tag in _WITHIN_CELLS and self._is_hidden(given)):
            self._unseen = [tag]
        elif self._open:
            self._in_table(self._open[-1], tag, given)

    def _is_hidden(self, given: dict[str, str]) -> bool:
        """Such as a key to sort by, before the number that is shown."""
        is_hidden = "hidden" in given or "sortkey" in given.get("class", "") or _UNSEEN.search(given.get("style", ""))
        return bool(is_hidden and self._open and self._open[-1].cell is not None)

    def _in_table(self, table: _Table, tag: str, given: dict[str, str]) -> None:
        def number(name: str, default: int) -> int:
            text = given.get(name, "").strip()
            return min(int(text), MAX_COLUMNS) if re.fullmatch("[0-9]{1,9}", text) else default

        if tag == "tr":
            table.start_row()
        elif tag in ("td", "th"):
            table.end_cell()
            if not table.is_in_row:
                table.start_row()
            table.rows[-1] += [""] * (number("index", 0) - 1 - len(table.rows[-1]))
            table.size = (
                number("rowspan", 0) or number("mergedown", 0) + 1,
                number("colspan", 0) or number("mergeacross", 0) + 1,
            )
            table.cell, self._raised, self._unseen = [], 0, []
            table.is_heading &= tag == "th" or not (table.rows[-1] or table.rows[1:] or table.taken)
            self._spanned += table.size[0] * table.size[1] - 1 + len(table.rows[-1]) * ("index" in given)
            if self._spanned > _MOST_SPANNED:
                raise self._request.error(f"has cells that span over {_MOST_SPANNED:,} others.")
        elif tag == "sup":
            self._raised += 1
        elif tag in _APART:
            self.handle_data(" ")

    def handle_endtag(self, tag: str) -> None:
        tag = _SPREADSHEET_ML.get(tag, tag)
        if self._unseen and tag == self._unseen[-1]:
            self._unseen.pop()
        elif tag == "sup":
            self._raised = max(self._raised - 1, 0)
        elif self._open and tag in ("table", "thead", "tbody", "tr", "td", "th"):
            self._unseen = []
            self._open[-1].is_in_row &= tag in ("td", "th")
            (self._open.pop() if tag == "table" else self._open[-1]).end_cell()

    def handle_data(self, data: str) -> None:
        cell = self._open[-1].cell if self._open and not self._unseen else None
        if cell and cell[-1][1] and self._raised:
            cell[-1] = (cell[-1][0] + data, True)
        elif cell is not None:
            cell.append((data, self._raised > 0))


def read_page(path: Path, request: Request) -> Grid:
    """`path` is in UTF-8. Afterwards table= has been applied."""
    if (size := path.stat().st_size) > MAX_PAGE:
        raise request.error(f"is over the limit of {MAX_PAGE // 10**6} MB for a web page.")
    parser, done = _Parser(request), 0
    with path.open(encoding="utf-8-sig") as file:
        while block := file.read(1 << 15):
            current_work().check()
            current_work().progress(request.title, (done := done + len(block)) / size)
            parser.feed(block)
    parser.close()
    for table in parser.tables:
        table.end_cell()
    tables = [
        each for each in parser.tables if any(map(any, each.rows)) and not (each.has_tables and len(each.rows) < 4)
    ]
    if not tables:
        raise request.error("is a web page or XML with no table in it.")
    wanted = request.options.table or 1 + next(
        (n for n, each in enumerate(tables) if sum(len(filled(row)) > 1 for row in each.rows) > 1), 0
    )
    if wanted > len(tables):
        raise request.error(f"has only {counted(len(tables), 'table')}, so there is no table={wanted}.", "table=1")
    if tables[1:] and request.options.table is None:
        largest = 1 + max(range(len(tables)), key=lambda n: sum(map(len, tables[n].rows)))
        start = quoted(filter(None, tables[wanted - 1].rows[0]))
        message = f"The page has {len(tables):,} tables. Read number {wanted}, which starts with {start}."
        choices = dict.fromkeys([wanted, largest, wanted % len(tables) + 1])
        if largest != wanted:
            message += f" The largest is number {largest}, with {counted(len(tables[largest - 1].rows), 'row')}."
        request.note("warning", "tables", f"{message} Choose one with table=.", *(f"table={n}" for n in choices))
    table = tables[wanted - 1]
    request.about.append("a web page")
    request.options = replace(request.options, table=None)
    grid = grid_of_sheet(in_batches(table.rows), table.findings, request)
    is_stacked = table.header_rows > 1 and sum(map(bool, table.rows[0])) > 1 and not request.options.area
    return replace(grid, header_rows=table.header_rows) if is_stacked and request.options.skip_rows is None else grid
