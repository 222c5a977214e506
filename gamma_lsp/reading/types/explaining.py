"""Why a column that looks much like numbers or dates stays text."""

from __future__ import annotations

import re
from collections.abc import Collection

from gamma_lsp.model.code import literal
from gamma_lsp.model.problems import quoted
from gamma_lsp.reading.request import Options
from gamma_lsp.reading.types.dates import date_styles
from gamma_lsp.reading.types.marks import Cleaning
from gamma_lsp.reading.types.numbers import number_styles, units
from gamma_lsp.reading.types.remarks import AS_TEXT, Remark

_CODE = re.compile(r"-?0[0-9]+|-?[0-9]{16,}")
_FIGURE = re.compile(r"[-(]?(?:[A-Z]{0,2}[$€£¥₹] *)?[-(]?\.?[0-9].*", re.DOTALL)
_SIGN = re.compile(r"[<>≤≥~≈].{1,8}|[(\[].{1,12}[)\]]|\W{1,4}|[a-zA-Z]")
"""Surely a mark, so that any number of these is still “a few”."""
_MOST_SHOWN = 8
_MOST_TRIED = 400


def is_mostly_figures(cells: Collection[str]) -> bool:
    texts = [text for cell in cells if (text := cell.strip())]
    words = [text for text in texts if not _FIGURE.match(text)]
    figures = len(texts) - len(words)
    others = sum(not _SIGN.fullmatch(word) for word in words)
    has_room = figures * 2 >= len(texts) or (others < len(words) and not any(map(str.isalpha, words[3:])))
    return figures > 0 and others <= min(max(6, figures // 10), figures) and has_room


def why_text(values: set[str], options: Options) -> tuple[Remark, ...]:
    if all(value.lstrip("-").isdigit() for value in values) and any(map(_CODE.fullmatch, values)):
        message = "{} stays text, because as numbers leading zeros or some digits would be lost."
        return (Remark("information", "code", f"{message} To say so yourself, use text=[…].", (AS_TEXT,)),)
    if not is_mostly_figures(values):
        return ()
    figures = sorted(value for value in values if _FIGURE.match(value))
    if len(found := units(figures)) > 1:
        return (Remark("information", "mixed", f"{{}} stays text, because of mixed units: {quoted(sorted(found))}."),)
    if not options.footnotes and (remark := _footnotes(values, options)):
        return (remark,)
    for kind, find, hint in (("number", number_styles, options.decimal), ("date", date_styles, options.dates)):
        tried = figures[:: len(figures) // _MOST_TRIED + 1] + figures[-_MOST_SHOWN:]
        if sum(not find([value], hint) for value in tried) * 2 > len(tried):
            continue
        if odd := sorted(value for value in values if not find([value], hint)):
            verb = f"are not {kind}s. If they mean" if odd[1:] else f"is not a {kind}. If that means"
            message = f"{{}} stays text, because {quoted(odd, _MOST_SHOWN)} {verb} “missing”, use missing=[…]."
            override = f"missing=[{', '.join(map(literal, odd))}]"
            return (Remark("information", "mixed", message, (override,) if len(odd) <= _MOST_SHOWN else ()),)
        message = f"{{}} stays text, because the cells do not all write a {kind} the same way."
        return (Remark("warning", "mixed", f"{message} If that is intended, use text=[…].", (AS_TEXT,)),)
    if not options.dates and date_styles(values, "ymd"):
        message = 'Dates in {} seem to start with a two-digit year, and stay text. To read them so, use dates="ymd".'
        return (Remark("information", "dates", message, ('dates="ymd"',)),)
    return ()


def _footnotes(values: set[str], options: Options) -> Remark | None:
    cleaned = {value: Cleaning(footnotes=True).apply(value) for value in values}
    noted = sorted(value for value, rest in cleaned.items() if rest and rest != value)
    if not (noted and number_styles(set(cleaned.values()) - {""}, options.decimal)):
        return None
    message = f"{{}} stays text, because of footnotes such as in {quoted(noted, 2)}."
    return Remark("information", "mixed", f"{message} To read the numbers, use footnotes=true.", ("footnotes=true",))
