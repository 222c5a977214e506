"""Which values can be written as which files."""

from __future__ import annotations

import json
from pathlib import Path
from typing import Any

from gamma_lsp.model.charts import charts_in
from gamma_lsp.model.problems import GammaError
from gamma_lsp.model.values import Picture, type_of
from gamma_lsp.render.charts.spec import grid_spec
from gamma_lsp.render.export.drawing import draw_charts, draw_picture, lacking, unwritable
from gamma_lsp.render.export.files import replacing
from gamma_lsp.render.export.tabular import WRITERS, is_data
from gamma_lsp.render.look import USUAL, Look

DRAWINGS = ("png", "svg", "pdf")
FORMATS = (*WRITERS, *DRAWINGS)


def format_of(path: Path) -> str:
    return path.suffix.lower().removeprefix(".")


def formats_for(value: Any) -> tuple[str, ...]:
    if charts_in(value) or isinstance(value, Picture):
        return DRAWINGS if isinstance(value, Picture) else (*DRAWINGS, "json")
    return tuple(WRITERS) if is_data(value) else ()


def export_value(value: Any, path: Path, look: Look = USUAL) -> list[str]:
    """Gives what the user should know about the file."""
    kind, possible = format_of(path), formats_for(value)
    if kind not in possible:
        subject = "a missing value" if value is None else type_of(value).phrase
        advice = (
            f"It can be saved as: {', '.join(f'.{each}' for each in possible)}."
            if possible
            else "It has nothing to save."
        )
        raise GammaError(f"This is {subject}, which cannot be saved as “{path.name}”. {advice}", "export")
    with replacing(path, is_named=True) as draft:
        if kind in WRITERS:
            WRITERS[kind](value, draft)
        elif charts := charts_in(value):
            draft.write_bytes(draw_charts([spec := grid_spec(charts, look)], kind)[0])
            fonts = [each.options["fontName"] for each in charts if "fontName" in each.options and kind != "svg"]
            notes = [f"The font “{name}” is not installed here, so a plain one is used." for name in lacking(fonts)]
            if kind != "svg" and (letters := unwritable(json.dumps(spec, ensure_ascii=False))):
                notes.append(f"No font here has “{''.join(letters[:8])}”, so the picture has boxes. Save it as .svg.")
            return notes
        else:
            draft.write_bytes(draw_picture(value, kind))
    return []
