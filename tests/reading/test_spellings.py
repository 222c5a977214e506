"""A table reads back the same, in whatever dialect, frame and format it was written."""

import csv
import gzip
import io
import json
import sys
from contextlib import nullcontext
from datetime import date, datetime, time

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support.files import TABLE, as_html, as_ods, as_xls, as_xlsx, read, zipped
from tests.support.sizes import as_if_long
from tests.support.targets import ROUNDS

NUMBERS = [
    str,
    lambda n: f"{n:,}",
    lambda n: f"{n:,.2f}".translate(str.maketrans(",.", ".,")),
    lambda n: f"{n:,.2f} €".replace(",", "\u00a0").replace(".", ","),
    lambda n: f"(${-n:,.2f})" if n < 0 else f"${n:,.2f}",
    lambda n: f"{n}%",
    lambda n: f"{n:E}",
]
UNPADDED = "%#" if sys.platform == "win32" else "%-"
DATES = [
    "%Y-%m-%d",
    "%d/%m/%Y",
    "%m/%d/%Y",
    "%d.%m.%Y",
    "%Y/%m/%d",
    "%-d %B %Y",
    "%b %-d, %Y",
    "%d-%b-%y",
    "%Y-%m-%dT00:00:00Z",
    "%-m/%-d/%Y 12:00 AM",
]


@st.composite
def spellings(draw):
    def pick(*options):
        return draw(st.sampled_from(options))

    number, date, case, mark, pad = (
        pick(*NUMBERS),
        pick(*DATES),
        pick(str.upper, str.lower),
        pick("", "NA", "-", "#N/A", ".."),
        pick("", " "),
    )
    rows = [TABLE[0]]
    for town, iso, amount, day, is_open, code in TABLE[1:]:
        typed = (
            [mark] * 3
            if amount is None
            else [
                number(amount),
                datetime.fromisoformat(day).strftime(date.replace("%-", UNPADDED)),
                case(str(is_open)),
            ]
        )
        rows.append([f"{cell or ''}{pad}" for cell in (town, iso, *typed, code)])
    gap = pick([], [""] * 6)
    rows[3:3] = [gap] * pick(0, 2)
    rows = pick([], [["Spending, 2021"]], [["Spending", *gap[1:]], gap], [["Made:", "today"], gap]) + rows
    rows += pick([], [gap] * 60, [gap, ["Source: the council", *gap[1:]]])
    separator, end = pick(*",;\t|"), pick("\n", "\r\n", "\r")
    csv.writer(
        text := io.StringIO(), delimiter=separator, lineterminator="\n", quoting=pick(csv.QUOTE_MINIMAL, csv.QUOTE_ALL)
    ).writerows(rows)
    content = (pick("", f"sep={separator}\n") + text.getvalue()).replace("\n", end).removesuffix(pick("", end))
    data = content.encode(pick("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252", "mac_roman"))
    return pick(bytes, gzip.compress)(data)


@given(spellings(), st.sampled_from([nullcontext, as_if_long]))
@settings(max_examples=200 * ROUNDS)
def test_every_spelling_gives_the_same_table(shared, content, size):
    shared.write("t.csv", content)
    with size():
        assert shared.value("files.t") == TABLE


WORDS = st.text(st.sampled_from("ab é東,;|\n\t\"'\\<&_"), max_size=6).map(lambda inner: f"w{inner}z")
KINDS = [
    WORDS,
    st.integers(-(10**12), 10**12),
    st.integers(-(10**6), 10**6).map(lambda n: n / 16),
    st.dates(date(1901, 1, 1), date(2099, 1, 1)).map(lambda day: datetime.combine(day, time())),
    st.integers(0, 999).map("{:05}".format),
    st.booleans(),
]


@st.composite
def tables(draw):
    """Each starts with a name and a number, as a table must for its frame to be told from it."""
    kinds = [WORDS, KINDS[1], *(st.none() | each for each in draw(st.lists(st.sampled_from(KINDS), max_size=4)))]
    rows = draw(st.lists(st.tuples(*kinds).map(list), min_size=2, max_size=12))
    return [[f"name {letter}" for letter in "abcdef"[: len(kinds)]], *rows]


def as_text(rows, **dialect):
    csv.writer(text := io.StringIO(), **dialect).writerows(rows)
    return text.getvalue()


def as_lines(rows):
    return "".join(json.dumps(dict(zip(rows[0], row, strict=True)), default=str) + "\n" for row in rows[1:])


FORMATS = {
    "csv": as_text,
    "tabs": lambda rows: as_text(rows, delimiter="\t", lineterminator="\n", quoting=csv.QUOTE_NONNUMERIC),
    "zip": lambda rows: zipped({"a/t.csv": as_text(rows, delimiter=";").encode("utf-16"), "readme.txt": "Hello"}),
    "xlsx": as_xlsx,
    "inline xlsx": lambda rows: as_xlsx(rows, constant_memory=True),
    "xls": as_xls,
    "ods": as_ods,
    "html": as_html,
    "lines": as_lines,
}


@pytest.mark.parametrize("kind", FORMATS)
def test_any_table_in_any_frame_reads_back(shared, kind):
    @given(
        tables(),
        st.sampled_from([[], [["Spending by town"], []], [["Spending"], ["In pounds, 2021"], []]]),
        st.sampled_from([[], [[], ["Source: the council"]], [[], ["Later"], ["name a", "m", "n"], ["x", 1, 2]]]),
    )
    @settings(max_examples=(4 if kind == "xls" else 25) * ROUNDS)
    def check(rows, above, below):
        def shown(cell):
            if isinstance(cell, str) and kind == "html":
                return " ".join(cell.split())
            return cell.date().isoformat() if isinstance(cell, datetime) else cell

        content = FORMATS[kind](rows if kind == "lines" else above + rows + below)
        assert read(shared, content).table == [list(map(shown, row)) for row in rows]

    check()
