"""Each rewrite gives the plain model's rows in its order, and is seen to apply."""

import gc
import random
from collections import Counter

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gamma_lsp.libraries.table import members
from gamma_lsp.model.work import Cancelled, Work, current_work
from gamma_lsp.tables import correlation, foresight, packing, plan
from gamma_lsp.tables.chores import Chores
from gamma_lsp.tables.rewrites import cubes, groups, lookups, paging, repeats, sharing, storage, tops, trimming
from gamma_lsp.tables.store import Store
from tests.support import analysis, relational
from tests.support.chains import rounded
from tests.support.project import plain
from tests.support.relational import Inexact, Table, member, tables
from tests.support.sizes import as_if_large
from tests.support.targets import ROUNDS

START = 'let first = table.load("first.csv", header=true)\nlet other = table.load("other.csv", header=true)\n'


@pytest.fixture
def large(monkeypatch):
    as_if_large(monkeypatch)


@pytest.fixture
def queries(monkeypatch):
    """The SQL that the store is given."""
    sent = []
    for name, run, place in (("fetch", Store.fetch, 0), ("create", Store.create, 1)):

        def recording(store, *arguments, run=run, place=place, **options):
            sent.append(arguments[place])
            return run(store, *arguments, **options)

        monkeypatch.setattr(Store, name, recording)
    return sent


def counting(monkeypatch, module, name, applies):
    used, run = Counter(), getattr(module, name)

    def counted(*arguments):
        result = run(*arguments)
        used[bool(applies(result, *arguments))] += 1
        return result

    monkeypatch.setattr(module, name, counted)
    return used


def do_chores(project):
    project.workspace.run(project.workspace.services.chores.work)


def take_of_groups(draw, table, _):
    key, count = relational.column(draw, table), draw(st.integers(1, 2))
    firsts = [id(row) for rows in relational.grouped(table.rows, [key]).values() for row in rows[:count]]
    return f".'within groups'{member(f'by {key}')}.take({count}).then", Table(
        table.kinds, [row for row in table.rows if id(row) in firsts]
    )


def beside_group(draw, table, _):
    key, new = relational.column(draw, table), relational.free_name("new", table.kinds)
    others = ("median", "quantile of", "correlation of", "concatenate values of", "first", "last", "count distinct")
    written, *_, kind, compute = relational.aggregate(draw, table, without=others)
    found = relational.grouped(table.rows, [key])
    rows = [row | {new: compute(found[row[key],])} for row in table.rows]
    text = f""".'within groups'{member(f"by {key}")}{written}.named("{new}").then"""
    return text, Table(table.kinds | {new: kind}, relational.settled(rows))


def count_of_others(draw, table, other):
    """Its rows are asked for their values, and then again to be given their results."""
    theirs = relational.column(draw, other)
    if (ours := relational.column(draw, table, other.kinds[theirs])) is None:
        return None
    new = relational.free_name("others", table.kinds)
    rows = [row | {new: sum(each[theirs] != row[ours] for each in other.rows)} for row in table.rows]
    text = f'.addColumn("{new}", fun r -> other.filter(fun x -> x{member(theirs)} <> r{member(ours)}).count)'
    return text, Table(table.kinds | {new: "number"}, rows)


def listing(draw, table, _):
    text, keys, found = relational.group_keys(draw, table, least=0 if table.rows else 1)
    kinds, rows = {key: table.kinds[key] for key in keys}, [dict(zip(keys, key, strict=True)) for key in found]
    for number in range(draw(st.integers(1, 3))):
        name = relational.column(draw, table)
        written, kind, compute = (
            member(f"concatenate values of {name}"),
            "text",
            lambda group, name=name: (
                ", ".join(dict.fromkeys(relational.text_of(row[name]) for row in group if row[name] is not None))
                or None
            ),
        )
        if number == 1 and draw(st.booleans()):
            written, _, _, kind, compute = relational.aggregate(draw, table)
        text, kinds[f"r{number}"] = f'{text}{written}.named("r{number}")', kind
        for row, group in zip(rows, found.values(), strict=True):
            row[f"r{number}"] = compute(group)
    return f".'group data'{text}.then", Table(kinds, relational.settled(rows))


def changed(result, given, *_):
    return result is not given


