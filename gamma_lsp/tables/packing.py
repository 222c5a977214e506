"""A compressed copy of a large table's compact columns, made in idle time.

DuckDB keeps a text that repeats once for each stretch of rows there, and then groups and filters by its number.
"""

from __future__ import annotations

import weakref

from gamma_lsp.model.types import TEXT, Columns
from gamma_lsp.model.work import current_work
from gamma_lsp.tables.plan import Plan, Scan
from gamma_lsp.tables.store import Store

STRETCH = 122_880
"""One of DuckDB's row groups. Compressing cannot be interrupted, so it is done for so many rows at a time."""
FEW_TEXTS = 4_000
"""With more different texts, unpacking their list for each stretch costs what it saves."""
ROWS_PER_TEXT = 20
"""A column whose texts repeat less is seldom grouped by, and is left out."""
_WIDEST = 60
_METHODS = {"BIGINT": "bitpacking", "TIMESTAMP": "bitpacking"}
_BYTES = {"dict_fsst": 3, "bitpacking": 5, "VARCHAR": 24}
"""About so many for a cell, and otherwise 8."""


class Packing(Plan):
    """Its spare is the copy. It is a fact of the table, and does not keep that in being."""

    def __init__(self, store: Store, table: Scan) -> None:
        self.quick: set[str] = set()
        """The fields for whose sake it is made."""
        self.fields: dict[str, str] = {}
        """Each with its type and how it is stored."""
        self.size, columns = 0, []
        for place, (column, (name, _), of) in enumerate(
            zip(table.columns, table.fields, store.types(table), strict=True)
        ):
            texts = store.extent(table, place).distinct if column.type is TEXT else 0
            if texts * ROWS_PER_TEXT <= table.scale:
                self.quick |= {name} if 0 < texts <= FEW_TEXTS else set()
                method = "dict_fsst" if name in self.quick else _METHODS.get(of)
                self.fields[name] = f"{of} USING COMPRESSION {method or 'uncompressed'}"
                self.size += table.scale * _BYTES.get(method or of, 8)
                columns.append(column)
        super().__init__(Columns(columns))
        self._store, self._table = store, weakref.ref(table)
        self._copy: Scan | None = None

    @staticmethod
    def suits(table: Scan) -> bool:
        return len(table.columns) <= _WIDEST and any(each.type is TEXT for each in table.columns)

    def packed(self) -> Scan | None:
        """After an interruption, it goes on where it stopped."""
        if (table := self._table()) is None:
            return None
        store = self._store
        if self._copy is None:
            self._copy = store.apart(self.columns, self.fields, table.scale)
        name = ".".join(self._copy.relation)
        [(done,)] = store.fetch(f"SELECT count(*) FROM {name}")
        for start in range(done, table.scale, STRETCH):
            current_work().check()
            rows = f"{table.relation[0]} WHERE rowid >= {start} AND rowid < {start + STRETCH}"
            store.fetch(f"INSERT INTO {name} SELECT {', '.join(self.fields)} FROM {rows}")
            store.compress(self._copy)
        [(last,)] = store.fetch(f"SELECT max(rowid) FROM {name}")
        copy, self._copy = self._copy, None
        return copy if last == table.scale - 1 else None  # Its rows' numbers stand for the table's.
