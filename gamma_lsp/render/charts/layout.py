"""The axes and margins of a chart that has axes. All of its panels share them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from gamma_lsp.model.cells import order_key
from gamma_lsp.model.charts import Chart
from gamma_lsp.model.types import DATE, NUMBER
from gamma_lsp.model.values import type_of
from gamma_lsp.render import figures
from gamma_lsp.render.charts import guides, ticks, tips
from gamma_lsp.render.charts.canvas import Canvas, Margins
from gamma_lsp.render.charts.colours import AXIS, INK, SOFT
from gamma_lsp.render.charts.furniture import paragraph
from gamma_lsp.render.charts.labels import value_style
from gamma_lsp.render.charts.lettering import Lettering
from gamma_lsp.render.charts.marks import lanes, least_gap, radius_of
from gamma_lsp.render.charts.scales import Axis
from gamma_lsp.render.charts.sheet import Sheet, Spot
from gamma_lsp.render.charts.stacks import FROM_ZERO, is_stacked, spans
from gamma_lsp.render.safety import printable

_TALLEST = 12_000
_NARROWEST = 60


@dataclass(frozen=True)
class Layout:
    charts: Sequence[Chart]
    """The chart, and those layered on it."""
    font: Lettering
    width: float
    """Of one panel with its labels."""
    names_width: float = 0
    """The room for the names at the ends of lines."""

    @property
    def chart(self) -> Chart:
        return self.charts[0]

    @cached_property
    def has_own_keys(self) -> bool:
        """Whether panels have so few categories in common that each shows only its own."""
        plot = self.chart.plot
        pairs = {(trace.panel, key) for trace in plot.traces for key in trace.keys} if plot.panels[1:] else ()
        return bool(pairs) and not plot.is_scaled and len(pairs) < 0.55 * len(plot.keys) * len(plot.panels)

    def canvases(self) -> list[Canvas]:
        panels = self.chart.plot.panels
        found = [self._canvas(panel, Margins()) for panel in (panels if self.has_own_keys else panels[:1])]
        widest = Margins(*map(max, zip(*(each.margins for each in found), strict=True)))
        return [self._canvas(panel, widest) for panel in panels] if panels[1:] else found

    def _canvas(self, panel: str | None, least: Margins) -> Canvas:
        chart, font, is_horizontal = self.chart, self.font, self.chart.plot.is_horizontal
        keys, values = self._key_axis(panel), self._value_axis
        across, up = (values, keys) if is_horizontal else (keys, values)
        room = up.options.get("labelOffset", max(self.width * 0.38, 60))
        y = up.scale(height := self._height(up, room), self._padding(up, height), room)
        left = max(y.breadth(font), least.left, up.options.get("labelOffset", 0), self._room_for_names)
        right = max(self.names_width, least.right, 4)
        for _ in range(3):  # Labels that overhang narrow the plot, which may change them.
            width = chart.options.get("width") or max(self.width - left - right, _NARROWEST)
            x = across.scale(width, self._padding(across, width))
            before, after = x.overhang(font)
            if before <= left and after <= right:
                break
            left, right = max(left, before + 1), max(right, after + 1)
        canvas = Canvas(x, y, font, Margins(left, 0, right, 0), panel, is_horizontal)
        self._draw_axes(canvas, across, up, least)
        return canvas

    def _draw_axes(self, canvas: Canvas, across: Axis, up: Axis, least: Margins) -> None:
        chart, font, (left, _, right, _) = self.chart, self.font, canvas.margins
        x, y, is_panel = canvas.x, canvas.y, canvas.panel is not None
        above = Sheet()
        if is_panel:
            lines = font.bold.wrap(printable(canvas.panel or ""), left + x.length + right, 2)
            above.height = len(lines) * font.line
            above.write(lines, Spot(0, above.height / 2, "left"), font, INK, is_bold=True)
        else:
            above = paragraph(self.title("y"), font, left + x.length + right, most=2)
        top = max(above.height + (font.size if up.is_scaled else 4), least.top)
        canvas.over.include(above, -left, -above.height - (font.size if up.is_scaled else 4))
        bottom = max(x.depth(font), across.options.get("labelOffset", 0))
        if not is_panel and (title := self.title("x")):
            lines = font.wrap(title, x.length, 2)
            canvas.over.write(lines, Spot(x.length / 2, y.length + bottom + 4 + len(lines) * font.line / 2), font, SOFT)
            bottom += 4 + len(lines) * font.line
        canvas.margins = Margins(left, top, right, max(bottom, least.bottom))
        is_points = chart.mark in ("scatter", "range")
        for name, axis, scale in (("x", across, x), ("y", up, y)):
            is_keys = name == chart.key_axis
            has_grid = chart.mark != "heat" and (is_points or not is_keys)
            canvas.encoding[name] = scale.channel(name, font, has_grid, has_line=axis.is_scaled and not has_grid)
        zero = canvas.values.pixel(0) if chart.mark != "heat" and canvas.values.low <= 0 <= canvas.values.high else None
        if zero is not None:
            canvas.over.draw(
                "rule", *((zero, 0, zero, y.length) if canvas.is_horizontal else (0, zero, x.length, zero)), AXIS
            )

    def title(self, name: str) -> str | None:
        """Categories and dates speak for themselves."""
        chart, plot = self.chart, self.chart.plot
        if "title" in (options := chart.options.get(name, {})):
            return printable(options["title"])
        if name == chart.key_axis:
            is_plain = plot.key.type is not NUMBER or figures.are_years([key for key in plot.keys if key is not None])
            return None if is_plain else tips.title_of(plot.key)
        is_shared = chart.mark == "range" or any(each.plot.value != plot.value for each in self.charts)
        is_plain = plot.value.type is not NUMBER or (chart.mark == "heat" and figures.are_years(plot.values))
        return None if is_shared or is_plain else tips.title_of(plot.value)

    @property
    def _guess(self) -> str | None:
        kind: str | None = self.chart.options.get("guess", {}).get("kind")
        return kind

    @property
    def _room_for_names(self) -> float:
        return min(self.width * 0.4, 170) if self._guess == "names" else 0

    def _height(self, up: Axis, room: float) -> float:
        chart, font = self.chart, self.font
        is_panel = len(chart.plot.panels) > 1
        usual = max(self.width * 0.62, 110) if is_panel else min(max(self.width * 0.52, 230), 380)
        if "height" in chart.options or up.is_scaled:
            return float(chart.options.get("height", usual))
        if up.slots:
            return min(max(len(up.cells) * (font.line + 6), 60), max(usual, min(len(up.cells) * font.line, 500)))
        name = figures.naming(up.of, up.cells, up.options.get("format"))
        lines = max((len(font.wrap(name(cell), room, 3)) for cell in up.cells), default=1)
        bars = lanes(chart) * (font.size + (6 if "showValues" in chart.options else 2)) + 8
        row = max(lines * font.line + 4, bars, 36 if self._guess else 0, 26 if len(up.cells) < 15 else 0)
        return min(max(row * len(up.cells), 40), _TALLEST)

    def _options(self, name: str) -> dict[str, Any]:
        return {key: value for chart in self.charts[::-1] for key, value in chart.options.get(name, {}).items()}

    def _guided(self, name: str, of: object) -> list[Any]:
        return [cell for cell in guides.cells_on(self.chart, name) if type_of(cell) is of]

    def _key_axis(self, panel: str | None) -> Axis:
        chart, plot, name = self.chart, self.chart.plot, self.chart.key_axis
        keys = plot.keys if len(self.charts) == 1 else list(dict.fromkeys(k for c in self.charts for k in c.plot.keys))
        if self.has_own_keys:
            own = {key for trace in plot.traces if trace.panel == panel for key in trace.keys}
            keys = [key for key in keys if key in own]
        axis = Axis(plot.key.type, keys, self._options(name), self.font, name == "x", plot.is_scaled)
        if chart.mark == "heat":
            return _in_slots(axis, plot.bins[0])
        if not plot.is_scaled:
            is_ordered = name == "x" and plot.key.type in (NUMBER, DATE) and None not in keys and keys == sorted(keys)
            return replace(axis, slots=keys if is_ordered else None)
        keys = [key for key in keys if key is not None] + plot.cells("ends") * (chart.mark == "histogram")
        slots = (
            ticks.slots(keys)
            if chart.mark in ("column", "range") or (len(keys) < 8 and chart.mark != "scatter")
            else None
        )
        if slots and len(slots) > 4 * len(keys) + 24:
            slots = None
        each_key = sorted(keys) if chart.mark == "column" and not slots and len(keys) <= 12 else None
        extremes = [min(keys), max(keys)] if keys else []
        is_whole = all(isinstance(key, int) for key in keys)
        return replace(
            axis, cells=extremes + self._guided(name, plot.key.type), is_whole=is_whole, slots=slots, own=each_key
        )

    @cached_property
    def _value_axis(self) -> Axis:
        chart, plot, name = self.chart, self.chart.plot, self.chart.value_axis
        options = self._options(name)
        if chart.mark == "heat":
            cells = list(dict.fromkeys(value for trace in plot.traces for value in trace.values))
            axis = _in_slots(Axis(plot.value.type, cells, options, self.font, False, False), plot.bins[1])
            return replace(axis, is_upward=axis.is_binned)
        cells = [end for each in self.charts for end in _extremes(each)] + self._guided(name, NUMBER)
        if options.get("logScale"):
            cells = [cell for cell in cells if cell > 0]
            cells += [min(cells) / 2] if cells and chart.mark in FROM_ZERO else []
        elif cells:
            is_near_zero = chart.mark == "line" and min(map(abs, cells)) <= max(map(abs, cells)) / 3
            cells += [0] * (is_near_zero or any(each.mark in FROM_ZERO for each in self.charts))
            if self._guess in ("bars", "line"):  # Or the axis would give the answer away.
                spare = (max(cells) - min(cells)) * 0.3
                cells += [max(cells) + spare, *[min(cells) - spare] * (min(cells) != 0)]
        is_whole = all(isinstance(cell, int) for each in self.charts for cell in each.plot.values)
        is_rounded = chart.mark not in ("bar", "scatter", "range") or bool(self._guess)
        return Axis(NUMBER, cells, options, self.font, name == "x", is_whole=is_whole, is_rounded=is_rounded)

    def _padding(self, axis: Axis, length: float) -> tuple[float, float]:
        """In pixels, so that marks and their labels stay inside."""
        chart, plot = self.chart, self.chart.plot
        is_keys = ("x" if axis.is_across else "y") == chart.key_axis
        pad = 0.0
        for each in self.charts:
            if each.mark in ("scatter", "range"):
                largest = max(map(abs, each.plot.cells("sizes")), default=0)
                pad = max(pad, radius_of(each, self.width)(largest) + 4)
            if is_keys and axis.is_scaled and each.mark in ("column", "range") and axis.cells:
                places, ends = (
                    [ticks.place_of(k) for k in each.plot.keys if k is not None],
                    list(map(ticks.place_of, axis.cells)),
                )
                slot = least_gap(places) or max(ends) - min(ends) or 1
                pad = max(pad, length * slot / (max(ends) - min(ends) + slot) / 2)
        style = value_style(chart)
        if is_keys or not style or not plot.values or not axis.is_scaled or (is_stacked(chart) and plot.names[1:]):
            return pad, pad
        ends = _extremes(chart)
        low, high = (self.font.width(style(end)) + 10 if axis.is_across else self.font.line + 2 for end in ends)
        if axis.is_rounded:  # Rounding may have left room already.
            plain = axis.scale(length)
            low -= abs(plain.pixel(plain.clamp(ends[0])) - plain.pixel(plain.low))
            high -= abs(plain.pixel(plain.clamp(ends[1])) - plain.pixel(plain.high))
        return max(pad, low * (ends[0] < 0 or chart.mark == "range")), max(pad, high * (ends[1] >= 0))


def _extremes(chart: Chart) -> list[float]:
    plot = chart.plot
    cells = plot.values + plot.cells("ends") * (chart.mark == "range")
    if is_stacked(chart) or (plot.is_scaled and any(None in trace.keys for trace in plot.traces)):
        cells = [
            end
            for span in spans(chart)
            for key, *ends in zip(span.trace.keys, span.ends, span.starts, strict=True)
            for end in ends[: 1 + (chart.mark == "range")]
            if end is not None and not (plot.is_scaled and key is None)
        ]
    return [ticks.place_of(min(cells)), ticks.place_of(max(cells))] if cells else []


def _in_slots(axis: Axis, step: float | str | None) -> Axis:
    """A heat map's numbers and dates go in order, with a place for the steps that have no data."""
    present = [cell for cell in axis.cells if cell is not None]
    if axis.of not in (NUMBER, DATE):
        return axis
    cells = (ticks.slots(present, step) or sorted(present, key=order_key)) + [None] * (len(present) < len(axis.cells))
    return replace(axis, cells=cells, slots=cells, is_binned=isinstance(step, int | float))