SORT, GROUP, JOIN, FILTER = relational.sort_data, relational.group_data, relational.join, relational.filter_data
SHAPES = {
    "a sort, then groups": ([SORT, GROUP], groups, "after_a_sort", changed),
    "a sort through other steps": ([SORT, JOIN, relational.add_column, GROUP], groups, "after_a_sort", changed),
    "the top of each group": ([SORT, take_of_groups], tops, "first_of_each_group", changed),
    "joins, then a filter": ([JOIN, JOIN, FILTER, relational.paging], paging, "from_the_start", lambda found, _: found),
    "few rows look": ([FILTER, analysis.lookup, SORT], lookups, "with_groups", lambda new, *_: new.inputs[1].inputs),
    "own group": ([JOIN, FILTER, beside_group, SORT], trimming, "_as_window", lambda found, _: found),
    "values listed": ([SORT, listing], groups, "listing_once", changed),
    "used twice": ([JOIN, FILTER, count_of_others, count_of_others], sharing, "store_excerpt", lambda *_: True),
    "a packed copy": ([FILTER, JOIN, GROUP], storage, "_packed", changed),
}
PACKED = ("a packed copy", "a sort, then groups")


@pytest.mark.parametrize("title", SHAPES)
def test_a_rewrite_keeps_the_rows_and_their_order(shared, large, monkeypatch, title):
    operations, *watched = SHAPES[title]
    used = counting(monkeypatch, *watched)
    monkeypatch.setattr(correlation, "_NARROW", 0 if title == "used twice" else correlation._NARROW)

    @given(st.data())
    @settings(max_examples=30 * ROUNDS)
    def check(data):
        first, other = data.draw(tables()), data.draw(tables())
        text, table = "first", first
        for operation in operations:
            if not isinstance(table.rows, Inexact) and (step := operation(data.draw, table, other)):
                text, table = text + step[0], step[1]
        shared.write("first.csv", first.csv())
        shared.write("other.csv", other.csv())
        if title in PACKED:
            shared.value(f"{START}first.count + other.count")
            do_chores(shared)
        assert rounded(shared.value(START + text)) == rounded(table.grid())
        do_chores(shared)
        assert rounded(shared.value(f"{START}{text}.skip(0)")) == rounded(table.grid())

    check()
    assert used[True]


@pytest.mark.parametrize("descending", [False, True])
@pytest.mark.parametrize("start", ["", "Id-", "É"])
def test_the_first_rows_by_a_text(project, large, monkeypatch, descending, start):
    monkeypatch.setattr(tops, "SAMPLE", 60)
    used, draw = counting(monkeypatch, tops, "first_by_text", changed), random.Random(1)
    texts = [start + "".join(draw.choices("abAB_zZ[`éÉ1KжЖяΣς", k=draw.randint(1, 4))) + "x" for _ in range(500)]
    texts += [start.lower() + "aa", start.upper() + "zz", "e\u0301", "\u212a", None]
    table = Table({"name": "text", "n": "number"}, [{"name": text, "n": n} for n, text in enumerate(texts)])
    project.write("t.csv", table.csv())
    expected = relational.ordered(table.rows, "name", descending)
    for count in (1, 4, 12):
        script = f"files.t.'sort data'.'by name{' descending' * descending}'.then.take({count})"
        assert project.value(script) == Table(table.kinds, expected[:count]).grid()
    assert used[True]


def test_a_slow_formula_is_worked_out_once_for_each_value(project, large, monkeypatch):
    used = counting(monkeypatch, repeats, "once_for_each_value", changed)
    project.write("t.csv", "n,name\n1,o'neil\n2,\n3,ana ruiz\n4,o'neil\n")
    script = """files.t.addColumn("x", fun r -> r.name.titleCase.orElse("?")).'group data'.'by x'.'sum n'.then"""
    assert project.value(script) == [["x", "n"], ["O'Neil", 5], ["?", 2], ["Ana Ruiz", 3]]
    assert used[True]


def test_a_left_join_stays_one_unless_every_key_is_there(project, large, queries):
    project.write("t.csv", "id\n1\n3\n2\n")
    for ids, total, kind in (([3, 1, 2], 3, "INNER"), ([1, 3, 4], 2, "LEFT"), ([2, 3], 2, "LEFT")):
        project.write("ids.csv", "id,one\n" + "".join(f"{each},1\n" for each in ids))
        script = "files.t.join(files.ids).'on id'.then.'group data'.'all rows'.'count all'.'sum one'.then"
        assert project.value(script)[1] == [3, total]
        assert any(f"{kind} JOIN" in each for each in queries[-3:])


