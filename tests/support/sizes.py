"""Large tables take other paths, so the sizes at which those start are lowered."""

from contextlib import contextmanager

from pytest import MonkeyPatch

from gamma_lsp.reading import matching
from gamma_lsp.reading.cells import json_lines
from gamma_lsp.reading.cells.workbooks import parts
from gamma_lsp.reading.frame import forms, learning, usual, walk
from gamma_lsp.reading.types import loader
from gamma_lsp.tables import execution, joins, local, packing, plan, store
from gamma_lsp.tables.rewrites import cubes, lookups, paging, repeats, sharing, tops


def as_if_large(monkeypatch):
    lowered = [
        (plan, "_LARGE", 0),
        (execution, "HEAD_ROWS", 2),
        (execution, "_FEW_FOUND", 2),
        (store, "_BATCH_CELLS", 3),
        (joins, "MANY_KEYS", 0),
        (local, "_FEW_GROUPS", 3),
        (packing, "ROWS_PER_TEXT", 0),
        (sharing, "ROWS_PER_KEPT", 1),
        (tops, "ROWS_PER_KEPT", 0),
        (lookups, "MANY_GROUPS", 2),
        (lookups, "GROUPS_PER_ROW", 1),
        (repeats, "ROWS_PER_VALUE", 0),
        (paging, "START", 1),
        (cubes, "ROWS_PER_CELL", 1),
    ]
    for module, name, value in lowered:
        monkeypatch.setattr(module, name, value)


@contextmanager
def as_if_long():
    """Only a file's first row is split for certain, and the rest pass in tiny blocks. Wide ones go through lists."""
    lowered = [
        (learning, "SAMPLE_CELLS", 0),
        (learning, "_LEAST_SAMPLE", 1),
        (json_lines, "SAMPLE_CELLS", 0),
        (json_lines, "_PATIENCE", 1),
        (walk, "PATIENCE", 1),
        (walk, "FEW_ROWS", 0),
        (forms, "STREAK", 2),
        (forms, "COMMON", 2),
        (usual, "WIDEST", 4),
        (matching, "BLOCK", 256),
        (loader, "MANY_ALIKE", 1),
        (parts, "PIECE", 64),
        (parts, "_FIRST_PIECE", 256),
    ]
    with MonkeyPatch.context() as patch:
        for module, name, value in lowered:
            patch.setattr(module, name, value)
        yield
