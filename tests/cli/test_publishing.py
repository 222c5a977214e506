import pytest

from gamma_lsp.features.publishing import publish
from gamma_lsp.model.problems import GammaError
from gamma_lsp.render.page import page
from gamma_lsp.syntax.script import Script
from tests.support.wire import Wire

TOWNS = "Land,Town,People,Cars,Secret\nNorth,Ash,1234567,5,hush\nNorth,Elm,7,6,hush\nSouth,Oak,2.54321,7,hush\n"


@pytest.fixture
def published(project, monkeypatch):
    """Without pictures, which the browser's tests look at."""
    monkeypatch.setattr(page, "draw_inline", lambda specs: [""] * len(specs))
    monkeypatch.setattr(page, "vega_script", lambda: b"")
    project.write("private/t.csv", TOWNS)
    project.write("t.csv", TOWNS)

    def run(text):
        with project.workspace.trials(project.folder) as bind:
            target = project.folder / "page.html"
            notes = project.workspace.run(lambda: publish(project.engine, bind, Script.parse(text), None, target))
        return target.read_text("utf-8"), notes

    return run


def test_a_page_holds_only_what_it_shows(project, published):
    text, _ = published(
        f'let unused = "quiet"\nlet folder = "{project.folder.as_posix()}/private/"\n'
        'let t = table.load(folder + "t.csv")\nlet again = table.load("private/t.csv")\n'
        "t.'draw chart'.bars.'x People'.'y Town'\nagain.first.People\n"
    )
    assert "1,234,567" in text and "t.csv" in text
    assert [word for word in ("hush", "North", "quiet", "private", project.folder.name) if word in text] == []


def test_hints_of_one_name_move_together_and_compute_the_rest_once(project, published):
    script = "files.t.'group data'.'by Land'.[what:'sum People'].then.'sort data'.[what:'by People descending'].then"
    text, notes = published(script)
    assert (text.count("<select"), text.count("<option"), notes) == (1, 2, [])
    assert "&#x27;by Cars descending&#x27;" in text
    assert project.engine.operations["by Land"] == 1


def test_a_choice_that_fails_is_named(published):
    text, notes = published("expect.equal(files.t.'filter data'.'Land is'.[land:North].then.count, 2)")
    assert notes == ["Line 1 fails for South: Expected 2, but found 1."]
    assert "does not hold for this choice" in text and "found 1" not in text


@pytest.mark.parametrize(
    ("script", "words"),
    [
        ("files.many.'filter data'.'k is'.[k:k1].then.count", "1,200 combinations"),
        ("files.many.take(30).'filter data'.'k is'.[a:k1].'or k is'.[b:k2].then.count", "900 combinations"),
        ("list.range(0, 10000)", "up to 10,000 rows"),
        ("1\nexpect.equal(1, 2)", "line 2 has an error"),
    ],
)
def test_what_is_refused(project, published, script, words):
    project.write("many.csv", "k\n" + "".join(f"k{number}\n" for number in range(1_200)))
    with pytest.raises(GammaError, match=words):
        published(script)
    assert not (project.folder / "page.html").exists()


def test_the_server_publishes_a_small_page(project):
    project.write("t.csv", "c,n\nChad,1\nPeru,2\nJapan,3\n")
    with Wire(project.folder) as wire:
        wire.edit("files.t.'draw chart'.map.'regions c'.'colour by n'")
        assert wire.request("gamma/publish", wire.place() | {"path": "page.html"})["notes"] == []
    assert 500_000 < (project.folder / "page.html").stat().st_size < 1_000_000


def test_a_report_says_that_it_holds_rows(project):
    project.write("t.csv", TOWNS)
    project.write("a.gamma", "let t = files.t\nt.count")
    assert "includes rows of the loaded files" in project.cli("export", "a.gamma", "-o", "a.html").stderr
    assert ">1,234,567.00<" in (project.folder / "a.html").read_text("utf-8")


def test_the_author_is_told_of_source_rows_and_open_warnings(project, published):
    project.write("sums.csv", "k,v\na,1\nb,5\nColumn Total,6\n")
    totals = "files.t.'group data'.'by Land'.'sum Cars'.then.take(1)"
    text, (rows, warning) = published(f"{totals}\nfiles.t.take(1)\nlet hidden = files.t\nfiles.sums\nfiles.t.summary")
    assert rows.startswith("Lines 2, 4 show rows of your data")
    assert warning.startswith("Line 4 has a warning: The last row (“Column Total”")
    assert 'download="Land-Cars.csv"' in text
