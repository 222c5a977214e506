"""Stores a regular CSV body with a type for each column, decided by every row.

A sample proposes a style for each column. The load checks each cell against it, so a clean file is read once.
If a cell does not fit, further passes add such cells to the sample until every claim holds.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from itertools import compress
from pathlib import Path

from gamma_lsp.model.patterns import SPACES
from gamma_lsp.model.types import NUMBER, TEXT, Column, Columns
from gamma_lsp.model.work import current_work
from gamma_lsp.tables.plan import Scan
from gamma_lsp.tables.readers import padding
from gamma_lsp.tables.readers.numbers import NumberStyle
from gamma_lsp.tables.readers.request import Request, quoted, sql_text
from gamma_lsp.tables.readers.verdicts import NOTHING, Evidence, Remark, Style, Verdict, judge

SAMPLE_CELLS = 30_000
_MISFIT = "gamma-lsp misfit"
_MOST_PASSES = 45
_TOTALS = ("Total", "TOTAL", "Totals", "Subtotal", "SUBTOTAL", "Sub-total", "Grand total", "Grand Total", "GRAND TOTAL")


@dataclass(frozen=True)
class Body:
    path: Path
    names: Sequence[str]
    sample: Sequence[Sequence[str]]
    unnamed: Collection[int]
    """Columns that are dropped if they hold nothing."""
    separator: str = ","
    has_header: bool = False
    spaces: Callable[[], set[str]] | None = None
    """Gives the kinds of space in its cells. None for a file that we wrote: trimmed, with lines that end in LF."""
    ragged: bool = False
    longest_row: int = 0
    semicolons: bool = False
    native: Collection[int] = ()

    def relation(self) -> str:
        columns = ", ".join(f"'r{place}': 'VARCHAR'" for place in range(len(self.names)))
        longest = max(self.longest_row * 4 + 100, 2_000_000)
        settings = ", null_padding = true, parallel = false" if self.ragged else ""
        # Told that lines end in CRLF, DuckDB 2 finds no rows at all. Left to itself, it gets them right.
        settings += "" if self.spaces else r", new_line = '\n'"
        return (
            f"read_csv({sql_text(str(self.path))}, columns = {{{columns}}}, delim = {sql_text(self.separator)}, "
            f"header = {self.has_header}, quote = '\"', escape = '\"', auto_detect = false, strict_mode = true, "
            f"hive_partitioning = false, compression = 'none', max_line_size = {longest}, "
            f"buffer_size = {max(longest * 2, 16_000_000)}{settings})"
        )


def load_typed(body: Body, request: Request) -> Scan:
    import duckdb

    request.check_text_columns(body.names)
    loader = _Loader(body, request)
    if all(verdict.claims in ((), (verdict.style,)) for verdict in loader.verdicts):
        try:
            return loader.load()
        except duckdb.InvalidInputException as error:
            if _MISFIT not in str(error):
                raise
    loader.verify()
    return loader.load()


class _Loader:
    def __init__(self, body: Body, request: Request) -> None:
        self.body, self.request = body, request
        self.samples = [{row[place] for row in body.sample if place < len(row)} for place in range(len(body.names))]
        self.texts = {place for place, name in enumerate(body.names) if name in request.options.text}
        self.verdicts = self._judge()

    def _judge(self) -> list[Verdict]:
        def verdict(place: int, decimal: str | None) -> Verdict:
            current_work().check()
            evidence = Evidence(decimal, self.body.semicolons, place in self.body.native)
            name, cells = self.body.names[place], self.samples[place]
            return Verdict(None) if place in self.texts else judge(name, cells, self.request.options, evidence)

        verdicts = [verdict(place, None) for place in range(len(self.samples))]
        marked = {
            place: each.style.decimal
            for place, each in enumerate(verdicts)
            if isinstance(each.style, NumberStyle) and any("." in cell or "," in cell for cell in self.samples[place])
        }
        certain = {decimal for place, decimal in marked.items() if len(verdicts[place].claims) == 1}
        if certain:
            for place in marked:
                verdicts[place] = verdict(place, "," if "," in certain else ".")
        return verdicts

    def verify(self) -> None:
        """Add cells that contradict a verdict to its sample, until there are none."""
        settled: set[tuple[int, Style]] = set()
        for round_number in range(_MOST_PASSES + 1):
            claims = [(place, style) for place, each in enumerate(self.verdicts) for style in each.claims]
            claims = [claim for claim in claims if claim not in settled]
            if not claims:
                return
            current_work().progress(f"Checking the types in {self.request.name}")
            searches = [
                f"[{', '.join(f'{pick}(r{place}) FILTER ({self._misfits(place, style)})' for pick in ('min', 'max'))}]"
                for place, style in claims
            ]
            [row] = self.request.store.fetch(f"SELECT {', '.join(searches)} FROM {self.body.relation()}")
            known = [set(sample) for sample in self.samples]
            for (place, style), found in zip(claims, row, strict=True):
                if found[0] is None:
                    settled.add((place, style))
                elif known[place].issuperset(found) or round_number == _MOST_PASSES:
                    self.texts.add(place)
                    message = (
                        f"“{self.body.names[place]}” stays text, because {quoted(found[:1])} is no real {style.type}."
                    )
                    self.request.note("information", "mixed", f"{message} If it means “missing”, use missing=[…].")
                else:
                    self.samples[place].update(found)
            self.verdicts = self._judge()

    def load(self) -> Scan:
        body = self.body
        kept = [
            place for place, each in enumerate(self.verdicts) if each.style is not NOTHING or place not in body.unnamed
        ]
        if not kept:
            raise self.request.error("has no columns.")
        columns = Columns(Column(body.names[place], (self.verdicts[place].style or NOTHING).type) for place in kept)
        values = [f"{self._value(place)} AS c{number}" for number, place in enumerate(kept)]
        dropped = [f"{self._value(place)} IS NULL" for place in range(len(body.names)) if place not in kept]
        where = f" WHERE {' AND '.join(dropped)}" if dropped else ""
        query = f"SELECT {', '.join(values)} FROM {body.relation()}{where}"
        scan = self.request.store.create(columns, query, progress=self.request.title)
        if body.spaces:
            texts = [f"c{number}" for number, place in enumerate(kept) if self._is_raw_text(place)]
            self._trim(scan, texts, body.spaces())
        self._remark()
        self._look_for_totals(scan)
        return scan

    def _look_for_totals(self, scan: Scan) -> None:
        kinds, request = [column.type for column in scan.columns], self.request
        if NUMBER not in kinds or any(note.code == "load-totals" for note in request.notes):
            return
        for place in (place for place, kind in enumerate(kinds[:2]) if kind is TEXT):
            if found := request.store.fetch(
                f"SELECT c{place} FROM {scan.relation[0]} WHERE c{place} IN {_TOTALS} LIMIT 1"
            ):
                message = f"“{scan.columns[place].name}” has “{found[0][0]}” among its values."
                request.note("information", "totals", f"{message} Unless you filter those out, a sum may count twice.")
                return

    def _trim(self, scan: Scan, cells: list[str], spaces: set[str]) -> None:
        store, table = self.request.store, scan.relation[0]
        tests = {cell: padding.needs_trimming(cell, spaces) for cell in cells}
        [padded] = (
            store.fetch(f"SELECT {', '.join(f'bool_or({each})' for each in tests.values())} FROM {table}")
            if tests
            else [()]
        )
        for cell in compress(cells, padded):
            store.fetch(f"UPDATE {table} SET {cell} = {self._text(padding.trimmed(cell))} WHERE {tests[cell]}")

    def _is_padded(self, place: int) -> bool:
        return bool(self.body.spaces) and any(
            cell != cell.strip(SPACES) or "\r" in cell for cell in self.samples[place]
        )

    def _is_raw_text(self, place: int) -> bool:
        return self.verdicts[place].style is None and not self._is_padded(place)

    def _cell(self, place: int) -> str:
        return padding.trimmed(f"r{place}") if self._is_padded(place) else f"r{place}"

    def _text(self, cell: str) -> str:
        return f"CASE WHEN NOT {self._is_missing(cell, ())} THEN {cell} END" if self.request.options.missing else cell

    def _is_missing(self, cell: str, marks: Sequence[str]) -> str:
        return f"{cell} IN ({', '.join(map(sql_text, ['', *marks, *(self.request.options.missing or ())]))})"

    def _misfits(self, place: int, style: Style) -> str:
        cell = self._cell(place)
        return f"NOT {self._is_missing(cell, self.verdicts[place].marks)} AND ({style.sql(cell)}) IS NULL"

    def _value(self, place: int) -> str:
        verdict, cell = self.verdicts[place], self._cell(place)
        if verdict.style is None:
            return self._text(cell)
        missing = self._is_missing(cell, verdict.marks)
        value = f"coalesce({verdict.style.sql(cell)}, CASE WHEN NOT {missing} THEN error('{_MISFIT}') END)"
        if isinstance(verdict.style, NumberStyle) and (marks := self.request.options.missing_numbers):
            numbers = ", ".join(f"'{mark!r}'::DOUBLE" for mark in marks)
            missing = f"({missing} OR coalesce(CAST({verdict.style.sql(cell)} AS DOUBLE) IN ({numbers}), false))"
        return f"CASE WHEN NOT {missing} THEN {value} END" if self.request.options.missing else value

    def _remark(self) -> None:
        names: dict[Remark, list[str]] = defaultdict(list)
        overrides: dict[Remark, tuple[str, ...]] = {}
        for name, verdict in zip(self.body.names, self.verdicts, strict=True):
            for remark in verdict.remarks:
                shared = remark._replace(overrides=())
                names[shared].append(name)
                overrides.setdefault(shared, remark.overrides)
        for remark, columns in names.items():
            message = remark.message.replace("{}", quoted(columns), 1)
            self.request.note(remark.severity, remark.code, message, *overrides[remark])
