"""'filter data'. The members after `'X is'` are the values in the column."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from gamma_lsp.libraries.cells import example_of
from gamma_lsp.libraries.table.operation import Choice, Draft, Operation
from gamma_lsp.model.cells import lower
from gamma_lsp.model.members import MOST_OFFERS, Member, Parameter, Site
from gamma_lsp.model.problems import GammaError, not_found
from gamma_lsp.model.types import BOOL, TEXT, Type
from gamma_lsp.tables import plan as plans
from gamma_lsp.tables.distinct import DistinctValues
from gamma_lsp.tables.plan import Expr, Lit, Plan, Ref
from gamma_lsp.tables.scalars import build, joined, lit, op

_ORDERED, _LISTED = ("number", "date"), ("text", "bool")


def _compare(sign: str) -> Callable[[Expr, Expr], Expr]:
    return lambda column, value: build(sign, [column, value])


def _in_range(column: Expr, low: Expr, high: Expr) -> Expr:
    return joined("and", [build(">=", [column, low]), build("<=", [column, high])])


def _contains(column: Expr, text: Lit) -> Expr:
    return op("contains", BOOL, op("lower", TEXT, column), lit(lower(str(text.value))))


_CONDITIONS: list[tuple[str, tuple[str, ...], tuple[str, ...], Callable[..., Expr]]] = [
    ("is", _ORDERED, ("value",), _compare("=")),
    ("is at least", _ORDERED, ("value",), _compare(">=")),
    ("is at most", _ORDERED, ("value",), _compare("<=")),
    ("is greater than", _ORDERED, ("value",), _compare(">")),
    ("is less than", _ORDERED, ("value",), _compare("<")),
    ("is in range", _ORDERED, ("low", "high"), _in_range),
    ("contains", ("text",), ("text",), _contains),
    ("is not", _ORDERED, ("value",), _compare("<>")),
    ("is missing", _ORDERED + _LISTED, (), partial(op, "missing", BOOL)),
    ("is not missing", _ORDERED + _LISTED, (), lambda column: op("not", BOOL, op("missing", BOOL, column))),
]
_ENDINGS = {
    (): "",
    ("value",): " a value",
    ("text",): " a text, ignoring case",
    ("low", "high"): ", both ends included",
}


@dataclass(frozen=True, eq=False)
class Filtering(Operation):
    conditions: tuple[Expr, ...] = ()
    word: str | None = None
    title = "filter data"

    @property
    def likely_ends(self) -> bool:
        return bool(self.conditions)

    def plan(self, source: Plan) -> Plan:
        return plans.Filter(source, joined(self.word or "and", self.conditions)) if self.conditions else source

    def choices(self) -> Iterable[Choice]:
        for word in ([self.word] if self.word else ["and", "or"]) if self.conditions else [None]:
            lead = f"{word} " if word else ""
            keeps = {None: "Keeps rows where", "and": "Of those, keeps rows where", "or": "Also keeps rows where"}[word]
            for phrase in ("is", "is not"):
                doc = f"{keeps} {{}} {phrase} the value that you choose next."
                yield Choice(f"{lead}{{}} {phrase}", doc, partial(_await_value, word, phrase == "is"), _LISTED)
                for name, kinds, parameters, condition in _CONDITIONS:
                    if name.startswith("is not") == (phrase == "is not"):
                        doc = f"{keeps} {{}} {name}{_ENDINGS[parameters]}."
                        advance = partial(_add_condition, word, condition)
                        yield Choice(
                            f"{lead}{{}} {name}", doc, advance, kinds, parameters=partial(_parameters, parameters)
                        )

    def explain(self, name: str, site: Site) -> GammaError:
        if self.word and replace(self, word=None).find(name, site):
            message = "One filter cannot mix “and” with “or”. End it with “.then”, and start another 'filter data'."
            return GammaError(message, "unknown-member")
        return super().explain(name, site)


def _parameters(names: tuple[str, ...], of: Type) -> tuple[Parameter, ...]:
    return tuple(Parameter(name, of, example_of(of)) for name in names)


def _add_condition(
    word: str | None, condition: Callable[..., Expr], state: Filtering, place: int, *values: Any
) -> Operation:
    of = state.source[place].type
    added = condition(Ref(place, of), *(Lit(value, of) for value in values))
    return Filtering(state.source, (*state.conditions, added), word)


def _await_value(word: str | None, wanted: bool, state: Filtering, place: int) -> Operation:
    return ChoosingValue(state.source, replace(state, word=word), place, wanted)


@dataclass(frozen=True, eq=False)
class ChoosingValue(Operation):
    filtering: Filtering
    place: int
    wanted: bool
    title = "filter data"
    can_end = False

    def plan(self, source: Plan) -> Plan:
        return self.filtering.plan(source)

    def find(self, name: str, site: Site) -> Member | None:
        """A value counts if the column had it before any filter, so that editing an earlier step breaks nothing."""
        if self.source[self.place].type is BOOL:
            return self._choose(name) if name in ("true", "false", "") else None
        draft: Draft | None = site.value()
        if draft is not None and name:
            plan, place = plans.origin(draft.source.plan, self.place)
            if not DistinctValues(draft.then(plan), place).occurs(name):
                return None
        return self._choose(name)

    def offer(self, typed: str, site: Site) -> Iterable[Member]:
        draft: Draft | None = site.value()
        values = DistinctValues(draft.source, self.place).matching(typed, MOST_OFFERS + 1) if draft else []
        return map(self._choose, values)

    def explain(self, name: str, site: Site) -> GammaError:
        draft: Draft | None = site.value()
        meant = DistinctValues(draft.source, self.place).nearest(name) if draft else None
        return not_found(f"The column “{self.source[self.place].name}” has no value “{name}”.", "unknown-value", meant)

    def _choose(self, name: str) -> Member:
        doc = f"{self.source[self.place].name} is {'' if self.wanted else 'not '}{'this' if name else 'missing'}."
        return Member(
            name, doc, lambda draft: Draft(draft.source, draft.operation.after(name)), lambda _: self.after(name)
        )

    def after(self, name: str) -> Operation:
        column: Expr = Ref(self.place, of := self.source[self.place].type)
        value = Lit({"true": True, "false": False}.get(name), of) if of is BOOL else lit(name)
        if of is TEXT and not name:
            column = op("coalesce", TEXT, column, value)
        condition = build("=" if self.wanted else "<>", [column, value])
        return replace(self.filtering, conditions=(*self.filtering.conditions, condition))
