"""Decides what each column holds, from the cells seen so far."""

from __future__ import annotations

import re
from collections.abc import Collection
from dataclasses import dataclass, replace
from itertools import islice
from typing import Protocol

from gamma_lsp.model.patterns import SPACES
from gamma_lsp.model.problems import quoted
from gamma_lsp.model.types import BOOL, TEXT, Type
from gamma_lsp.model.work import current_work
from gamma_lsp.reading.request import Options
from gamma_lsp.reading.types import doubts
from gamma_lsp.reading.types.body import Body, Context
from gamma_lsp.reading.types.dates import DateStyle, date_styles
from gamma_lsp.reading.types.explaining import why_text
from gamma_lsp.reading.types.marks import Cleaning, has_wide_digits, is_mark
from gamma_lsp.reading.types.months import named_styles
from gamma_lsp.reading.types.numbers import NumberStyle, number_styles
from gamma_lsp.reading.types.remarks import AS_TEXT, Remark

_ENOUGH_DATES = 5
_WORD = re.compile("[a-zA-Z ]+|[a-z][a-z0-9_]*")
"""Neither a number nor a date."""
_FIRST = {"dmy": "day", "mdy": "month", "ymd": "year"}


class Style(Protocol):
    @property
    def type(self) -> Type: ...

    def sql(self, cell: str) -> str: ...


class _Bools:
    type = BOOL

    def sql(self, cell: str) -> str:
        return f"CASE lower({cell}) WHEN 'true' THEN true WHEN 'false' THEN false END"


class _Nothing:
    """The style of a column in which no value has been seen yet."""

    type = TEXT

    def sql(self, cell: str) -> str:
        return "CAST(NULL AS VARCHAR)"


NOTHING = _Nothing()


@dataclass(frozen=True)
class Verdict:
    style: Style | None
    """None for text."""
    claims: tuple[Style, ...] = ()
    """The styles that must fit every row for this verdict to stand."""
    remarks: tuple[Remark, ...] = ()
    marks: tuple[str, ...] = ()
    cleaning: Cleaning = Cleaning()  # noqa: RUF009


_WHOLE = Verdict(NumberStyle(whole=True), (NumberStyle(whole=True),))


@dataclass(frozen=True)
class _Evidence:
    """What speaks for a reading beyond the column itself."""

    context: Context
    is_native: bool
    decimal: str | None = None
    """The decimal mark that other columns certainly use."""
    has_clear_commas: bool = False
    """Whether any column has a decimal comma that could not be that of a list."""


def judge_all(body: Body, options: Options, texts: Collection[int]) -> list[Verdict]:
    def verdict(place: int, decimal: str | None = None, has_clear_commas: bool = False) -> Verdict:
        current_work().check()
        cells, shape = body.samples[place], body.shapes[place]
        is_plain = not (shape.marks or shape.padding or place in texts or options.missing or options.footnotes)
        if is_plain and shape.kind == "whole" and max(map(len, cells), default=0) <= 15:
            return _WHOLE
        if is_plain and shape.kind == "date":
            cells = set(islice(cells - {""}, _ENOUGH_DATES))
        evidence = _Evidence(body.context, place in body.context.native, decimal, has_clear_commas)
        return Verdict(None) if place in texts else _judge(cells, options, evidence)

    verdicts = [verdict(place) for place in range(len(body.samples))]
    marked = {
        place: each.style.decimal
        for place, each in enumerate(verdicts)
        if isinstance(each.style, NumberStyle) and any("." in cell or "," in cell for cell in body.samples[place])
    }
    if certain := {decimal for place, decimal in marked.items() if len(verdicts[place].claims) == 1}:
        is_clear = any(
            decimal == "," and not doubts.may_be_lists(body.samples[place]) for place, decimal in marked.items()
        )
        for place in marked:
            if "," in certain or len(verdicts[place].claims) > 1:
                verdicts[place] = verdict(place, "," if "," in certain else ".", is_clear)
    return verdicts


def _judge(cells: Collection[str], options: Options, evidence: _Evidence) -> Verdict:
    written = {cell.strip(SPACES) for cell in cells} - {"", *(options.missing or ())}
    for cleaning in dict.fromkeys([Cleaning(any(map(has_wide_digits, written)), options.footnotes), Cleaning()]):
        values = set(map(cleaning.apply, written)) - {""} if any(cleaning) else set(written)
        marks = set() if options.missing == () else set(filter(is_mark, values))
        footnotes = values & evidence.context.footnotes
        values -= marks | footnotes
        if values and (verdict := _figures(values, options, evidence)):
            if verdict.style is None:
                return replace(verdict, marks=tuple(sorted(marks)), cleaning=Cleaning())
            remarks = (*verdict.remarks, *_on_marks(marks, footnotes))
            # Every footnote below the table counts, whether or not the sample has it.
            marks |= evidence.context.footnotes if footnotes else set()
            return replace(verdict, remarks=remarks, marks=tuple(sorted(marks)), cleaning=cleaning)
    if (rest := values - evidence.context.headings) and rest != values and _figures(rest, options, evidence):
        return Verdict(None)
    if values or footnotes:
        return Verdict(None, remarks=why_text(values, options) if values else ())
    return Verdict(None if marks else NOTHING, (NOTHING,), marks=tuple(sorted(marks)))


