"""ordinary files of each kind, from opening the script to the full preview"""

import json
import statistics
import tempfile
import time
from collections.abc import Callable, Iterator
from datetime import date, timedelta
from pathlib import Path

import duckdb
import polars
import xlsxwriter

from benchmarks.data import drawn
from benchmarks.timing import edit_to_preview, report, timed
from tests.support.wire import Wire

ROWS, SHEET_ROWS, PARQUET_ROWS, TURNS = 1_000_000, 200_000, 3_000_000, 3
NAMES = ("id", "name", "amount", "day")
DAYS = [date(2020, 1, 1) + timedelta(n) for n in range(1500)]


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        _delimited(folder)
        path = _write(
            folder / "lines.jsonl", (json.dumps(dict(zip(NAMES, row, strict=True)), default=str) for row in _rows(ROWS))
        )
        _compare("JSON Lines", path, _duckdb(f"read_json('{path}')"), "read_json")
        times = [_wide(folder, rows, width) for rows, width in ((400, 3000), (60, 1000), (60, 10_000))]
        report("10,000 columns", times[2], times[1], "1,000 columns", 12)
        _workbook(folder)
        _parquet(folder)
        for file in ("clean.csv", "lines.jsonl", "wide10000.csv", "book.xlsx"):
            _stopping(folder / file)


def _rows(count: int) -> Iterator[tuple[int, str, float, date]]:
    return ((row, f"Name {row * 7919 % 5000}", row * 31 % 97_700 / 100, DAYS[row * 13 % 1500]) for row in range(count))


def _write(path: Path, lines: Iterator[str] | list[str]) -> Path:
    path.write_text("".join(f"{line}\n" for line in lines))
    return path


def _duckdb(source: str) -> Callable[[], float]:
    def load() -> float:
        with duckdb.connect() as database:
            return timed(database.execute, f"CREATE TABLE t AS FROM {source}")

    return load


def _warm(wire: Wire) -> None:
    """A new server imports much when it first shows a table."""
    (wire.folder / "small.csv").write_text("a,b\n1,2\n")
    wire.edit("files.small").value()
    wire.settle()


def _load(path: Path) -> float:
    with Wire(path.parent) as wire:
        _warm(wire)
        return edit_to_preview(wire, f'table.load("{path.name}")')


def _compare(name: str, path: Path, reference: Callable[[], float], rival: str, goal: float = 1.5) -> float:
    ours, theirs = map(statistics.median, zip(*((_load(path), reference()) for _ in range(TURNS)), strict=True))
    report(name, ours, theirs, rival, goal)
    return ours


def _delimited(folder: Path) -> None:
    """Where DuckDB would fail on a file, it is told how to read it."""
    header, lines = ",".join(NAMES), [",".join(map(str, row)) for row in _rows(ROWS)]
    remarks = ["paid", '"late, by ""two"" days "', " see note", ""]
    files = {
        "clean": ([header, *lines], ""),
        "with a title and a source line": (
            ["Payments", "", header, *lines, "", "Source: us"],
            ", skip = 2, ignore_errors = true",
        ),
        "with remarks": ([f"{header},remark", *(f"{line},{remarks[n % 4]}" for n, line in enumerate(lines))], ""),
        "with one short row": ([header, *lines[: ROWS // 2], "1,Name", *lines[ROWS // 2 :]], ", null_padding = true"),
    }
    for name, (content, options) in files.items():
        path = _write(folder / f"{name}.csv", content)
        _compare(f"a million rows, {name}", path, _duckdb(f"read_csv('{path}'{options})"), "read_csv")


def _wide(folder: Path, rows: int, width: int) -> float:
    def cell(row: int, place: int) -> str:
        return (f"t{row % 7}", str(row * place % 977), str(row * place % 977 / 4))[place % 3]

    lines = [",".join(cell(row, place) for place in range(width)) for row in range(rows)]
    path = _write(folder / f"wide{width}.csv", [",".join(f"column {n}" for n in range(width)), *lines])
    return _compare(f"{rows} rows × {width:,} columns", path, _duckdb(f"read_csv('{path}')"), "read_csv")


def _workbook(folder: Path) -> None:
    with xlsxwriter.Workbook(path := folder / "book.xlsx", {"default_date_format": "dd/mm/yyyy"}) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate([NAMES, *_rows(SHEET_ROWS)]):
            sheet.write_row(number, 0, row)
    _compare("a workbook of 200,000 rows", path, lambda: timed(polars.read_excel, path), "Polars' read_excel")


def _parquet(folder: Path) -> None:
    texts = ", ".join(f"'Name ' || {drawn(place, 5000)} AS text{place}" for place in range(3))
    cells = (
        f"range AS id, {texts}, {drawn(3, 97_700)} / 100 AS amount, DATE '2020-01-01' + {drawn(4, 1500)}::INT AS day"
    )
    duckdb.connect().execute(f"COPY (SELECT {cells} FROM range({PARQUET_ROWS})) TO '{(path := folder / 't.parquet')}'")
    _compare("Parquet of 3 million rows, first rows and count", path, _duckdb(f"'{path}'"), "a copy", 0.3)


def _stopping(path: Path) -> None:
    """The load is replaced at five points along it, and the next preview waits for it to stop."""
    whole, waits = _load(path), []
    for share in (0.1, 0.3, 0.5, 0.7, 0.9):
        with Wire(path.parent) as wire:
            _warm(wire)
            wire.edit(f'table.load("{path.name}")').notify("gamma/cursor", wire.place())
            time.sleep(whole * share / 1000)
            waits.append(edit_to_preview(wire, "1 + 1"))
    report(f"the longest wait after removing the load of {path.name}", max(waits), 100, "the goal", 1)
