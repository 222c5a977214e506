import csv
import io
import random

import pytest

from gamma_lsp.features import looking
from gamma_lsp.features.formatting import formatted
from gamma_lsp.model.cells import order_key
from gamma_lsp.model.work import Memo, current_work
from gamma_lsp.syntax.script import Script
from tests.support.clicking import Clicker

TEAMS = "Team,Year,Gold,Day\nChad,2012,1,2012-08-01\nPeru,2012,5,2012-09-02\nChad,2016,2,2016-08-03\n,2016,3,\n"
TOTALS = "files.t.'group data'.'by Team'.'sum Gold'.then"


@pytest.fixture
def start(project):
    project.write("t.csv", TEAMS)
    return lambda marked: Clicker(project, marked)


def test_clicks_leave_a_script_as_if_written_by_hand(start):
    editor = start("let best = files.t$0 // mine\n")
    editor.click("drop-missing", column="Team").click("at-least", column="Year", row=0)
    editor.click("drop", column="Day").click("drop", column="Year").click("sum-by:Team", column="Gold")
    editor.click("sort", column="Gold").click("sort-descending", column="Gold").click("chart", column="Gold")
    assert editor.text == (
        "let best =\n"
        "  files.t // mine\n"
        "    .'filter data'.'Team is not missing'.'and Year is at least'(2012).then\n"
        "    .'drop columns'.'drop Day'.'drop Year'.then\n"
        "    .'group data'.'by Team'.'sum Gold'.then\n"
        "    .'sort data'.'by Gold descending'.then\n"
        "    .'draw chart'.bars.'x Gold'.'y Team'\n"
    )
    assert formatted(Script.parse(editor.text)) == editor.text and editor.preview["kind"] == "chart"


@pytest.mark.parametrize(
    ("before", "action", "target", "after"),
    [
        (
            "files.t.'sort data'.'by Year'$0",
            "drop",
            {"column": "Day"},
            "files.t.'sort data'.'by Year'.then.'drop columns'.'drop Day'.then",
        ),
        (
            "files.t.'filter data'.'Team is'$0",
            "keep-value",
            {"column": "Gold", "row": 0},
            "files.t.'filter data'.'Gold is'(1).then",
        ),
        ("files.t.take(2$0).count", "sort", {"column": "Gold"}, "files.t.take(2).'sort data'.'by Gold'.then.count"),
        ("files.t$0\r\n\t.take(2)", "drop-duplicates", {}, "files.t\r\n\t.'drop duplicates'.then\r\n\t.take(2)"),
        ("let a = files.t$0\na.count", "summary", {}, "let a = files.t\n\na.summary\na.count"),
        ("files.t\n  .take(3)\n  .skip(1)$0", "remove-step", {"step": 1}, "files.t\n  .skip(1)"),
        ("files.t\n  .take(3) // why\n  .skip(1)$0", "remove-step", {"step": 1}, "files.t\n  // why\n  .skip(1)"),
        ("files.t.take(3).skip(1)$0", "extract-let", {"step": 1}, "let value = files.t.take(3)\nvalue.skip(1)"),
        (
            "files.t$0",
            "keep-values",
            {"column": "Day", "values": ["2012-08-01", "2016-08-03", None]},
            "files.t\n  .'filter data'.'Day is one of'([date.date(2012, 8, 1), date.date(2016, 8, 3)])"
            ".'or Day is missing'.then",
        ),
    ],
)
def test_where_an_edit_goes(start, before, action, target, after):
    assert start(before).click(action, **target).text == after


def test_what_would_break_a_later_command_is_not_offered(start):
    editor = start("let a = files.t$0\nexpect.equal(a.first.Gold, 1)")
    assert {"sort", "count", "rename"} <= set(editor.offered(column="Gold"))
    assert not {"drop", "sort-descending"} & set(editor.offered(column="Gold"))
    assert "remove-step" not in start(f"{TOTALS}.'rename columns'.'rename Gold'(\"n\").then.first.n").offered(step=2)


