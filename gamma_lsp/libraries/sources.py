"""Turns an entry of [sources] in gamma.toml into a value."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from gamma_lsp.libraries.files import open_path
from gamma_lsp.libraries.loading import OPTIONS, load_table, locate, options_from
from gamma_lsp.libraries.project import FILE_NAME
from gamma_lsp.model.problems import GammaError, nearest
from gamma_lsp.model.types import fits
from gamma_lsp.model.values import as_value, type_of


def open_source(name: str, setting: Any, folder: Path) -> Any:
    settings = dict(setting) if isinstance(setting, dict) else {"path": setting}
    path = settings.pop("path", None)
    if not isinstance(path, str):
        raise _mistake(name, 'needs a path, as in: sales = "sales.csv"')
    if not settings:
        return open_path(locate(folder, path), path)
    known = {parameter.name: parameter for parameter in OPTIONS}
    for option, value in settings.items():
        if option not in known:
            meant = nearest(option, known)
            raise _mistake(name, f"has an unknown option “{option}”." + (f" Did you mean “{meant}”?" if meant else ""))
        expected = known[option].type_for(type_of(path))
        simple = all(isinstance(each, str | int | float) for each in (value if isinstance(value, list) else [value]))
        if not simple or not fits(type_of(as_value(value)), expected):
            raise _mistake(name, f"needs {expected.phrase} as its “{option}”.")
    return load_table(locate(folder, path), path, options_from(*(as_value(settings.get(option)) for option in known)))


def _mistake(name: str, what: str) -> GammaError:
    return GammaError(f"In {FILE_NAME}, the source “{name}” {what}", "settings")
