"""SPSS and Stata files, with each coded answer as its label."""

from __future__ import annotations

from collections.abc import Iterator
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from gamma_lsp.model.problems import missing_extra, quoted
from gamma_lsp.reading.cells.child import answers
from gamma_lsp.reading.grid import Batch, Grid, written
from gamma_lsp.reading.request import Request

_TITLES = {"sav": "SPSS", "dta": "Stata"}
_ENDED_EARLY: dict[str, Any] = {"error": "it is cut off or damaged"}


def kind_of(head: bytes, ending: str) -> str | None:
    if head.startswith((b"$FL2", b"$FL3")):
        return "sav"
    is_old_stata = ending == ".dta" and 104 <= head[0] <= 115 and head[1:3] in (b"\x01\x01", b"\x02\x01")
    return "dta" if head.startswith(b"<stata_dta>") or is_old_stata else None


def read_survey(path: Path, kind: str, request: Request) -> Grid:
    if not find_spec("pyreadstat"):
        raise missing_extra(f"Reading {_TITLES[kind]} files", "surveys")
    with answers("survey_process.py", str(path), kind, request.options.encoding) as messages:
        heading = next(messages, _ENDED_EARLY)
        native: set[int] = set()

        def batches() -> Iterator[Batch]:
            message = heading
            while "error" not in message:
                if "fractions" in message:
                    native.update(message["fractions"])
                    return
                yield message.get("rows", ())
                message = next(messages, _ENDED_EARLY)
            raise request.error(f"cannot be read as a file of {_TITLES[kind]}: {message['error'].lower().rstrip('.')}.")

        grid = Grid(written(batches(), request), native=native, header=heading["names"])
    request.about.append(_TITLES[kind])
    if heading["labelled"]:
        request.note("information", "labels", f"In {quoted(heading['labelled'])}, codes were replaced by their labels.")
    if heading["declared"]:
        message = f"In {quoted(heading['declared'])}, the codes that the file declares as missing were read as missing."
        request.note("information", "missing", message)
    return grid
