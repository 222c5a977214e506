"""A script as one HTML page that needs nothing else: comments are prose, and code unfolds."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from html import escape
from importlib.resources import files
from typing import Any

from gamma_lsp.model.types import NUMBER
from gamma_lsp.model.values import Chart, Picture
from gamma_lsp.render.export.drawing import draw_charts
from gamma_lsp.render.pictures import data_uri
from gamma_lsp.render.summary import summary
from gamma_lsp.render.terminal import as_grid, shown
from gamma_lsp.render.vega import to_spec

FIGURE_ROWS, STEP_ROWS = 1_000, 20
_POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:"


@dataclass(frozen=True)
class Section:
    prose: Sequence[str]
    """The comment lines before the command, with an empty one between paragraphs."""
    code: str | None = None
    value: Any = None
    name: str | None = None
    """That of a step on the way, which is folded away. A figure has none."""
    warnings: Sequence[str] = ()


def report(title: str, sections: Sequence[Section]) -> str:
    specs = [to_spec(each.value) for each in sections if isinstance(each.value, Chart)]
    drawings = iter(draw_charts(specs, "svg") if specs else ())
    body = "\n".join(part for section in sections for part in _section(section, drawings))
    style = files(__package__).joinpath("report.css").read_text("utf-8")
    return (
        f'<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">\n'
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">\n'
        f'<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f"<title>{escape(title)}</title><style>\n{style}</style></head>\n<body><main>\n{body}\n</main></body></html>\n"
    )


def _section(section: Section, drawings: Iterator[bytes]) -> Iterator[str]:
    yield from _prose(section.prose)
    if section.code is None:
        return
    code = f"<pre><code>{escape(section.code)}</code></pre>"
    result = _result(section.value, FIGURE_ROWS if section.name is None else STEP_ROWS, drawings)
    if section.name is None:
        yield f"<figure>{result}<details><summary>Show the code</summary>{code}</details></figure>"
    else:
        heading = f"<b>{escape(section.name)}</b>: {escape(summary(section.value))}"
        yield f"<details><summary>{heading}</summary>{code}{result}</details>"
    yield from (f'<p class="warning">{escape(warning)}</p>' for warning in section.warnings)


def _prose(lines: Sequence[str]) -> Iterator[str]:
    """A line that starts with # is a heading."""
    paragraph: list[str] = []
    for line in (*lines, ""):
        marks, _, heading = line.partition(" ")
        is_heading = marks in ("#", "##", "###")
        if paragraph and (is_heading or not line):
            yield f"<p>{escape(' '.join(paragraph))}</p>"
            paragraph = []
        if is_heading:
            yield f"<h{len(marks)}>{escape(heading)}</h{len(marks)}>"
        elif line:
            paragraph.append(line)


def _result(value: Any, limit: int, drawings: Iterator[bytes]) -> str:
    if isinstance(value, Chart):
        return f'<div class="chart">{next(drawings).decode()}</div>'
    if isinstance(value, Picture):
        return f'<img src="{data_uri(value, 1600)}" alt="{escape(summary(value))}">'
    grid = as_grid(value, limit)
    if grid is None:
        return f'<p class="cell">{escape(value if isinstance(value, str) else summary(value))}</p>'
    kinds = [' class="number"' if column.type is NUMBER else "" for column in grid.columns]

    def cells(tag: str, items: Sequence[Any]) -> str:
        texts = ("<i>missing</i>" if item is None else escape(shown(item)) for item in items)
        return f"<tr>{''.join(f'<{tag}{kind}>{text}</{tag}>' for kind, text in zip(kinds, texts, strict=True))}</tr>\n"

    head = cells("th", [column.name for column in grid.columns])
    title = f"<h3>{escape(grid.title)}</h3>" if grid.title else ""
    caption = escape(summary(value)) + (f"; the first {len(grid.rows):,} are shown" if grid.rest else "")
    table = f"<table><thead>{head}</thead><tbody>{''.join(cells('td', row) for row in grid.rows)}</tbody></table>"
    return f'{title}<div class="table" tabindex="0">{table}</div><p class="size">{caption}</p>'