def sales(project):
    draw = random.Random(2)
    rows = [
        (draw.choice("abcde"), draw.choice([1, 2, 3, 4, 5, ""]), draw.choice([1, 7, ""]), draw.random())
        for _ in range(300)
    ]
    project.write("t.csv", "\n".join(["shop,year,sold,share", *(",".join(map(str, row)) for row in rows)]))
    project.write("shops.csv", "shop,town\na,Ely\nb,Rye\nc,Ely\n")


REFINED = [
    (
        "'year is at least'(N).then.'group data'.'by shop'.'sum sold'.'average sold'.'count all'.'first share'.then",
        True,
    ),
    ("'year is'(N).'and sold is'(7).then.'group data'.'by shop'.'median share'.'count distinct share'.then", True),
    ("'year is'(N).then.'group data'.'all rows'.'sum sold'.'median sold'.'count all'.then", True),
    ("'year is not'(N).then.join(files.shops).'on shop'.then.'group data'.'by town'.'maximum share'.then", True),
    ("'year is at most'(N).then.'sort data'.'by share'.then.'group data'.'by shop'.'count of sold'.then", True),
    ("'year is less than'(N).then.map(fun r -> r.sold).sum", True),
    ("'year is at least'(N).then.'group data'.'by shop'.'sum share'.then", False),
    ("'year is at least'(N).then.'group data'.'by shop'.'median sold'.then", False),
]


@pytest.mark.parametrize(("steps", "is_exact"), REFINED)
def test_later_values_of_a_filter_come_from_a_cube_if_that_is_exact(project, monkeypatch, steps, is_exact):
    sales(project)
    scripts = [f"files.t.'filter data'.{steps}".replace("(N)", f"({year})") for year in (1, 2, 3, 4, 5, 9, 0)]
    expected = [project.value(each.replace("files.t", "files.t.'get the data'")) for each in scripts]
    as_if_large(monkeypatch)
    used = counting(monkeypatch, cubes, "_from_cube", lambda *_: True)
    for script, rows in zip(scripts, expected, strict=True):
        assert project.value(script) == rows
        do_chores(project)
    assert used[True] == 4 * is_exact


def test_a_cube_goes_with_its_data(project, large):
    sales(project)
    script = "files.t.'filter data'.'year is'({}).then.'group data'.'by shop'.'count all'.then"
    for year in (1, 2, 3):
        project.value(script.format(year))
    do_chores(project)
    spares = project.workspace.services.executor.foresight._spares._sizes
    assert any(isinstance(each, plan.Aggregate) for each in spares)
    project.write("t.csv", "shop,year\nz,4\n")
    assert project.value(script.format(4)) == [["shop", "count"], ["z", 1]]
    do_chores(project)
    project.engine.cache.drop_stale()
    gc.collect()
    assert not any(isinstance(each, plan.Aggregate) for each in spares)


@pytest.mark.parametrize("has_room", [True, False])
def test_a_step_after_joins_starts_from_their_rows_if_there_is_room(project, large, monkeypatch, queries, has_room):
    monkeypatch.setattr(foresight, "_SHARE", 0.5 if has_room else 1e-9)
    sales(project)
    joined = "files.t.join(files.shops).'on shop'.then"
    project.preview(joined)
    do_chores(project)
    queries.clear()
    result = plain(project.preview(f"{joined}.'group data'.'by town'.'count all'.then").value)
    assert sum(count for _, count in result[1:]) == 300
    assert any("JOIN" in each for each in queries) != has_room, queries


def test_joins_that_nothing_uses_are_left_out_and_a_filter_makes_the_others_inner(project, large, queries):
    sales(project)
    joined = "files.t.join(files.shops).'on shop'.then"
    project.value(f"{joined}.'sort data'.'by share'.then.map(fun r -> r.sold).sum")
    assert not any(word in queries[-1] for word in ("JOIN", "ORDER BY", "rowid", "FSUM"))
    project.value(f'{joined}.filter(fun r -> r.town = "Ely").map(fun r -> r.share * 2).max')
    assert "INNER JOIN" in queries[-1] and "ISFINITE" not in queries[-1]


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("r.big * r.big", [None, 1]),
        ("1 / (r.n - 1)", [None, 1]),
        ("math.exp(r.n * 400).isMissing", [False, True]),
        ("r.n.bin(2)", [0, 2]),
        ("r.gap = r.gap", [True, True]),
    ],
)
def test_a_guard_that_can_matter_stays(project, large, formula, expected):
    project.write("t.csv", "big,n,gap\n1e200,1,\n1,2,3\n")
    assert project.value(f"files.t.map(fun r -> {formula})") == expected


