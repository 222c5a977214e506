"""The members that every table has."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

from gamma_lsp.libraries.arguments import whole
from gamma_lsp.libraries.charts.drawing import Drawing
from gamma_lsp.libraries.formulas.tables import all_rows, over_rows, planned
from gamma_lsp.libraries.formulas.translation import translate
from gamma_lsp.libraries.operation import Draft, Operation
from gamma_lsp.libraries.rows import example_function, function_over_rows
from gamma_lsp.libraries.table import changing, columns, completing, describing, joining, ordering, reshaping
from gamma_lsp.libraries.table.filtering import Filtering
from gamma_lsp.libraries.table.fitting import Fitting
from gamma_lsp.libraries.table.grouping import Grouping
from gamma_lsp.libraries.table.windowing import Windowing
from gamma_lsp.libraries.table.within import Within
from gamma_lsp.model.members import Call, Library, Member, Parameter, Site
from gamma_lsp.model.problems import GammaError
from gamma_lsp.model.terms import Function, Variable
from gamma_lsp.model.types import (
    ANY,
    BOOL,
    CELL,
    NUMBER,
    TABLE,
    TEXT,
    Column,
    Columns,
    RowType,
    SeriesType,
    TableType,
    Type,
)
from gamma_lsp.model.values import Row, Series, Table
from gamma_lsp.tables import plan as plans
from gamma_lsp.tables.pairs import PlannedPairs, cells_of, from_table

OPERATIONS: list[tuple[type[Operation], str]] = [
    (Filtering, "Keeps the rows that meet some conditions."),
    (Grouping, "Makes one row for each group, with counts, sums and the like."),
    (ordering.Sorting, "Puts the rows in order."),
    (ordering.Paging, "Keeps some of the rows, by their place."),
    (columns.GettingSeries, "Picks a column of keys and a column of values, as a chart needs."),
    (Drawing, "Draws a chart or a map of the columns that you choose next."),
    (Within, "Adds ranks, changes, shares and running sums, or keeps the top of each group."),
    (changing.Changing, "Changes the cells of a column, by a function or one value for another."),
    (columns.Keeping, "Keeps only some columns, in the order named."),
    (columns.Dropping, "Leaves some columns out."),
    (columns.Renaming, "Gives columns other names."),
    (columns.Filling, "Puts a value in missing cells."),
    (ordering.Deduplicating, "Keeps the first of each set of equal rows."),
    (Windowing, "Moving averages, running totals and the like."),
    (changing.Splitting, "Cuts a text column into several columns, or several rows."),
    (completing.Completing, "Adds rows for the years, months or other steps that have none."),
    (reshaping.Spreading, "Long to wide: makes a column for each value of one column."),
    (reshaping.Gathering, "Wide to long: puts columns under one another."),
    (Fitting, "Fits a linear or logistic regression, and gives a table of its terms."),
]


_YIELDING = (
    "summary",
    "within groups",
    "change columns",
    "split column",
    "add missing rows",
    "fit model",
    "draw chart",
)
"""A workbook's sheet of one of these names is what the name means."""


def _same(call: Call) -> Type:
    return TableType(call.receiver.columns)


class _Tables(Library):
    def find(self, name: str, site: Site) -> Member | None:
        if name == "then" and not site.type.unfinished:  # It does no harm after `paging.take(…)`.
            return Member(name, "The operation has ended already, so this changes nothing.", lambda table: table, _same)
        own, sheet = super().find(name, site), next((each for each in _extras(site) if each.name == name), None)
        return (sheet or own) if name in _YIELDING else (own or sheet)

    def offer(self, typed: str, site: Site) -> Iterable[Member]:
        return [*_extras(site), *self.members()]

    def explain(self, name: str, site: Site) -> GammaError:
        if name in site.type.columns.places:
            advice = f"For its values, use: .map({example_function(RowType(_only(site.type, name)), ANY)})"
            return GammaError(f"“{name}” is a column, not a member of the table. {advice}", "unknown-member")
        return super().explain(name, site)


def _extras(site: Site) -> tuple[Member, ...]:
    return site.type.extras if isinstance(site.type, TableType) else ()


def _only(table: TableType, name: str) -> Columns:
    return Columns([table.columns[table.columns.places[name]]])


def _starters() -> Iterable[Member]:
    def start(operation: type[Operation], doc: str) -> Member:
        return Member(
            operation.title,
            doc,
            lambda table: Draft(planned(table), operation(table.columns)),
            lambda call: operation(call.receiver.columns),
        )

    return (start(*each) for each in OPERATIONS)


TABLES = _Tables("table").add(*_starters())
member = TABLES.member


@member("take", _same, ordering.ROW_COUNT)
def take(table: Table, count: float) -> Table:
    """The first so many rows."""
    source = planned(table)
    return source.then(plans.Slice(source.plan, 0, whole(count, "count")))