@pytest.mark.parametrize(
    ("action", "target", "selected"),
    [
        ("rename", {"column": "Team"}, "Team"),
        ("change", {"column": "Gold"}, "row.Gold"),
        ("add-column", {}, "new column"),
    ],
)
def test_a_word_to_type_over_is_selected(start, action, target, selected):
    assert start("files.t").click(action, **target).selected == selected


@pytest.mark.parametrize(
    ("script", "target", "golds"),
    [
        (f"{TOTALS}.'sort data'.'by Gold descending'.then", {"column": "Gold", "row": 1}, [1, 2]),
        (f"let a = {TOTALS}\na.skip(1).'drop columns'.'drop Team'.then", {"column": "Gold", "row": 1}, [3]),
        (f'{TOTALS}.addColumn("n", fun r -> r.Gold * 2).take(1)', {"column": "n", "row": 0}, [1, 2]),
        ("files.t.'group data'.'by month of Day'.'count all'", {"column": "count", "row": 1}, [5]),
        ("files.t.skip(1).'group data'.'all rows'.'sum Gold'.then", {"column": "Gold", "row": 0}, [5, 2, 3]),
        (f"files.t.join({TOTALS}).'on Team'.then", {"column": "Gold 2", "row": 2}, [1, 2]),
        (
            "files.t.'group data'.'by Team'.'and Year'.'sum Gold'.then"
            ".'spread column'.'names from Year'.'values from Gold'.then",
            {"column": "2016", "row": 0},
            [2],
        ),
        (f"{TOTALS}.'draw chart'.bars.'x Gold'.'y Team'.showValues", {"row": 0}, [1, 2]),
        ("files.t.'draw chart'.columns.'x Team'.'y Gold'.'colour by Year'", {"row": 2}, [2]),
        ("files.t.'draw chart'.histogram.'x Gold'", {"row": 1}, [2]),
        (f"let s = {TOTALS}.'get series'.'with key Team'.'and value Gold'\nchart.bar(s.reverse)", {"row": 1}, [5]),
    ],
)
def test_the_rows_behind(start, script, target, golds):
    editor = start(script).click("rows-behind", **target)
    assert [row[2] for row in editor.value[1:]] == golds and editor.text.startswith(script + "\n\n")


def test_rows_behind_is_not_offered_where_it_could_be_wrong(start):
    hidden = "let a = files.t\nlet b = a.take(1).'group data'.'by Team'.'sum Gold'.then\nlet a = files.t.skip(1)\nb"
    assert "rows-behind" not in start(hidden).offered(column="Gold", row=0)
    assert "rows-behind" not in start("files.t").offered(column="Gold", row=0)


def test_looking_through_all_rows(project):
    project.write("t.csv", "a,b\n" + "x,1\n" * 300 + "Émile,\n=1+1,2\n")
    engine, node = project.engine, project.bind("files.t").runs[0][0].node

    def ask(question, *arguments):
        return project.workspace.run(lambda: question(engine, node, *arguments))

    assert ask(looking.find, "emile", 0) == {"cells": [[300, 0]], "count": 1}
    assert ask(looking.values, "b", "")["values"] == [
        {"value": v, "count": n} for v, n in [(1, 300), (2, 1), (None, 1)]
    ]
    assert ask(looking.copied, (299, 999), (0, 2), True)["text"] == "a\tb\nx\t1\nÉmile\t\n'=1+1\t2\n"


NAMES = ["a", "a descending", "a is", "count", "it's", 'say "hi"', "back\\slash", "then", "é 1.5", "year of a", "by a"]
TEXTS = ["then", "O'Neil", "a\\", '"', "x, y", "Émile", "emile", "two\nlines", "// no", None]
NUMBERS = [0, -3, 2.5, 1e-07, 123456789012, None]


