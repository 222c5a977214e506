"""Diagnostics in the formats of `--format`."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator
from pathlib import Path
from urllib.parse import quote

from gamma_lsp import __version__
from gamma_lsp.cli.scripts import Checked
from gamma_lsp.render.data import Json
from gamma_lsp.render.safety import printable


def as_records(scripts: Iterable[Checked]) -> list[Json]:
    records = []
    for checked in scripts:
        source = checked.program.script.source
        for span, problem, *_ in checked.diagnostics:
            (line, column), (end_line, end_column) = source.position(span.start), source.position(span.end)
            records.append(
                {
                    "path": checked.path.as_posix(),
                    "line": line + 1,
                    "column": column + 1,
                    "endLine": end_line + 1,
                    "endColumn": end_column + 1,
                    "severity": problem.severity,
                    "code": problem.code,
                    "message": problem.message,
                }
            )
    return records


def as_text(records: Iterable[Json]) -> Iterator[str]:
    for each in records:
        first, *rest = each["message"].split("\n") if each["code"].startswith("snapshot") else [each["message"]]
        yield printable("{path}:{line}:{column}: {severity}: ".format_map(each) + f"{first} [{each['code']}]")
        yield from (f"    {printable(line)}" for line in rest)


def as_github(records: Iterable[Json]) -> Iterator[str]:
    """Workflow commands, which GitHub shows on the lines of a pull request."""

    def escaped(text: object, signs: str) -> str:
        lines = "\n".join(map(printable, str(text).split("\n")))
        return "".join(quote(each) if each in signs else each for each in lines)

    for each in records:
        level = each["severity"] if each["severity"] in ("error", "warning") else "notice"
        fields = {"file": each["path"], "line": each["line"], "col": each["column"], "endLine": each["endLine"]}
        fields |= {"endColumn": each["endColumn"], "title": each["code"]}
        signs = "%\n"
        place = ",".join(f"{name}={escaped(value, signs + ':,')}" for name, value in fields.items())
        yield f"::{level} {place}::{escaped(each['message'], signs)}"


def as_sarif(records: list[Json]) -> Json:
    def result(each: Json) -> Json:
        region = {
            "startLine": each["line"],
            "startColumn": each["column"],
            "endLine": each["endLine"],
            "endColumn": each["endColumn"],
        }
        path = Path(each["path"])
        location = {
            "artifactLocation": {"uri": path.as_uri() if path.is_absolute() else quote(os.fsencode(each["path"]))},
            "region": region,
        }
        return {
            "ruleId": each["code"],
            "level": each["severity"] if each["severity"] in ("error", "warning") else "note",
            "message": {"text": each["message"]},
            "locations": [{"physicalLocation": location}],
        }

    driver = {
        "name": "gamma-lsp",
        "version": __version__,
        "rules": [{"id": code} for code in sorted({each["code"] for each in records})],
    }
    run = {"tool": {"driver": driver}, "columnKind": "unicodeCodePoints", "results": list(map(result, records))}
    return {"$schema": "https://json.schemastore.org/sarif-2.1.0.json", "version": "2.1.0", "runs": [run]}
