"""One result as HTML, with its data to download and its code to unfold."""

from __future__ import annotations

import csv
import io
import json
import re
from collections.abc import Iterable, Sequence
from html import escape
from typing import Any, NamedTuple
from urllib.parse import quote

from gamma_lsp.model.charts import Chart, charts_in
from gamma_lsp.model.problems import GammaError, counted
from gamma_lsp.model.values import Picture, Series, Table
from gamma_lsp.render.charts.colours import PALETTE
from gamma_lsp.render.charts.spec import to_spec
from gamma_lsp.render.charts.wording import description
from gamma_lsp.render.export.tabular import csv_cell, is_cell
from gamma_lsp.render.htmltable import html_table, readable
from gamma_lsp.render.look import Look
from gamma_lsp.render.pictures import data_uri
from gamma_lsp.render.safety import printable
from gamma_lsp.render.summary import summary
from gamma_lsp.render.terminal import as_grid

MAX_ROWS, MAX_CELLS, MAX_BYTES = 10_000, 200_000, 100_000_000
WIDTHS = (360, 720)
"""A chart is laid out for each. The script picks the nearer, and scales it."""
STILL = "<!--still-->"
"""Where a chart's picture goes, for readers without JavaScript. No user's text can spell it, as that is escaped."""


class Figure(NamedTuple):
    html: str
    charts: Sequence[Chart] = ()
    """One for each `STILL`."""


class Figures:
    def __init__(self) -> None:
        self.parts: dict[str, int] = {}
        """Specs and their data as JSON, each once, with its number. `{"$": n}` within one stands for another."""
        self._shapes: dict[int, tuple[object, int]] = {}
        self._bytes = 0

    def of(self, value: Any, code: str, earlier: Sequence[Figure] = ()) -> Figure:
        """`earlier` are the same result's figures for other choices."""
        if charts := charts_in(value):
            before = next((each.charts for each in reversed(earlier) if len(each.charts) == len(charts)), charts)
            charts = list(map(_coloured_like, charts, before))
            links = [_download(*_chart_rows(each)) for chart in charts for each in (chart, *chart.overlays)]
            body = "".join(map(self._chart, charts))
            return self._figure(f'<div class="charts">{body}</div>' if charts[1:] else body, code, links, charts)
        if isinstance(value, Picture):
            return self._figure(f'<img src="{data_uri(value, 1600)}" alt="{escape(summary(value))}">', code)
        rows = value.count() if isinstance(value, Table | Series) else 0
        if rows > MAX_ROWS or (isinstance(value, Table) and rows * len(value.columns) > MAX_CELLS):
            message = f"This is {summary(value)}, and a page shows up to {MAX_ROWS:,} rows or {MAX_CELLS:,} cells."
            raise GammaError(f"{message} Filter or group it, or give it a name with let to keep it off.", "page-limit")
        if (grid := as_grid(value, None)) is None:
            return self._figure(
                f'<p class="cell">{escape(value if isinstance(value, str) else readable(value))}</p>', code
            )
        if isinstance(value, Series) and value.shape.key is None:
            grid = grid._replace(columns=grid.columns[1:], rows=[row[1:] for row in grid.rows])
        title = f'<p class="title">{escape(printable(grid.title))}</p>' if grid.title else ""
        table = html_table(grid, value.formats if isinstance(value, Table) else {}, is_sortable=True)
        size = f'<span class="size" role="status">{counted(len(grid.rows), "row")}</span>'
        return self._figure(title + table, code, [size, _download([each.name for each in grid.columns], grid.rows)])

    def check(self, code: str, holds: bool) -> Figure:
        words = "✓ Checked against the data" if holds else "✗ This does not hold for this choice"
        return self._figure(f'<p class="{"check" if holds else "warning"}">{words}</p>', code)

    def nothing(self, code: str) -> Figure:
        return self._figure('<p class="warning">There is nothing to show for this choice.</p>', code)

    def _figure(self, body: str, code: str, tools: Sequence[str] = (), charts: Sequence[Chart] = ()) -> Figure:
        details = (
            f'<details><summary>Show the code</summary><pre tabindex="0"><code>{escape(code)}</code></pre></details>'
        )
        html = f'{body}<div class="tools">{"".join(tools)}{details}</div>'
        self._count(html)
        return Figure(html, charts)

    def _count(self, text: str) -> None:
        self._bytes += len(text)
        if self._bytes > MAX_BYTES:
            raise GammaError(f"The page would be larger than {MAX_BYTES // 10**6} MB. Show less.", "page-limit")

    def _chart(self, chart: Chart) -> str:
        specs = ",".join(str(self._kept(self._packed(to_spec(chart, Look(width))))) for width in WIDTHS)
        picture = f'<div class="picture" role="img" aria-label="{escape(description(chart))}">{STILL}</div>'
        return f'<div class="chart" data-specs="{specs}">{picture}</div>'

    def _kept(self, part: Any) -> int:
        text = json.dumps(part, separators=(",", ":"))
        if text not in self.parts:
            self._count(text)
        return self.parts.setdefault(text, len(self.parts))

    def _packed(self, part: Any) -> Any:
        if isinstance(part, list):
            return list(map(self._packed, part))
        if not isinstance(part, dict):
            return part
        if "coordinates" in part:
            if id(corners := part["coordinates"]) not in self._shapes:
                self._shapes[id(corners)] = (corners, self._kept(part))
            return {"$": self._shapes[id(corners)][1]}
        if isinstance(records := part.get("values"), list) and len(part) == 1:
            has_shapes = records and "geometry" in records[0]
            return {"$": self._kept({"values": self._packed(records)} if has_shapes else part)}
        return {name: self._packed(each) for name, each in part.items()}


