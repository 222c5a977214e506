"""Diagnostics in the formats of `--format`."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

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
