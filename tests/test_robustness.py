"""Seeded versions of the fuzzers, random interleavings, and the stated limits."""

import gzip
import os
import random
from collections import Counter

import pytest

from tests import targets
from tests.project import RIO, Project
from tests.wire import Wire, position

ROUNDS = int(os.environ.get("GAMMA_ROUNDS", 1))
"""Raise it for a longer search."""


def mutated(chance, seeds):
    data = bytearray(chance.choice(seeds))
    for _ in range(chance.randrange(4)):
        other, at = chance.choice(seeds), chance.randrange(len(data) + 1)
        start = chance.randrange(len(other))
        data[at : at + chance.choice([0, 1, 1, 5, 30])] = other[start : start + chance.choice([0, 1, 1, 3, 12])]
    return bytes(data)


@pytest.mark.parametrize("seed", range(4 * ROUNDS))
def test_mutated_scripts_and_files(shared, seed):
    chance = random.Random(seed)
    for _ in range(50):
        targets.check_script(shared, mutated(chance, [each.encode() for each in targets.SCRIPTS]))
        targets.check_file(shared, mutated(chance, targets.FILES))


TEXTS = [
    *targets.SCRIPTS,
    "files.t.map(fun r -> r.n).sum",
    "files.t.'sort data'.'by n'.then",
    "list.range(1, 30000).map(fun x -> x * 2).sum",
    RIO,
]
REQUESTS = ["gamma/evaluate", "gamma/profile", "gamma/sql"]
REQUESTS += [
    f"textDocument/{name}"
    for name in ("completion", "hover", "inlayHint", "codeAction", "signatureHelp", "definition", "semanticTokens/full")
]


@pytest.mark.parametrize("seed", range(5 * ROUNDS))
def test_any_interleaving_ends_where_a_fresh_run_does(project, seed):
    chance, asked = random.Random(seed), []
    uris = [(project.folder / f"{name}.gamma").as_uri() for name in "abc"]
    with Wire(project.folder, capabilities={"workspace": {"inlayHint": {"refreshSupport": True}}}) as wire:
        for step in range(250):
            uri, action = chance.choice(uris), chance.random()
            text = wire.texts.get(uri)
            at = chance.randrange(len(text or "") + 1)
            if text is None or action < 0.15:
                wire.edit(chance.choice(TEXTS), uri)
            elif action < 0.4:
                wire.edit(
                    text[:at] + chance.choice(["", ".", "1", "\n", "(", ".take(2)"]) + text[at + chance.randrange(2) :],
                    uri,
                )
            elif action < 0.5:
                wire.notify("gamma/cursor", wire.place(at, uri))
            elif action < 0.8:
                everything = {
                    "range": {"start": position(text, 0), "end": position(text, len(text))},
                    "context": {"diagnostics": [], "triggerKind": 1},
                }
                asked.append(wire.start(chance.choice(REQUESTS), wire.place(at, uri) | everything))
            elif action < 0.85 and asked:
                wire.notify("$/cancelRequest", {"id": chance.choice(asked[-3:])})
            elif action < 0.88:
                wire.close(uri)
            elif action < 0.93:
                project.write("t.csv", chance.choice(["", "k,n\n" + f"a,{step}\n" * step, f"k,m\nb,{step}\n"]))
            else:
                wire.request("gamma/stats", {})
        for uri in wire.texts:
            wire.notify("gamma/cursor", wire.place(uri=uri))
        project.write("t.csv", "k,n\nlast,1\n")
        wire.settle()
        replies = [each for each in wire.received if "method" not in each]
        counts = Counter(each["id"] for each in replies)
        assert {counts[number] for number in asked} == {1}
        assert not [each for each in replies if each.get("error", {}).get("code") == -32603]
        with Project(project.folder) as fresh:
            for uri, text in wire.texts.items():
                preview, expected = wire.last("gamma/preview", uri), fresh.preview(text).value
                assert (preview["version"], preview["state"]) == (wire.versions[uri], "ready")
                assert preview["value"] == (
                    expected and {key: each for key, each in expected.items() if key != "lines"}
                )
                found = wire.last("textDocument/publishDiagnostics", uri)["diagnostics"]
                assert [each["code"] for each in found if each["code"] != "unused"] == [
                    each.problem.code for each in fresh.diagnostics(text)
                ]


@pytest.mark.parametrize(
    ("script", "words"),
    [
        ("series.rangeBy(0, 1, 1e-300)", "the limit is 2,000,000"),
        ("let l = list.range(1, 1000000)\nl.map(fun x -> l.map(fun y -> x + y))", "more than 10,000,000 times"),
        ('let s = "aaaaaaaaaa"\n' + 'let s = s.replace("a", s)\n' * 3, "characters"),
        ("files.p.blur(1e9)", "from 0 to 1,000"),
        ("files.p.resize(50000)", "80,000,000 pixels"),
        ("let t = medals\n" + "let t = t.append(t)\n" * 40, "500,000,000 rows"),
        ("[1].map(fun x -> x" + " + x" * 2000 + ")", "1,000 operations deep"),
    ],
    ids=lambda value: value[:30],
)
def test_limits(project, script, words):
    project.picture("p.png")
    [message] = project.problems(script)
    assert words in message


@pytest.mark.parametrize("script", ["chart.lines([1, [2]])", "chart.lines([[1], 1 / 0])", "date.date(1e999, 1, 1)"])
def test_odd_arguments_are_mistakes_not_faults(shared, script):
    targets.check_script(shared, script.encode())
    assert len(shared.problems(script)) == 1


def test_a_compression_bomb_is_refused(project):
    project.write("t.csv.gz", gzip.compress(b"0" * 10_000_000) * 500)
    assert "unpacks to more than the limit" in project.problems("files.t")[0]
