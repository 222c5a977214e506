import re

import pytest
import vl_convert
from PIL import Image

from gamma_lsp.features.profiles import profiles
from gamma_lsp.render.charts.colours import GREY, PALETTE
from tests.support.project import RIO

DAYS = "medals.take(4).'get series'.'with key Day'.'and value Gold'"
AWKWARD = r"""[1, 2].mapKeys(fun k -> k.format("<b>0 ' \\")).setProperties(keyName="a\"]\\", valueName="'}\\")"""


@pytest.mark.parametrize(
    ("script", "texts"),
    [
        (
            f'chart.bar({RIO}).set(title="Top", colors=["gold"], fontName="Serif").hAxis(title="Golds")',
            ["Top", "Golds", "Cy Kone", "gold"],
        ),
        (
            f'compost.charts.column({RIO}).setAxisY(label="n", maxValue=5).setSize(width=200).setLegend("none")',
            [">5<", ">n<"],
        ),
        ("chart.line(series.range(2000, 2010))", [">2004<"]),
        (f'chart.area({DAYS}).hAxis(format="yyyy/mm")', ["2014/01"]),
        (f"chart.column({DAYS})", [">2014<"]),
        ('chart.lines([[1, 2].setProperties(seriesName="One"), [2, 1]]).vAxis(format="$0.0")', ["One", "$2.0"]),
        ("chart.bars([[1, 2], [2, 3]]).set(isStacked=true)", [">5<"]),
        ("chart.columns([[1, 20], [2, 300]]).vAxis(logScale=true)", [">100<"]),
        ("chart.areas([[1, 1 / 0], [2, 1]])", ["1 missing value not drawn"]),
        (f"chart.pie({RIO})", ["Ana Ruiz"]),
        ("chart.scatter([1, 2], [30, 40])", [">40<"]),
        ("chart.histogram(medals.map(fun r -> r.Year))", [">2016<"]),
        (f"chart.bar({AWKWARD})", ["&lt;b&gt;1"]),
        ("chart.line([])", ["<svg"]),
    ],
)
def test_a_chart_is_drawn_by_vega_and_as_text(shared, script, texts):
    assert shared.problems(script) == []
    svg = vl_convert.vegalite_to_svg(shared.value(script))
    assert [text for text in texts if text not in svg] == []
    assert shared.preview(script).value["lines"]


def test_a_value_with_no_place_is_named_and_does_not_stretch_the_axis(shared):
    shared.write("unplaced.csv", "year,n\n2020,1\n2021,3\n,5900\n")
    script = "files.unplaced.'draw chart'.lines.'x year'.'y n'"
    assert shared.problems(script, "information") == ["The chart leaves out 1 value with no “year”, namely 5900."]
    assert ",000<" not in vl_convert.vegalite_to_svg(shared.value(script))


def test_bars_as_text(shared):
    assert shared.preview("chart.bar([-1, 3, 1 / 0])").value["lines"] == [
        "0 ██████████│ -1",
        "1           │██████████████████████████████ 3",
        "2           │ (missing)",
    ]


def test_the_cursor_previews_the_whole_chart(shared):
    assert shared.preview('chart.ba$0r([1]).setTitle("T")').value["spec"]["title"]["text"] == "T"


def test_an_option_reruns_no_query(shared, monkeypatch):
    shared.results(f'chart.bar({RIO}).setTitle("a")')
    monkeypatch.setattr(shared.workspace.store, "cursor", None)
    assert shared.value(f'chart.bar({RIO}).setTitle("b").legend(position="none")')["title"]["text"] == "b"


@pytest.mark.parametrize("series", ["list.range(0, 11999)", "files.long.map(fun r -> r.n)"])
def test_a_long_series_is_thinned_or_refused_aloud(project, series):
    project.write("long.csv", "n\n" + "".join(f"{number}\n" for number in range(12_000)))
    spiky = f"chart.line({series}.map(fun n -> if n = 7001 then 900 else if n = 5 then -900 else n % 7))"
    assert "keeping peaks and troughs" in project.problems(spiky, "information")[0]
    points = [(record["key"], record["value"]) for record in project.value(spiky)["data"]["values"]]
    assert len(points) <= 5_000 and {(0, 0), (5, -900), (7001, 900), (11_999, 1)} <= set(points)
    assert "1 in every 3 of 12,000" in project.problems(f"chart.scatter({series}, {series})", "warning")[0]
    assert "can show 500 values" in project.problems(f"chart.bar({series})")[0]
    bins = project.value(f"chart.histogram({series})")["data"]["values"]
    assert {(record["end"] - record["key"], record["value"]) for record in bins} == {(500, 500)}


def test_the_snapshot_of_a_thinned_line_is_as_released(project):
    project.write("a.gamma", "chart.line(list.range(0, 5000))")
    assert project.cli("check", "--snapshot", "--update").returncode == 0
    lines = [line.strip() for line in (project.folder / "a.gamma.snap").read_text().splitlines()]
    start = lines.index("line {} showing 1 in every 2 of 5,001 points")
    assert lines[start + 1 : start + 3] == ['["value", 0, 0]', '["value", 2, 2]']


