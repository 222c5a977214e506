"""Which values can be written as which files."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from gamma_lsp.model.problems import GammaError
from gamma_lsp.model.values import Chart, Picture, type_of
from gamma_lsp.render.export.drawing import draw_charts, draw_picture
from gamma_lsp.render.export.files import write_whole
from gamma_lsp.render.vega import to_spec

DRAWINGS = ("png", "svg", "pdf")
FORMATS = DRAWINGS


def format_of(path: Path) -> str:
    return path.suffix.lower().removeprefix(".")


def formats_for(value: Any) -> tuple[str, ...]:
    return DRAWINGS if isinstance(value, Chart | Picture) else ()


def export_value(value: Any, path: Path) -> None:
    kind, possible = format_of(path), formats_for(value)
    if kind not in possible:
        subject = "a missing value" if value is None else type_of(value).phrase
        advice = (
            f"It can be saved as: {', '.join(f'.{each}' for each in possible)}."
            if possible
            else "It has nothing to save."
        )
        raise GammaError(f"This is {subject}, which cannot be saved as “{path.name}”. {advice}", "export")
    write_whole(path, draw_charts([to_spec(value)], kind)[0] if isinstance(value, Chart) else draw_picture(value, kind))
