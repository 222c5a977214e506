"""Reads a file as a table, by what it holds rather than by its name."""

from __future__ import annotations

from pathlib import Path

from gamma_lsp.model.problems import counted
from gamma_lsp.tables.plan import Scan
from gamma_lsp.tables.readers.delimited import read_delimited
from gamma_lsp.tables.readers.disk import fingerprint
from gamma_lsp.tables.readers.request import Request


def read_table(path: Path, request: Request) -> Scan:
    before = fingerprint(path)
    try:
        scan = read_delimited(path, request)
    except OSError as error:
        raise request.error(f"cannot be read: {error.strerror or error}.") from error
    if fingerprint(path) != before:
        raise request.error("changed while it was being read. It is still being written.")
    request.about.append(f"types from all {counted(scan.rows or 0, 'row')}")
    return scan