def records(project, script):
    return project.value(script)["data"]["values"]


def test_months_with_no_data_are_gaps(shared):
    months = "[5, 6, 7].mapKeys(fun k -> date.date(2024, [1, 2, 6].item(k + 1), 1))"
    one, two, three = (record["x"] for record in records(shared, f"chart.column({months})"))
    assert (three - two) / (two - one) == pytest.approx(121 / 31)
    assert [line[:8] for line in shared.preview(f"chart.column({months})").value["lines"] if "missing" in line] == [
        "Mar 2024",
        "Apr 2024",
        "May 2024",
    ]


def test_colours(shared):
    def colours(script):
        return [record["colour"] for record in records(shared, script)]

    assert colours('chart.bar([1, 2, 3]).setColors(["red", "blue"])') == ["red", "blue", "red"]
    assert colours("chart.bar([1, 2, 3]).highlight([1])") == [GREY, PALETTE[0], GREY]
    assert PALETTE[0] not in vl_convert.vegalite_to_svg(shared.value('chart.area([1, 0, 0]).setColors(["red"])'))
    assert "value 2" not in re.findall(">([^<]+)<", vl_convert.vegalite_to_svg(shared.value("chart.lines([[1], [2]])")))


def test_a_trend_is_the_least_squares_line(shared):
    spec = shared.value("chart.scatter([0, 1, 2, 3], [1, 3, 2, 6]).trend.vAxis(minValue=0, maxValue=10)")
    [[line]] = (layer["data"]["values"] for layer in spec["layer"] if "trend" in layer.get("name", ""))
    assert [10 - 10 * line[end] / spec["height"] for end in ("y", "y2")] == pytest.approx([0.9, 5.1], abs=0.01)


def test_a_font_that_is_not_installed_falls_back_aloud(project):
    for name, option in (("plain", ""), ("odd", ', fontName="No Such Font"')):
        project.write("a.gamma", f'chart.bar([1]).set(title="WWWWWWWW"{option})')
        assert ("is not installed" in project.cli("export", "a.gamma", "-o", f"{name}.png").stderr) == bool(option)
        assert Image.open(project.folder / f"{name}.png").convert("L").crop((0, 0, 400, 60)).getextrema()[0] < 60


@pytest.mark.parametrize(
    ("script", "words"),
    [
        ('chart.bar(["a"])', "list of numbers"),
        ("chart.pie([1, -1])", "negative"),
        ("chart.line([0, 1]).vAxis(logScale=true)", "above zero"),
        ('chart.bar([1]).setColors(["url(x)"])', "not a colour"),
        ("chart.scatter([1], [1, 2])", "needs both"),
    ],
)
def test_what_cannot_be_drawn(shared, script, words):
    assert words in shared.problems(script)[0]


def test_table_create(shared):
    assert shared.value(f"table.create({RIO})") == [["Athlete", "Gold"], ["Ana Ruiz", 2], ["Cy Kone", 1]]
    [value] = shared.results(f'table.create({RIO}).set(title="Top", showKey=false)')
    assert (value["title"], value["rows"]) == ("Top", [[2], [1]])
    assert shared.value("table.create([1, 2].joinInner([3]))") == [["key", "first", "second"], [0, 1, 3]]


def test_a_created_table_hides_and_formats_columns(shared):
    dressed = f'table.create({RIO}).setFormat("Gold", "0.00").hideColumns(["Athlete"])'
    [value] = shared.results(dressed)
    assert (value["rows"], value["shown"]) == ([[2], [1]], [["2.00"], ["1.00"]])
    assert shared.preview(dressed).value["lines"][2:] == ["2.00", "1.00"]
    assert "Did you mean “Gold”?" in shared.problems(f'table.create({RIO}).hideColumns(["Gols"])')[0]


def test_column_profiles(shared):
    node = shared.bind("medals").runs[0][0].node
    team, gold, day = shared.workspace.run(lambda: profiles(shared.engine, node, 3, 9))
    assert (team["missing"], team["distinct"], team["bars"][0]) == (1, 3, {"label": "Spain", "count": 3})
    assert (gold["min"], gold["max"], gold["sum"]) == (0, 1, 4)
    assert (day["min"], sum(bar["count"] for bar in day["bars"])) == ("2012-08-01", 6)


@pytest.mark.parametrize(("ending", "start"), [("png", b"\x89PNG"), ("svg", b"<svg"), ("pdf", b"%PDF")])
def test_charts_and_pictures_export(project, ending, start):
    project.picture("big.png", (1200, 900))
    project.write("a.gamma", "let picture = files.big\nchart.line([1, 4])")
    for name, options in (("chart", []), ("picture", ["--name", "picture"])):
        assert project.cli("export", "a.gamma", "-o", f"{name}.{ending}", *options).returncode == 0
        assert (project.folder / f"{name}.{ending}").read_bytes().startswith(start)
    if ending == "png":
        assert Image.open(project.folder / "picture.png").size == (1200, 900)