def modelled(action, names, rows, column, cell, values):
    """The table after an action, in plain Python. None for one that has no model here."""
    at = names.index(column)
    present = [row for row in rows if row[at] is not None]
    absent = [row for row in rows if row[at] is None]
    kept = {
        "keep-value": lambda: [row for row in rows if row[at] == cell],
        "exclude-value": lambda: [row for row in rows if row[at] != cell],
        "keep-values": lambda: [row for row in rows if row[at] in values],
        "at-least": lambda: [row for row in present if row[at] >= cell],
        "at-most": lambda: [row for row in present if row[at] <= cell],
        "drop-missing": lambda: present,
        "sort": lambda: sorted(present, key=lambda row: order_key(row[at])) + absent,
        "sort-descending": lambda: sorted(present, key=lambda row: order_key(row[at]), reverse=True) + absent,
        "drop-duplicates": lambda: [row for place, row in enumerate(rows) if row not in rows[:place]],
        **dict.fromkeys(["rename", "change"], lambda: rows),
    }
    if action in kept:
        return [names, *kept[action]()]
    if action == "drop":
        return [row[:at] + row[at + 1 :] for row in [names, *rows]]
    if action == "count":
        cells = [row[at] for row in rows]
        counts = sorted(([each, cells.count(each)] for each in dict.fromkeys(cells)), key=lambda row: -row[1])
        return [[column, "count all" if column == "count" else "count"], *counts]
    if action.startswith("sum-by:"):
        key = names.index(action.removeprefix("sum-by:"))
        groups = {row[key]: [each[at] for each in present if each[key] == row[key]] for row in rows}
        return [
            [names[key], column],
            *([each, pytest.approx(sum(cells)) if cells else None] for each, cells in groups.items()),
        ]
    return None


@pytest.mark.parametrize("seed", range(12))
def test_any_offered_actions_leave_a_sound_script_with_the_models_result(project, seed):
    choose, text = random.Random(seed), io.StringIO()
    names, kinds = choose.sample(NAMES, 4), [TEXTS, NUMBERS, *choose.choices([TEXTS, NUMBERS], k=2)]
    csv.writer(text).writerows(
        [names, [each[0] for each in kinds], *([choose.choice(each) for each in kinds] for _ in range(7))]
    )
    project.write("t.csv", text.getvalue())
    editor, checked = (
        Clicker(project, choose.choice(["files.t", "let a = files.t$0 // note\n", "files.t$0\n  .take(9)"])),
        0,
    )
    before_sort = None
    for _ in range(14):
        names, *rows = editor.value
        column, row = choose.choice(names), choose.randrange(len(rows) or 1)
        values = [each[names.index(column)] for each in rows[:3]]
        target = choose.choice(
            [{}, *[{"column": column}] * 3, {"column": column, "row": row}, {"column": column, "values": values}]
        )
        offered = editor.offered(**target)
        for action in choose.sample(sorted(offered), min(len(offered), 2)):
            Clicker(project, editor.text).apply(offered[action])
        cell = rows[row][names.index(column)] if rows else None
        models = {action: modelled(action, names, rows, column, cell, values) for action in offered}
        if known := sorted(action for action, model in models.items() if model and len(model) > 1):
            action = choose.choice(known)
            is_sort = action.startswith("sort")
            if is_sort and before_sort:  # Sorting again replaces the sort.
                models[action] = modelled(action, names, before_sort, column, cell, values)
            elif is_sort and "descending'.then" in editor.text[editor.cursor - 20 : editor.cursor]:
                continue  # That of a count.
            assert editor.apply(offered[action]).value == models[action], editor.text
            before_sort, checked = (before_sort or rows) if is_sort else None, checked + 1
    assert checked >= 5


def test_a_request_is_not_cancelled_as_work_that_no_script_needs(project):
    def tidy_up():
        project.engine.cache.cancel_unless(lambda node: False)
        current_work().check()
        return "done"

    assert project.workspace.run(lambda: Memo().get(tidy_up)) == "done"


def test_a_column_of_numbers_that_stayed_text_can_be_read_as_numbers(project):
    project.write("t.csv", "k,pay\na,8000\nb,#\nc,59000\n")
    editor = Clicker(project, "files.t$0").click("to-number", column="pay").click("sort-descending", column="pay")
    assert editor.preview["rows"] == [["c", 59000], ["a", 8000], ["b", None]]
