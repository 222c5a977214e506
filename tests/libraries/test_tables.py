import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gamma_lsp.tables.pairs import PlannedPairs
from tests.support import expressions
from tests.support.chains import chains, rounded
from tests.support.sizes import as_if_large
from tests.support.targets import ROUNDS


@pytest.fixture(params=["small", "as if large"])
def any_size(request, monkeypatch):
    if request.param != "small":
        as_if_large(monkeypatch)


@given(chains())
@settings(max_examples=150 * ROUNDS)
def test_chains_of_operations_equal_plain_python(shared, any_size, case):
    first, other, text, expected = case
    shared.write("first.csv", first.csv())
    shared.write("other.csv", other.csv())
    start = 'let first = table.load("first.csv", header=true)\nlet other = table.load("other.csv", header=true)\n'
    assert rounded(shared.value(f"{start}first{text}")) == rounded(expected.grid())
    assert rounded(shared.value(f"{start}[first].map(fun t -> t{text}).first")) == rounded(expected.grid())


@given(expressions.rows, expressions.expressions())
@settings(max_examples=350 * ROUNDS)
def test_an_expression_is_the_same_at_top_level_and_in_the_engine(shared, row, expression):
    script = expressions.in_a_table("medals", row, expression)
    assert repr(shared.value(script)) == repr([shared.value(expressions.at_top_level(row, expression))])
    node = shared.bind(script).runs[0][0].node
    assert isinstance(shared.workspace.run(lambda: shared.engine.value(node)).pairs, PlannedPairs)


STEPS = [".take(4)", ".skip(2)", ".reverse", ".sortValues", ".sortValues(reverse=true)", ".sortKeys(reverse=true)"]
STEPS += [".map(fun x -> 1 - x)", ".filter(fun x -> x < 1)", ".sortBy(fun x -> -x)", ".values", ".append(S)"]
STEPS += [".mapKeys(fun k -> k.isMissing)", ".shuffle(3)", ".distinct"]
KEYED = [""".appendScalar("Zed", 4)""", """.realign(["Bo Lind", "nobody", "Ana Ruiz"], 9)""", ".joinInner(S)"]
KEYED += [".joinInner(S).filter(fun r -> r.first = 1).map(fun r -> r.first + r.second)", ".joinInner(S).values.skip(1)"]
KEYED += [".correlation(S.map(fun x -> x * x + 1)).round(9)", ".weightedAverage(S.values).round(9)"]
ENDS = [
    "",
    ".keys",
    ".sum",
    ".average",
    ".min",
    ".max",
    ".first",
    ".last",
    ".count",
    ".sumBy(fun x -> x * 2)",
    ".maxBy(fun x -> -x)",
    *(
        ".median",
        ".quantile(0.25)",
        ".deviation.round(9)",
        ".contains(0)",
        ".item(2)",
        ".item(-9)",
        '.concatenate("+")',
    ),
    ".values.correlation(S.values.take(0).append(S.values)).round(9)",
]


@given(st.lists(st.sampled_from(STEPS), max_size=4), st.sampled_from(ENDS))
@settings(max_examples=200)
def test_a_series_is_the_same_in_the_engine_and_in_memory(shared, steps, end):
    planned = "medals.'get series'.'with key Athlete'.'and value Gold'"
    held = f"{planned}.map(fun x -> [[x]].first.first)"
    one, other = (shared.results(f"let S = {each}\nS{''.join(steps)}{end}")[-1] for each in (planned, held))
    assert one == other


@pytest.mark.parametrize("step", KEYED)
def test_a_member_that_goes_by_key_stays_in_the_engine(shared, step):
    planned = "medals.'get series'.'with key Athlete'.'and value Gold'"
    one, other = (
        shared.results(f"let S = {each}\nS{step}")[-1]
        for each in (f"{planned}.map(fun x -> [[x]].first.first)", planned)
    )
    assert one == other
    value = shared.engine.value(shared.bind(f"let S = {planned}\nS{step}").runs[-1][0].node)
    assert one["kind"] == "number" or isinstance(value.pairs, PlannedPairs)


@pytest.mark.parametrize(
    ("script", "expected"),
    [
        ("series.rangeBy(0, 0.3, 0.1).values", [0, 0.1, 0.2, 0.3]),
        ("series.rangeBy(3, 1, -2)", [[3, 3], [1, 1]]),
        ('series.values(["a"]).appendScalar(5, "b").realign([5, 9], "-")', [[5, "b"], [9, "-"]]),
        ("series.range(1, 3).joinInner([7, 8, 9]).map(fun r -> r.first * r.second)", [[1, 8], [2, 18]]),
        ("[[].sum, [1 / 0].sum, [].first, [3, 1 / 0, 5].average]", [0, None, None, 4]),
    ],
)
def test_series(shared, script, expected):
    assert shared.value(script) == expected


def test_a_huge_number_is_formatted_alike_in_the_engine(shared):
    script = '[(1e200).format("$0"), medals.map(fun r -> (r.Gold * 0 + 1e200).format("$0")).first]'
    assert shared.value(script) == ["$1e+200"] * 2


def test_a_join_counts_unmatched_and_multiplied_rows(project):
    project.write("teams.csv", "Team,Code\nSpain,ES\nSweden,SE\nSweden,SW\nPeru,PE\n")
    summary = project.preview("medals.join(files.teams).'on Team'.'all rows of both'.then").value["summary"]
    assert summary == "10 rows × 7 columns; 2 rows unmatched; 2 rows multiplied; 1 row of the other table unmatched"


def test_a_runaway_join_is_refused_unless_another_key_tames_it(project):
    project.write("t.csv", "same,id\n" + "".join(f"1,{number}\n" for number in range(20_000)))
    assert "400,000,000 rows" in project.problems("files.t.join(files.t).'on same'.then")[0]
    assert project.value("files.t.join(files.t).'on same'.'and on id'.then.count") == 20_000


@pytest.mark.parametrize(
    ("script", "words"),
    [
        ("medals.join(medals).'where Year'.'equals Team'", "can never match"),
        ("medals.join(medals).then", "needs another member first"),
        ("medals.append(medals.'sort data'.'by Year')", "End it with “.then”"),
        (
            "medals.'keep columns'.'keep Year'.'keep Gold'.then.'spread column'.'names from Year'.'values from Gold'",
            "room for only one",
        ),
        ("medals.'rename columns'.'rename Year'(\"Gold\").then", "Two columns would be called “Gold”"),
        ('medals.addColumn("Gold", fun r -> 1)', "already"),
        ('["a"].map(fun name -> medals.addColumn(name, fun r -> 1))', "cannot depend on “name”"),
    ],
)
def test_mistakes(shared, script, words):
    [message] = shared.problems(script)
    assert words in message


@pytest.mark.parametrize(
    ("script", "meant"),
    [
        ("medals.'filter data'.'Year is'(2016).'Gold is'(1).then", "and Gold is"),
        ("medals.'sort data'.'by Year'.'by Gold'.then", "and by Gold"),
        ("medals.'group data'.'by Year'.'by Team'.then", "and Team"),
    ],
)
def test_a_second_choice_without_its_and_is_offered_one(shared, script, meant):
    [message] = shared.problems(script)
    assert message.endswith(f"Did you mean “{meant}”?")
