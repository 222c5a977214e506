"""figure 10 of the paper, token by token, on 3-megapixel pictures"""

import os
import random
import re
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from PIL import Image, ImageFilter

from benchmarks.timing import edit_to_preview, report, timed
from gamma_lsp.graph.nodes import Graph, Kind, Node
from gamma_lsp.graph.program import Program
from gamma_lsp.libraries import images
from gamma_lsp.model.values import Picture
from gamma_lsp.reading.disk import File
from gamma_lsp.render.pictures import data_uri
from gamma_lsp.syntax.script import Script
from tests.support.project import COMMAND
from tests.support.wire import Wire

SHADOW = 'image.load("shadow.png").greyScale().blur('
COMBINE = f'let shadow = {SHADOW}8)\nshadow.combine(image.load("pope.png"), '
# What stays before the cursor, what is typed, and what stays after it.
TYPING = [
    ("", f"{SHADOW}4)", ""),
    (SHADOW, "8", ")"),
    ("", "let shadow = ", f"{SHADOW}8)"),
    (f"let shadow = {SHADOW}8)\n", 'shadow.combine(image.load("pope.png"), 20)', ""),
    (COMBINE, "80", ")"),
    (COMBINE, "ratio", ")"),
    ("", "let ratio = 80", f"\n{COMBINE}ratio)"),
]
FIGURES = """
let strategies = ["Call by value", "Lazy", "Live"]
let delays = strategies.map(fun name ->
  files.delays.filter(fun row -> row.Strategy = name)
    .'get series'.'with key Edit'.'and value ms'.setProperties(seriesName=name))
let figure11 = chart.lines(delays).set(title="Time to update the preview after each token", width=680, height=240)
let counts = strategies.map(fun name -> series.rangeBy(0, 300, 50).map(fun low ->
  files.delays.filter(fun row -> row.Strategy = name and row.ms >= math.max(low, 15))
    .filter(fun row -> (row.ms < low + 50 or low = 300))
    .count).setProperties(seriesName=name))
let figure12 = chart.columns(counts).set(title="Delays of over 15 ms", width=680, height=200)
  .hAxis(title="from so many ms").vAxis(title="edits")
"""


def versions() -> Iterator[str]:
    for before, typed, after in TYPING:
        for token in re.finditer(r'(?:"[^"]*"|\w+|\S) ?', typed):
            yield before + typed[: token.end()] + after


def afresh(folder: Path, text: str, lazy: bool) -> None:
    """The paper's two strategies with no cache. A lazy one does no work for a program that will fail."""

    def build(node: Node) -> object:
        if node.kind is not Kind.MEMBER:
            return (lambda: node.label) if node.kind is Kind.LITERAL or node.label == "image" else {}[node.label]
        parts = [build(dep) for dep in node.deps]
        run = {"load": lambda _, name: images.load_image(File.at(folder / name, name))}.get(node.label) or members[
            node.label
        ].run
        if len(parts) != run.__code__.co_argcount:
            raise KeyError(node.label)
        if lazy:
            return lambda: run(*(part() for part in parts))
        value = run(*(part() for part in parts))
        return lambda: value

    members = {member.name: member for member in images.IMAGES.members()}
    script = Script.parse(text)
    with suppress(KeyError):
        if not any(command.mistake for command in script.commands):
            result = build(Program(script, Graph(), folder).runs[-1][0].node)()
            if isinstance(result, Picture):
                data_uri(result)


def each_once(folder: Path) -> None:
    shadow, pope = (images.load_image(File.at(folder / name, name)) for name in ("shadow.png", "pope.png"))
    grey = images.grey_scale(shadow)
    blurred = [images.blur(grey, radius) for radius in (4, 8)]
    for picture in (shadow, pope, grey, *blurred, *(images.combine(blurred[1], pope, ratio) for ratio in (20, 80))):
        data_uri(picture)


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for seed, picture in enumerate(("shadow.png", "pope.png")):
            noise = Image.frombytes("RGB", (500, 375), random.Random(seed).randbytes(500 * 375 * 3))
            noise.resize((2000, 1500)).filter(ImageFilter.SMOOTH).save(folder / picture)
        floor = min(timed(each_once, folder) for _ in range(3))
        delays = {
            "Call by value": [timed(afresh, folder, text, False) for text in versions()],
            "Lazy": [timed(afresh, folder, text, True) for text in versions()],
            "Live": [],
        }
        with Wire(folder) as wire:
            wire.edit("").settle()
            for text in versions():
                delays["Live"].append(edit_to_preview(wire, text))
                wire.settle()
        for strategy, times in delays.items():
            report(
                f"{strategy}, all {len(times)} edits",
                sum(times),
                floor,
                "each operation once",
                1.5 if strategy == "Live" else None,
            )
        if "FIGURES" in os.environ:
            draw(folder, delays, Path(os.environ["FIGURES"]).absolute())


def draw(folder: Path, delays: dict[str, list[float]], target: Path) -> None:
    """Figures 11 and 12, drawn by the product."""
    rows = [f"{edit},{strategy},{time:.1f}" for strategy, times in delays.items() for edit, time in enumerate(times, 1)]
    (folder / "delays.csv").write_text("\n".join(["Edit,Strategy,ms", *rows]))
    (script := folder / "figures.gamma").write_text(FIGURES)
    for figure in ("11", "12"):
        subprocess.run(
            [COMMAND, "export", script, "--name", f"figure{figure}", "-o", target / f"figure-{figure}.svg"], check=True
        )
