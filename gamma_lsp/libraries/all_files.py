"""A folder's data files as one table."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace

from gamma_lsp.libraries.formulas.tables import planned
from gamma_lsp.libraries.loading import read_once
from gamma_lsp.libraries.table.joining import appended
from gamma_lsp.model.problems import Problem, counted, quoted
from gamma_lsp.model.types import (
    TEXT,
    Type,
    unique_name,
)
from gamma_lsp.model.values import (
    Table,
)
from gamma_lsp.model.work import current_work
from gamma_lsp.reading.disk import File
from gamma_lsp.reading.request import Options
from gamma_lsp.tables import plan as plans
from gamma_lsp.tables.cells.expressions import lit
from gamma_lsp.tables.plan import Lit, Measure, Plan
from gamma_lsp.tables.table import PlanTable

FILE = "file"


def all_files(files: Sequence[File]) -> Table:
    """Each file is read and cached on its own, so one that changes costs only itself."""
    readings = {file: _read(file, Options(), place / len(files)) for place, file in enumerate(files)}
    kinds = _kinds(readings)
    for name, found in kinds.items():
        if len(found) > 1:
            sides = ", but ".join(f"{of.kind} in {quoted(names, 2)}" for of, names in found.items())
            current_work().note(Problem(f"“{name}” is {sides}, so all of it is read as text.", "load-mixed", "warning"))
    for file, (table, _) in readings.items():
        if mixed := tuple(name for name, of in table.columns if len(kinds[name]) > 1 and of is not TEXT):
            readings[file] = _read(file, Options(text=mixed), 1)
    _note_per_kind({file: notes for file, (_, notes) in readings.items()})
    for name in kinds:
        if lacking := [file.name for file, (table, _) in readings.items() if name not in table.columns.places]:
            message = (
                f"The files differ in their columns: “{name}” is not in {quoted(lacking)}, so it is missing there."
            )
            current_work().note(Problem(message, "load-columns", "information"))
            break
    types = {name: next(iter(found)) if len(found) == 1 else TEXT for name, found in kinds.items()}
    parts = [_labelled(table.plan, file.name, types) for file, (table, _) in readings.items()]
    return PlanTable(appended(*parts), readings[files[0]][0].executor, (f"Read from {counted(len(files), 'file')}.",))


Reading = tuple[PlanTable, list[Problem]]


def _read(file: File, options: Options, fraction: float) -> Reading:
    current_work().progress(f"Reading {file.name}", fraction)
    table, notes = read_once(file, options)
    return planned(table), notes


def _kinds(readings: Mapping[File, Reading]) -> dict[str, dict[Type, list[str]]]:
    """For each column, the files in which it has each type. Where it is empty, it has none."""
    found: dict[str, dict[Type, list[tuple[File, int]]]] = defaultdict(lambda: defaultdict(list))
    for file, (table, _) in readings.items():
        for place, (name, of) in enumerate(table.columns):
            found[name][of].append((file, place))
    kinds = {}
    for name, by_type in found.items():
        used = {
            of: [file.name for file, place in places if len(by_type) == 1 or _has_cells(readings[file][0], place)]
            for of, places in by_type.items()
        }
        kinds[name] = {of: names for of, names in used.items() if names}
    return kinds


def _has_cells(table: PlanTable, place: int) -> bool:
    return bool(table.executor.once(plans.grouped(table.plan, [], [Measure("count", table.plan.ref(place))]))[0][0])


def _labelled(plan: Plan, file: str, types: Mapping[str, Type]) -> Plan:
    names = [unique_name(name, {FILE, *types}) if name == FILE else name for name in plan.columns.names]
    cells = [
        plan.ref(place) if of is types[name] else Lit(None, types[name])
        for place, (name, of) in enumerate(plan.columns)
    ]
    return plans.Project(plan, [FILE, *names], [lit(file), *cells])


def _note_per_kind(notes: Mapping[File, list[Problem]]) -> None:
    """Files that are alike get the same notes, and one of each kind says enough."""
    alike: dict[tuple[str, str], list[tuple[File, Problem]]] = defaultdict(list)
    for file, problems in notes.items():
        for problem in problems:
            alike[problem.code, problem.severity].append((file, problem))
    for (file, problem), *others in alike.values():
        more = list(dict.fromkeys(each.name for each, _ in others if each is not file))
        also = f" There are notes like this on {quoted(more)}." if more else ""
        current_work().note(replace(problem, message=f"In “{file.name}”: {problem.message}{also}", fixes=()))
