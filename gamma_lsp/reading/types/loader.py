"""Stores a body with a type for each column.

A sample proposes a style. Where the column's shape has not proved it already, the load checks each cell against it,
so a file is read once. If a cell does not fit, further passes add such cells to the sample until every claim holds.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from itertools import islice

from gamma_lsp.model.problems import quoted
from gamma_lsp.model.types import TEXT, Column, Columns
from gamma_lsp.model.work import current_work
from gamma_lsp.reading.request import Request, sql_text
from gamma_lsp.reading.types.body import Body
from gamma_lsp.reading.types.dates import PLAIN_DATES
from gamma_lsp.reading.types.explaining import is_mostly_figures
from gamma_lsp.reading.types.numbers import NumberStyle
from gamma_lsp.reading.types.remarks import Remark
from gamma_lsp.reading.types.shapes import Padding
from gamma_lsp.reading.types.verdicts import NOTHING, Style, judge_all
from gamma_lsp.tables.plan import Scan

_MISFIT = "gamma-lsp misfit"
_MOST_PASSES = 45
_CELL = "\0"
"""Stands for the cell in a formula."""
MANY_ALIKE = 20
"""More columns with the same formula are put through it as one list. Planning one for each would take far longer."""
_MOST_EXPLAINED = 30
_PROOFS: dict[str, tuple[Style, str]] = {
    "empty": (NOTHING, "VARCHAR"),
    "whole": (NumberStyle(whole=True), "BIGINT"),
    "decimal": (NumberStyle(), "DOUBLE"),
    "date": (PLAIN_DATES, "TIMESTAMP"),
}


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
        self.texts = {place for place, name in enumerate(body.names) if name in request.options.text}
        self.verdicts = judge_all(body, request.options, self.texts)

    def verify(self) -> None:
        """Add cells that contradict a verdict to its sample, until there are none."""
        settled: set[tuple[int, str]] = set()
        for round_number in range(_MOST_PASSES + 1):
            claims = {
                (place, self._misfit(place, style)): style
                for place, each in enumerate(self.verdicts)
                for style in each.claims
                if not self._proved_type(place)
            }
            if not (asked := [claim for claim in claims if claim not in settled]):
                return
            current_work().progress(f"Checking the types in {self.request.name}")
            found, known = self._misfits(asked), {place: set(self.body.samples[place]) for place, _ in asked}
            for claim in asked:
                place = claim[0]
                if claim not in found:
                    settled.add(claim)
                elif known[place].issuperset(found[claim]) or round_number == _MOST_PASSES:
                    self.texts.add(place)
                    message = f"“{self.body.names[place]}” stays text, because {quoted(found[claim][:1])} is no real"
                    advice = "If it means “missing”, use missing=[…]."
                    self.request.note("information", "mixed", f"{message} {claims[claim].type}. {advice}")
                else:
                    self.body.samples[place].update(found[claim])
            self.verdicts = judge_all(self.body, self.request.options, self.texts)

    def _misfits(self, claims: Sequence[tuple[int, str]]) -> dict[tuple[int, str], list[str]]:
        """The least and the greatest cell that each formula gives, if it gives any."""
        alike = _by_formula(dict(enumerate(formula for _, formula in claims)))
        lists = [_through(formula, [f"r{claims[each][0]}" for each in members]) for formula, members in alike.items()]
        relation = self.body.relation(["VARCHAR"] * len(self.verdicts), self._has_breaks)
        rows = f"SELECT flatten([{', '.join(lists)}]) AS cells FROM {relation} WHERE list_any_value(cells) IS NOT NULL"
        cells = f"SELECT generate_subscripts(cells, 1) AS place, unnest(cells) AS cell FROM ({rows})"
        query = f"SELECT place, min(cell), max(cell) FROM ({cells}) WHERE cell IS NOT NULL GROUP BY place"
        order = [claims[each] for members in alike.values() for each in members]
        return {order[place - 1]: found for place, *found in self.request.store.fetch(query)}

    def load(self) -> Scan:
        body, named = self.body, {place for place, name in enumerate(self.body.header) if name.strip()}
        kept = [place for place, each in enumerate(self.verdicts) if each.style is not NOTHING or place in named]
        if not kept:
            raise self.request.error("has no columns.")
        columns = Columns(Column(body.names[place], (self.verdicts[place].style or NOTHING).type) for place in kept)
        types = [self._native_type(place) or "VARCHAR" for place in range(len(self.verdicts))]
        values = {place: self._value(place) for place in range(len(self.verdicts))}
        lists = []
        for formula, places in _by_formula(values).items():
            if len(places) > MANY_ALIKE and formula != _CELL:
                lists.append(f"{_through(formula, [f'r{place}' for place in places])} AS l{places[0]}")
                values.update((place, f"l{places[0]}[{number}]") for number, place in enumerate(places, 1))
        cells = {place: value.replace(_CELL, f"r{place}") for place, value in values.items()}
        selected = ", ".join(f"{cells[place]} AS c{number}" for number, place in enumerate(kept))
        unproved = [f"{cells[place]} IS NULL" for place in cells.keys() - set(kept) if not self._proved_type(place)]

        def create(is_careful: bool) -> Scan:
            relation = body.relation(types, is_careful)
            source = f"(SELECT *, {', '.join(lists)} FROM {relation})" if lists else relation
            query = f"SELECT {selected} FROM {source} WHERE {' AND '.join(unproved) or 'true'}"
            return self.request.store.create(columns, query, progress=self.request.title)

        scan = self._all_rows(create)
        self._explain_texts(scan, kept)
        self._remark()
        return scan

    def _all_rows(self, create: Callable[[bool], Scan]) -> Scan:
        """DuckDB's threads guess where rows start, and line ends within cells can mislead them."""
        import duckdb

        try:
            if (scan := create(False)).rows == self.body.rows:
                return scan
        except duckdb.Error as error:
            if _MISFIT in str(error) or not self._has_breaks:
                raise
        if (scan := create(True)).rows != self.body.rows:
            raise self.request.error(f"has {self.body.rows:,} rows, but {scan.rows:,} were read. Save it again as CSV.")
        return scan

    @property
    def _has_breaks(self) -> bool:
        return any(shape.has_breaks or shape.padding is Padding.ANY for shape in self.body.shapes)

    def _proved_type(self, place: int) -> str | None:
        verdict, shape = self.verdicts[place], self.body.shapes[place]
        style, name = _PROOFS.get(shape.kind, (None, None))
        is_proved = verdict.claims == (style,) and verdict.style == style and not any(verdict.cleaning)
        return name if is_proved else None

    def _native_type(self, place: int) -> str | None:
        shape = self.body.shapes[place]
        return None if shape.marks or shape.padding or self.request.options.missing else self._proved_type(place)

    def _cell(self, place: int) -> str:
        return self.verdicts[place].cleaning.sql(self.body.shapes[place].trimmed(_CELL))

    def _is_missing(self, cell: str, marks: Sequence[str]) -> str:
        return f"{cell} IN ({', '.join(map(sql_text, ['', *marks, *(self.request.options.missing or ())]))})"

    def _misfit(self, place: int, style: Style) -> str:
        cell = self._cell(place)
        is_misfit = f"NOT {self._is_missing(cell, self.verdicts[place].marks)} AND ({style.sql(cell)}) IS NULL"
        return f"CASE WHEN {is_misfit} THEN {_CELL} END"

    def _value(self, place: int) -> str:
        verdict, cell, options = self.verdicts[place], self._cell(place), self.request.options
        if self._native_type(place):
            return _CELL
        if verdict.style is None:
            return f"CASE WHEN NOT {self._is_missing(cell, ())} THEN {cell} END" if options.missing else cell
        missing = self._is_missing(cell, verdict.marks)
        if (proved := self._proved_type(place)) and verdict.style.type is not TEXT:
            read = value = f"TRY_CAST({cell} AS {proved})"
        else:
            read = verdict.style.sql(cell)
            value = f"coalesce({read}, CASE WHEN NOT {missing} THEN error('{_MISFIT}') END)"
        if isinstance(verdict.style, NumberStyle) and options.missing_numbers:
            numbers = ", ".join(f"'{mark!r}'::DOUBLE" for mark in options.missing_numbers)
            missing = f"({missing} OR coalesce(CAST({read} AS DOUBLE) IN ({numbers}), false))"
        return f"CASE WHEN NOT {missing} THEN {value} END" if options.missing or verdict.marks else value

    def _explain_texts(self, scan: Scan, kept: Sequence[int]) -> None:
        """The sample has the first cell that kept a column from being figures. The note should name the others too."""
        samples = self.body.samples
        doubtful = (
            (number, place)
            for number, place in enumerate(kept)
            if self.verdicts[place].style is None and place not in self.texts and is_mostly_figures(samples[place])
        )
        asked = list(islice(doubtful, _MOST_EXPLAINED))
        for number, place in asked:
            odd = f"NOT regexp_full_match(c{number}, '-?[0-9][-0-9.,/:]*')"
            query = (
                f"SELECT c{number} FROM {scan.relation[0]} WHERE {odd} GROUP BY ALL ORDER BY count(*) DESC, 1 LIMIT 12"
            )
            samples[place].update(cell for (cell,) in self.request.store.fetch(query))
        if asked:
            again = judge_all(self.body, self.request.options, self.texts)
            self.verdicts = [
                new if new.style is old.style is None else old for old, new in zip(self.verdicts, again, strict=True)
            ]

    def _remark(self) -> None:
        names: dict[Remark, list[str]] = defaultdict(list)
        for name, verdict in zip(self.body.names, self.verdicts, strict=True):
            for remark in verdict.remarks:
                names[remark].append(name)
        for remark, columns in names.items():
            self.request.note(remark.severity, remark.code, remark.about(columns), *remark.fixes(columns))


def _by_formula(formulas: Mapping[int, str]) -> dict[str, list[int]]:
    alike = defaultdict(list)
    for place, formula in formulas.items():
        alike[formula].append(place)
    return alike


def _through(formula: str, cells: Sequence[str]) -> str:
    return f"list_transform([{', '.join(cells)}], lambda cell: {formula.replace(_CELL, 'cell')})"