def _coloured_like(chart: Chart, before: Chart) -> Chart:
    """A series or a slice keeps its colour from one choice to the next, while there are colours enough."""
    orders = {"colourOrder": (before.plot.names, chart.plot.names), "keyOrder": (before.plot.keys, chart.plot.keys)}
    for option, (old, new) in orders.items():
        order = list(dict.fromkeys([*before.options.get(option, old), *new]))
        if len(new) > 1 and len(order) <= len(chart.options.get("colors") or PALETTE):
            chart = chart.setting(**{option: order})
    return chart


def _chart_rows(chart: Chart) -> tuple[list[str], list[Sequence[Any]]]:
    plot = chart.plot
    is_placed = plot.land is not None and plot.land.places is not None
    names = {"keys": plot.key.name} | ({} if is_placed else {"values": plot.value.name})
    names |= {role: plot.roles.get(role, "up to" if role == "ends" else "name") for role in plot.extras()}
    groups = {"name": plot.roles.get("name", "series")} if "name" in plot.roles or plot.names[1:] else {}
    groups |= {"panel": plot.roles["panel"]} if "panel" in plot.roles else {}
    rows: list[Sequence[Any]] = [
        [*(getattr(trace, role) for role in groups), key, *cells[is_placed:]]
        for trace, (key, *cells) in plot.points()
        if plot.land is None or plot.land.places is None or key in plot.land.places
    ]
    header = [*groups.values(), *names.values()]
    places = [at for at, name in enumerate(header) if not plot.roles or name not in header[:at]]
    return [header[at] for at in places], [[row[at] for at in places] for row in rows]


def _download(names: Sequence[str], rows: Iterable[Sequence[Any]]) -> str:
    text = io.StringIO()
    csv.writer(text).writerows(
        [csv_cell(each if is_cell(each) else summary(each)) for each in row] for row in (names, *rows)
    )
    address = quote(
        "\ufeff" + text.getvalue(), safe=",:/ ()", errors="replace"
    )  # The mark tells Excel that it is UTF-8.
    name = "-".join(re.findall(r"\w+", " ".join(names[:2])))[:60] or "data"
    return f'<a download="{name}.csv" href="data:text/csv;charset=utf-8,{address}">Get the data</a>'
