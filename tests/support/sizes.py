"""Large tables take other paths, so the sizes at which those start are lowered."""

from gamma_lsp.tables import execution, joins, local, plan, store
from gamma_lsp.tables.rewrites import cubes, lookups, paging, repeats, tops


def as_if_large(monkeypatch):
    lowered = [
        (plan, "_LARGE", 0),
        (execution, "HEAD_ROWS", 2),
        (execution, "_FEW_FOUND", 2),
        (store, "_BATCH_CELLS", 3),
        (joins, "MANY_KEYS", 0),
        (local, "_FEW_GROUPS", 3),
        (tops, "ROWS_PER_KEPT", 0),
        (lookups, "MANY_GROUPS", 2),
        (lookups, "GROUPS_PER_ROW", 1),
        (repeats, "ROWS_PER_VALUE", 0),
        (paging, "START", 1),
        (cubes, "ROWS_PER_CELL", 1),
    ]
    for module, name, value in lowered:
        monkeypatch.setattr(module, name, value)
