"""20,000 edits and clicks, and a CSV three times the budget, under a limit of 500 MB"""

import random
import shutil
import tempfile
from pathlib import Path

from PIL import Image

from benchmarks.clicks import applied
from benchmarks.data import medal_project
from benchmarks.timing import edit_to_preview, report, resident
from tests.support.wire import Wire

BUDGET = 500
SETTINGS = f'[limits]\nmemory = "{BUDGET}MB"\n'
CLICK_EVERY = 9
EDITS = [
    "medals.filter(fun r -> r.Year > 1890 + {n} / 200).'group data'.'by Athlete'.'sum Gold'.then.take({small})",
    "medals.'sort data'.'by Team'.then.skip({n}).take({small})",
    "chart.bar(medals.skip({n}).'group data'.'by Sport'.'count all'.then"
    ".'get series'.'with key Sport'.'and value count')",
    "medals.take({small}).map(fun r -> r.Year * {n}).sum",
    "files.photo.crop({small}, 0, 1000 + {n}, 700).greyScale.rotate(180)",
]


def main() -> None:
    with tempfile.TemporaryDirectory() as temporary:
        with medal_project(settings=SETTINGS) as folder, Wire(folder, environment={"TMPDIR": temporary}) as wire:
            Image.frombytes("RGB", (1200, 900), random.Random(0).randbytes(1200 * 900 * 3)).save(folder / "photo.png")
            start, sizes = resident(wire), []
            wire.edit("medals\nfiles.photo").settle()
            for n in range(1, 18_001):
                edit_to_preview(wire, EDITS[n % len(EDITS)].format(n=n, small=n % 97 + 1))
                if not n % CLICK_EVERY:
                    _click(wire, n)
                wire.received.clear()
                if not n % 1_800:
                    sizes.append(resident(wire))
            print(f"  start-up: {start:.0f} MB")
            print(f"  after each 2,000: {', '.join(f'{size:.0f}' for size in sizes)} MB")
            report("peak", resident(wire, "VmHWM"), BUDGET + start, "budget and start-up", 1, "MB")
        with (
            medal_project(large=True, settings=SETTINGS) as folder,
            Wire(folder, environment={"TMPDIR": temporary}) as wire,
        ):
            _triple(folder / "medals.csv")
            value = wire.edit("medals.'group data'.'all rows'.'count all'.'count distinct Athlete'.then").value()
            size = (folder / "medals.csv").stat().st_size / 1e6
            print(f"  {size:,.0f} MB of CSV: rows and athletes are {value['rows'][0]}")
            report("peak", resident(wire, "VmHWM"), BUDGET + start, "budget and start-up", 1, "MB")
        print(f"  left in the temporary folder: {[path.name for path in Path(temporary).iterdir()] or 'nothing'}")


def _click(wire: Wire, n: int) -> None:
    """Opens a menu on a new table, and takes one of its actions."""
    wire.edit(text := f"medals.skip({n})")
    target = {"column": ("Gold", "Team", "Year")[n % 7 % 3], **({"row": 1} if n % 2 else {})}
    actions = [each for each in wire.request("gamma/actions", wire.place() | target)["actions"] if each.get("edits")]
    edit_to_preview(wire, applied(text, actions[n // CLICK_EVERY % len(actions)]))


def _triple(path: Path) -> None:
    copy = Path(shutil.copyfile(path, path.with_suffix(".part")))
    with path.open("ab") as target:
        for _ in range(2):
            with copy.open("rb") as source:
                source.readline()
                shutil.copyfileobj(source, target)