def _on_marks(marks: set[str], footnotes: set[str]) -> list[Remark]:
    remarks = []
    if marks:
        message = f"In {{}}, {quoted(sorted(marks))} was read as missing. To keep it as written, use text=[…]."
        remarks.append(Remark("information", "missing", message, (AS_TEXT,)))
    if footnotes:
        message = f"In {{}}, {quoted(sorted(footnotes))} was read as missing, not as a negative number, because a"
        advice = "footnote below the table has that label. To keep it as written, use text=[…]."
        remarks.append(Remark("warning", "missing", f"{message} {advice}", (AS_TEXT, "footnotes=true")))
    return remarks


def _figures(values: set[str], options: Options, evidence: _Evidence) -> Verdict | None:
    if all(value.lower() in ("true", "false") for value in values):
        return Verdict(style := _Bools(), (style,))
    if any(map(_WORD.fullmatch, values)):
        return None
    if numbers := number_styles(values, "." if evidence.is_native else options.decimal):
        if evidence.is_native and options.decimal == "," and any("," in value for value in values):
            message = "{} stays text, because real numbers are mixed with texts that have a decimal comma."
            return Verdict(None, remarks=(Remark("warning", "mixed", f"{message} If that is intended, use text=[…]."),))
        verdict = _numbers(numbers, values, evidence)
        assert isinstance(verdict.style, NumberStyle)
        may_be_list = evidence.context.separator == "," and not (options.decimal or evidence.has_clear_commas)
        doubt = doubts.of_brackets(values, verdict.style) or (may_be_list and doubts.of_commas(values, verdict.style))
        doubt = doubt or doubts.of_last_zeros(values)
        return replace(verdict, remarks=(doubt,)) if doubt else verdict
    if dates := date_styles(values, options.dates):
        return _dates(dates, values, options, evidence)
    if len(named := named_styles(values)) > 1:
        message = "The months in {} mean different ones in different languages, so the dates stay text."
        return Verdict(None, tuple(named), (Remark("information", "dates", message),))
    return Verdict(named[0], (named[0],)) if named else None


def _numbers(styles: list[NumberStyle], values: Collection[str], evidence: _Evidence) -> Verdict:
    style = styles[0]
    if len(styles) > 1:
        plain_point = not style.thousands and evidence.decimal != "," and evidence.context.separator != ";"
        if not plain_point or (evidence.decimal is None and doubts.may_be_thousands(values)):
            likely = evidence.decimal or ("," if evidence.context.separator == ";" and style.thousands else ".")
            style, rival = styles if style.decimal == likely else reversed(styles)
            supported = (
                evidence.decimal == "." or style.unit in ("$", "£") or (evidence.decimal and not style.thousands)
            )
            example = f"1{style.thousands or style.decimal}234"
            one, other = ("1234", "1.234") if style.thousands else ("1.234", "1234")
            override = f'decimal="{rival.decimal}"'
            message = f"In {{}}, a number such as “{example}” was read as {one}. If it means {other}, use {override}."
            overrides = (override, f'decimal="{style.decimal}"')
            remark = Remark("information" if supported else "warning", "number", message, overrides)
            return Verdict(style, (style, rival), remarks=(remark,))
    if not style.describe():
        return Verdict(style, (style,))
    message = f"Numbers in {{}} were read with {style.describe()}. To choose otherwise, use decimal= or text=[…]."
    return Verdict(style, (style,), remarks=(Remark("information", "number", message),))


def _dates(styles: list[DateStyle], values: Collection[str], options: Options, evidence: _Evidence) -> Verdict:
    style, remarks = styles[0], []
    year_first = None if options.dates else doubts.year_first(values, style)
    if len(styles) > 1 or (year_first and year_first.is_likelier):
        rivals = [*styles, *([year_first.style] if year_first else [])]
        overrides = tuple(f'dates="{each.order}"' for each in rivals)
        orders = " or ".join(f"{_FIRST[str(each.order)]} first" for each in rivals)
        message = f"Dates in {{}} could be {orders}, so they stay text. Use {' or '.join(overrides)}."
        return Verdict(None, tuple(rivals), (Remark("warning", "dates", message, overrides),))
    if evidence.context.is_sheet and (doubt := doubts.of_conversion(values, style)):
        remarks.append(doubt)
    elif year_first and year_first.is_as_likely:
        message = f'Dates in {{}} were read {_FIRST[str(style.order)]} first. If the year is first, use dates="ymd".'
        remarks.append(Remark("warning", "dates", message, (f'dates="{style.order}"', 'dates="ymd"')))
    elif style.order and not options.dates:
        message = f"Dates in {{}} were read {_FIRST[style.order]} first. To choose, use dates=."
        remarks.append(Remark("information", "dates", message, (f'dates="{style.order}"',)))
    if style.has("%y"):
        doubtful = any(re.search(r"(?<![:0-9])(?:[45][0-9]|6[0-8])(?![:0-9])", value) for value in values)
        message = "Two-digit years in {} were read as 1969 to 2068. To keep them as written, use text=[…]."
        remarks.append(Remark("warning" if doubtful else "information", "dates", message))
    if style.has("zoned"):
        message = "Times in {} have a time zone, and were converted to UTC. To keep them as written, use text=[…]."
        remarks.append(Remark("information", "dates", message))
    return Verdict(style, (style,), remarks=tuple(remarks))