@member("skip", _same, ordering.ROW_COUNT)
def skip(table: Table, count: float) -> Table:
    """All but the first so many rows."""
    source = planned(table)
    return source.then(plans.Slice(source.plan, whole(count, "count"), None))


@member("count", NUMBER, operation="count")
def count(table: Table) -> int:
    """How many rows there are."""
    return table.count()


@member("filter", _same, function_over_rows(BOOL))
def filter_rows(table: Table, function: Function) -> Table:
    """Keeps the rows for which the function gives true."""
    source = planned(table)
    plan, condition, _ = found = over_rows(source, function)
    if condition.type is not BOOL:
        raise GammaError(
            f"This function should give true or false, but it gives {condition.type.phrase}.", "wrong-type"
        )
    return source.then(found.noting(_own_columns(plans.Filter(plan, condition), table)))


@member("sortBy", _same, function_over_rows(CELL), Parameter("reverse", BOOL, "true", False))
def sort_by(table: Table, function: Function, descending: bool) -> Table:
    """Sorts the rows by what the function gives, smallest first unless `reverse` is true."""
    source = planned(table)
    plan, key, _ = found = over_rows(source, function)
    return source.then(found.noting(_own_columns(plans.Sort(plan, [(key, descending)]), table)))


def _own_columns(plan: plans.Plan, table: Table) -> plans.Plan:
    return plan if len(plan.columns) == len(table.columns) else plans.selected(plan, range(len(table.columns)))


@member("map", lambda call: SeriesType(call.types["f"].result), function_over_rows(ANY))
def map_rows(table: Table, function: Function) -> Series:
    """A list of what the function gives for each row."""
    source = planned(table)
    if isinstance(function.body, Variable) and function.body.key == function.key and plans.is_large(source.plan.scale):
        return Series(SeriesType(function.signature.result), PlannedPairs(source, table.columns))
    try:
        plan, value, _ = found = translate(function, source, source.plan.refs())
    except plans.Unsupported:
        return Series.of(function.over(all_rows(table)), item=function.signature.result)
    names = dict(zip(source.plan.refs(), table.columns.names, strict=True))
    result = from_table(source.then(plan), value)
    found.noting(cells_of(result)[0].plan)
    return replace(result, value_name=names.get(value, "value"))


def _with_column(existing: Columns, name: str, of: Type) -> Type:
    if columns.column_name(name) in existing.places:
        raise GammaError(
            f"There is a column “{name}” already. Drop or rename that one first.", "bad-argument", argument=0
        )
    return ANY if of is ANY else TableType(Columns([*existing, Column(name, of)]))


@member(
    "addColumn",
    lambda call: _with_column(call.receiver.columns, call.constant("name"), call.types["f"].result),
    Parameter("name", TEXT, '"new column"', names_columns=True),
    function_over_rows(CELL),
)
def add_column(table: Table, name: str, function: Function) -> Table:
    """Adds a column with what the function gives for each row."""
    source = planned(table)
    plan, value, _ = found = over_rows(source, function)
    return source.then(found.noting(plans.Project(plan, [*table.columns.names, name], [*source.plan.refs(), value])))


_OTHER = Parameter("other", TABLE)


@member("join", lambda call: joining.Joining(call.receiver.columns, plans.Plan(call.types["other"].columns)), _OTHER)
def join(table: Table, other: Table) -> Table:
    """Adds the columns of another table, matching rows by the keys that you choose next. Unmatched rows stay."""
    return Draft(planned(table), joining.Joining(table.columns, planned(other).plan))


@member(
    "append",
    lambda call: TableType(joining.appended_columns(call.receiver.columns, call.types["other"].columns)),
    _OTHER,
)
def append(table: Table, other: Table) -> Table:
    """Adds the rows of another table below, matching columns by name."""
    source = planned(table)
    return source.then(joining.appended(source.plan, planned(other).plan))


@member("first", lambda call: RowType(call.receiver.columns), operation="first")
def first(table: Table) -> Row:
    """The first row."""
    for cells in table.page(0, 1):
        return Row(table.columns, cells)
    raise GammaError("This table has no rows.", "empty")


@member("last", lambda call: RowType(call.receiver.columns), operation="last")
def last(table: Table) -> Row:
    """The last row."""
    source = planned(table)
    return first(source.then(plans.Reverse(source.plan)))


@member("summary", TableType(describing.SUMMARY_COLUMNS))
def summary(table: Table) -> Table:
    """A row for each column: its missing and distinct cells, and the range, middle and spread of numbers."""
    return describing.summary_of(planned(table))


@member("get the data", _same)
def get_the_data(table: Table) -> Table:
    """The table itself."""
    return table
