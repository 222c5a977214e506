"""What must hold for any script and any file. The fuzzer and the seeded tests share these."""

import gzip
import io
import os
import zipfile
from contextlib import nullcontext

from gamma_lsp.features import outline, symbols
from gamma_lsp.features.colouring import coloured
from gamma_lsp.features.completion import complete_at
from gamma_lsp.features.fixes import fixes_for
from gamma_lsp.features.formatting import formatted
from gamma_lsp.features.hover import hover_at
from gamma_lsp.features.preview import Page, preview_at
from gamma_lsp.features.refactoring import refactorings
from gamma_lsp.syntax.source import Span
from tests.support.files import as_ods, as_xlsx, zipped
from tests.support.project import MEDALS, RIO
from tests.support.sizes import as_if_long

ROUNDS = int(os.environ.get("GAMMA_ROUNDS", 1))
"""Raise it for a longer search."""


SHEET = [["Title"], [], ["a", "b", "c"], [1.5, (7, "000"), "x"], [True, (0.5, "0%"), (45000, "d/m/yy")]]
_BOOKS = {
    b"<sheetData>": (as_xlsx(SHEET), "xl/worksheets/sheet1.xml"),
    b"<table:table ": (as_ods([["a", "b"], [1.5, "x"]]), "content.xml"),
}
"""Bytes that start so stand for the rest of that part. A changed archive would only fail its checksum."""


def _parts(book):
    with zipfile.ZipFile(io.BytesIO(book)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def _packed(data):
    for start, (book, part) in _BOOKS.items():
        if data.startswith(start):
            parts = _parts(book)
            return zipped(parts | {part: parts[part].partition(start)[0] + data})
    return data


SCRIPTS = [
    f'let top = {RIO}\nchart.bar(top).set(title="t").hAxis(minValue=0) // note',
    "let n = 1\nb:\n  [n, 2].map(fun x -> if x > 1 then -x ^ 2 else x % 3).sum\nlet n = 2; b",
    "medals.join(medals).'on Team'.then.[h:'gather columns'.'keep Day'].then"
    '.addColumn("a", λr → r.Day.format("yy"))',
    'expect.equal(table.load("medals.csv", text=["Year"]).first.Year.toDate("yyyy"), date.date(2012, 1, 1) + 0.5)',
    'chart.lines([series.rangeBy(1, 9, 2), [1, 1 / 0].mapKeys(fun k -> k)]).vAxis(format="0%", logScale=true)',
]
FILES = [
    MEDALS.encode(),
    'Title\n\na;b;c\n"1.234,5";04/07/21;"x\ny"\n(3);NA;é\n\nSource: z\n'.encode("cp1252"),
    "sep=|\r\nd|n\r\n4 July 2021 3:05 pm|$1,200\r\n".encode("utf-16"),
    b'{"a": [{"x": 1.5, "y": {"z": null}}, {"x": "2020-01-01T00:00Z"}]}',
    b'{"x": 1}\n{"x": [true]}\n',
    gzip.compress(MEDALS.encode()),
    zipped({"t.csv": MEDALS}),
    as_xlsx(SHEET),
    b",2023,\nk,m,f\n,kg,kg\na,1 [p],(1)\nb,2,3\n\n(1) Note\nk,x\nc,4\nd,5\n",
    b"# Made by us\n# year  n\n1958   315.7\n1959  -2.5\n",
    "k;d\n１２;3. März 2024\n3;24-03-15\n".encode(),
    b"<table><tr><th colspan=2>a<th rowspan=2>b<tr><td>1<sup>2</sup><td>x<tr><td>3<td>y<td>z</table>",
    b'{"a": 1, "b": {"c": ["x"]}}\n{"a": 2.5, "b": {"c": []}}\n{"a": null, "d": "2020-01-01"}\n',
    *(_parts(book)[part][_parts(book)[part].index(start) :] for start, (book, part) in _BOOKS.items()),
]


def _no_fault(value):
    assert value is None or "fault in the library" not in value["summary"], value["summary"]


def check_script(project, data):
    text, engine = data.decode(errors="replace"), project.engine
    program, found = project.bind(text), project.diagnostics(text)
    assert "".join(command.get_code() for command in program.script.commands) == text
    assert not [each for each in found if each.problem.code == "library-fault"]
    for value in project.results(text):
        _no_fault(value)

    def features():
        for offset in range(len(text) % 7, len(text) + 1, 7):
            _no_fault(preview_at(engine, program, offset, Page(lines=True)).value)
            completions = complete_at(engine, program, offset)
            assert completions is None or completions.span.touches(offset)
            hover_at(engine, program, offset)
            outline.selections(program, offset)
            list(refactorings(program, project.workspace.graph, Span(offset, offset)))
        project.workspace.run(lambda: [list(fixes_for(program, each)) for each in found])
        list(coloured(program, Span(0, len(text))))
        (
            outline.symbols(program.script),
            outline.folds(program.script),
            symbols.links(program),
            formatted(program.script),
        )

    project.workspace.run(features)


def check_file(project, data):
    """A file gives a table or a clear error, and the same one when its rows are passed over as a long file's are."""
    outcomes = []
    for size in (nullcontext, as_if_long):
        project.write("t.csv", _packed(data))
        with size():
            [value] = project.results("files.t")
        _no_fault(value)
        assert "Error:" not in value["summary"], value["summary"]
        outcomes.append(value.get("rows"))
    assert outcomes[0] == outcomes[-1], outcomes
