"""Steps that look at several rows at once: groups and windows."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace

from sqlglot import exp

from gamma_lsp.tables import plan as plans
from gamma_lsp.tables.cells.expressions import sort_keys
from gamma_lsp.tables.plan import Expr, Lit, Measure, Plan
from gamma_lsp.tables.sql.blocks import Block, Blocks, Key, integer, ordering, own

_MAY_OVERFLOW = ("sum", "average", "deviation", "correlation", "weighted_average")

Finish = Callable[[exp.Expr], exp.Expr]
"""Turns a call of an aggregate function into one over a window, where that is wanted."""


class Measures(Blocks):
    def _aggregate(self, plan: plans.Aggregate, block: Block) -> Block:
        block, width = self._simple(block), len(plan.keys)
        is_ordered = bool(plan.keys and plan.ordered)
        if any(measure.function in plans.IN_ORDER for measure in plan.measures) or (is_ordered and block.order):
            block = self._ranked(block)
        keys = [block.columns[key] for key in plan.keys]
        arguments = [self._value(each.argument, block) if each.argument else integer(1) for each in plan.measures]
        seconds = [self._value(each.second, block) if each.second else integer(1) for each in plan.measures]
        if listed := [place for place, each in enumerate(plan.measures) if each.function == "concatenate"]:
            for place in listed:  # Each value is listed once.
                is_first = self._is_first([*keys, arguments[place]], block)
                arguments[place] = self.dialect.apply("case", [is_first, arguments[place], exp.Null()])
            block = self._seal(replace(block, columns=[*keys, *arguments, *map(own, seconds)], scan_order=False))
            keys, arguments = list(block.columns[:width]), list(block.columns[width : width + len(arguments)])
            varying = zip(plan.measures, seconds, block.columns[width + len(arguments) :], strict=True)
            seconds = [fixed if isinstance(each.second, Lit) else column for each, fixed, column in varying]
        measures = [
            self._measure(measure, argument, second, block, is_whole_table=not keys)
            for measure, argument, second in zip(plan.measures, arguments, seconds, strict=True)
        ]
        order = [Key(self.dialect.apply("min", [key.value])) for key in block.order] or list(map(Key, keys))
        group = {"group": exp.Group(expressions=[own(key) for key in keys])} if keys else {}
        grouped = Block(block.source, keys + measures, order if is_ordered else [], where=block.where)
        return self._seal(replace(grouped, clauses=block.clauses | group))

    def _measure(
        self,
        measure: Measure,
        argument: exp.Expr,
        second: exp.Expr,
        block: Block,
        finish: Finish = lambda call: call,
        is_whole_table: bool = False,
    ) -> exp.Expr:
        name, apply = measure.function, self.dialect.apply
        if name == "weighted_average":
            weight = apply("case", [apply("missing", [argument]), exp.Null(), second])
            total = finish(apply("sum", [apply("*", [apply("real", [argument]), second])]))
            value = apply("/", [total, apply("nonzero", [finish(apply("sum", [weight]))])])
        elif name in ("concatenate", "join_texts"):
            value = apply("join_texts", [argument, second, block.order[0].value])
        elif name in ("first", "last"):
            value = apply(name, [argument, block.order[0].value])
        else:
            special = f"{name}_{measure.argument.type.kind}" if measure.argument else name
            is_special = self.dialect.has(special) or special in ("min_text", "max_text")
            value = finish(apply(special if is_special else name, [argument, second]))
        if name in ("sum", "whole_sum") and is_whole_table:
            value = apply("case", [apply("=", [apply("count_all"), integer(0)]), integer(0), value])
        return apply("finite", [value]) if name in _MAY_OVERFLOW else value

    def _distinct(self, plan: plans.Distinct, block: Block) -> Block:
        block = self._simple(block)
        is_first = self._is_first([block.columns[key] for key in plan.keys], block)
        block = self._seal(replace(block, columns=[*block.columns, is_first], scan_order=False))
        return replace(block, columns=block.columns[:-1], where=[block.columns[-1]])

    def _numbered(self, plan: Plan, block: Block) -> Block:
        block = self._open(block)
        place = self.dialect.apply("-", [self._over("row_number", [], block), integer(1)])
        return self._seal(replace(block, columns=[*block.columns, place], scan_order=False))

    def _window(self, plan: plans.Window, block: Block) -> Block:
        block = self._numbered(plan, block)
        place, apply = block.columns[-1], self.dialect.apply
        block = replace(block, order=[Key(place)], scan_order=False)
        half = apply("floor", [apply("/", [apply("real", [place]), integer(2)])])
        middle = apply("+", [half, integer(1)]) if plan.size is None else integer((plan.size + 1) // 2)

        def over(call: exp.Expr) -> exp.Expr:
            return exp.Window(this=call, order=ordering(block.order), spec=_frame(plan.size), over="OVER")

        columns = []
        for measure in plan.measures:
            argument, second = (self._value(each, block) if each else middle for each in measure[1:])
            if measure.function in ("first", "last", "middle"):
                name = "nth" if measure.function == "middle" else f"{measure.function}_in_window"
                columns.append(over(apply(name, [argument, second])))
            elif measure.function == "concatenate":
                cells = apply("items_distinct", [over(apply("items_in_window", [argument]))])
                columns.append(apply("items_joined", [cells, second]))
            else:
                if measure.function not in plans.IN_ANY_WINDOW:
                    self.dialect.require("any_measure_in_window")
                columns.append(self._measure(measure, argument, second, block, over))
        block = self._seal(replace(block, columns=columns))
        return replace(block, where=[apply(">=", [block.order[0].value, integer((plan.size or 1) - 1)])])

    def _within(self, plan: plans.Over, block: Block) -> Block:
        block = self._simple(block if block.order else self._positioned(block))
        width = len(block.columns)
        filled = [each.argument for each in plan.measures if each.function == "fill_down" and each.argument]
        runs: dict[Expr, exp.Expr] = {}
        if filled and not self.dialect.has("fill_down"):  # Then a cell and the gaps below it are a group of their own.
            keys = [self._value(key, block) for key in plan.keys]
            counts = [self._over("count", [self._value(each, block)], block, _frame(None), keys) for each in filled]
            block = self._seal(replace(block, columns=[*block.columns, *counts], scan_order=False))
            runs = dict(zip(filled, block.columns[width:], strict=True))
        keys = [self._value(key, block) for key in plan.keys]
        added = [
            self._over(
                "first_in_window", [self._value(each.argument, block)], block, None, [*keys, runs[each.argument]]
            )
            if each.function == "fill_down" and each.argument in runs
            else self._beside(each, keys, block)
            for each in plan.measures
        ]
        return self._seal(replace(block, columns=[*block.columns[:width], *added], scan_order=False))

    def _beside(self, measure: Measure, keys: Sequence[exp.Expr], block: Block) -> exp.Expr:
        """A measure that depends on the row's place in its group."""
        name, apply = measure.function, self.dialect.apply
        if name in plans.IN_ANY_WINDOW:
            argument, second = (self._value(each, block) if each else integer(1) for each in measure[1:])

            def whole(call: exp.Expr) -> exp.Expr:
                return exp.Window(this=call, partition_by=list(map(own, keys)), over="OVER")

            return self._measure(measure, argument, second, block, whole)
        if measure.argument is None:
            if keys and len(block.order) > 1 and self.dialect.has("sort_key"):
                block = replace(block, order=[self._as_one(block.order)])  # Only then DuckDB need not sort.
            return self._over(name, [], block, partition=keys)
        value = self._value(measure.argument, block)
        if name in ("rank", "rank_descending"):
            order = [Key(self._value(each, block), name != "rank") for each in sort_keys(measure.argument)]
            rank = self._over("rank", [], replace(block, order=order), partition=keys)
            return apply("case", [apply("missing", [value]), exp.Null(), rank])
        if name == "moving_average":
            assert isinstance(measure.second, Lit) and isinstance(measure.second.value, int)
            size = measure.second.value
            is_full = apply(">=", [self._over("row_number", [], block, partition=keys), integer(size)])
            return apply("case", [is_full, self._over("average", [value], block, _frame(size), keys), exp.Null()])
        if name in ("running_sum", "fill_down"):
            return self._over("sum" if name == "running_sum" else name, [value], block, _frame(None), keys)
        return self._over(name, [value], block, partition=keys)


def _frame(size: int | None) -> exp.WindowSpec:
    """The row and so many in all before it, or with no size every row before it."""
    start = "UNBOUNDED" if size is None else integer(size - 1)
    return exp.WindowSpec(kind="ROWS", start=start, start_side="PRECEDING", end="CURRENT ROW")