@pytest.mark.parametrize(
    ("condition", "count"),
    [
        ("r.Day.year = 2016", 4),
        ('r.Day.startOf("quarter") = date.date(2012, 7, 1)', 2),
        ('r.Day.startOf("month") = date.date(2012, 8, 2)', 0),
        ("not (r.Day.year = 2016)", 3),
    ],
)
def test_a_period_as_a_range(project, large, condition, count):
    assert project.value(f"medals.filter(fun r -> {condition}).count") == count


def test_packing_goes_on_after_an_interruption_and_ends_with_its_data(project, large, monkeypatch, queries):
    monkeypatch.setattr(packing, "STRETCH", 120)
    sales(project)
    script = "files.t.'group data'.'by shop'.'first sold'.'sum sold'.then"
    expected, store = project.value(script), project.workspace.services.store

    def interrupted(*_):
        current_work().cancel()

    with monkeypatch.context() as patch, pytest.raises(Cancelled):
        patch.setattr(Store, "compress", interrupted)
        do_chores(project)
    do_chores(project)
    assert sum(each.startswith("INSERT INTO packed") for each in queries) == 3
    assert project.value(script.replace("files.t", "files.t.'get the data'")) == expected
    assert any("GROUP BY" in each and "packed" in each for each in queries)
    project.write("t.csv", "shop,sold\n1,4\n")
    assert project.value(script)[1] == [1, 4, 4]
    project.engine.cache.drop_stale()
    gc.collect()
    project.workspace.run(store.drop_unused)
    assert project.workspace.run(lambda: store.fetch("SHOW DATABASES")) == [("memory",)]


def test_a_wide_range_of_whole_keys_gets_a_slot_for_each(project, large, monkeypatch):
    monkeypatch.setattr(storage, "_ROWS_PER_SLOT", 0)
    used = counting(monkeypatch, storage, "_key_bits", lambda bits, _: bits == 14)
    project.write("t.csv", "k,v\n9000,1\n-3,2\n,4\n9000,8\n")
    assert project.value("files.t.'group data'.'by k'.'sum v'.then")[1:] == [[9000, 9], [-3, 2], [None, 4]]
    assert used[True]


@pytest.mark.parametrize("rows_per_kept", [1, 1_000])
def test_rows_that_two_steps_use_are_found_once(project, monkeypatch, queries, rows_per_kept):
    sales(project)
    some = """files.t.join(files.shops).'on shop'.then.filter(fun r -> r.town = "Ely").'sort data'.'by sold'.then"""
    totals = f"""{some}.'group data'.'by year'.'sum sold'.named("all").then"""
    script = f"{some}.join({totals}).'on year'.then.'keep columns'.'keep share'.'keep all'.then"
    expected = project.value(script)
    as_if_large(monkeypatch)
    monkeypatch.setattr(sharing, "ROWS_PER_KEPT", rows_per_kept)
    queries.clear()
    assert project.value(script.replace("files.t.", "files.t.'get the data'.")) == expected
    assert (sum("'Ely'" in each for each in queries) == 1) == (rows_per_kept == 1), queries


def test_a_chore_that_ends_just_as_it_is_interrupted_waits_for_the_next_time():
    chores, work = Chores(), Work()
    chores.add("any", work.cancel)
    with pytest.raises(Cancelled):
        work.run(chores.work)
    assert chores


@pytest.mark.parametrize(
    "rest",
    [
        "",
        ".maxBy(fun r -> r.sold).share",
        ".filter(fun r -> r.year = 2).reverse.skip(1).last",
        ".sortBy(fun r -> r.share).map(fun r -> r.sold)",
        ".shuffle(1).take(3)",
        ".keys.sum",
        ".take(2).append(files.t.map(fun r -> r)).item(4)",
    ],
)
def test_a_list_of_whole_rows_can_stay_in_the_engine(project, monkeypatch, rest):
    sales(project)
    expected = project.value(f"files.t.map(fun r -> r){rest}")
    as_if_large(monkeypatch)
    used = counting(monkeypatch, members, "all_rows", lambda *_: True)
    assert project.value(f"files.t.'get the data'.map(fun r -> r){rest}") == expected
    assert not used
