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
FEW_TEXTS = 8_000
"""A column with no more different texts is quicker in the copy. Up to `_MOST_TEXTS`, it is no slower."""
_MOST_TEXTS = 30_000
_WIDEST = 60
_METHODS = {"VARCHAR": ("dict_fsst", 3), "BIGINT": ("bitpacking", 4), "TIMESTAMP": ("bitpacking", 6)}
_AS_IT_IS = ("uncompressed", 8)
"""Each with about how many bytes a cell then takes."""


class Packing(Plan):
    """Its spare is the copy. It is a fact of the table, and does not keep that in being."""

    def __init__(self, store: Store, table: Scan) -> None:
        texts = {n: store.extent(table, n).distinct for n, each in enumerate(table.columns) if each.type is TEXT}
        places = [place for place in range(len(table.columns)) if texts.get(place, 0) <= _MOST_TEXTS]
        super().__init__(Columns(table.columns[place] for place in places))
        types = store.types(table)
        self.types = {table.fields[place].name: types[place] for place in places}
        self.quick = {table.fields[place].name for place, count in texts.items() if count <= FEW_TEXTS}
        self.size = table.scale * sum(_METHODS.get(each, _AS_IT_IS)[1] for each in self.types.values())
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
            spelled = {
                name: f"{of} USING COMPRESSION {_METHODS.get(of, _AS_IT_IS)[0]}" for name, of in self.types.items()
            }
            self._copy = store.apart(self.columns, spelled, table.scale)
        name = ".".join(self._copy.relation)
        [(done,)] = store.fetch(f"SELECT count(*) FROM {name}")
        for start in range(done, table.scale, STRETCH):
            current_work().check()
            rows = f"{table.relation[0]} WHERE rowid >= {start} AND rowid < {start + STRETCH}"
            store.fetch(f"INSERT INTO {name} SELECT {', '.join(self.types)} FROM {rows}")
            store.compress(self._copy)
        [(last,)] = store.fetch(f"SELECT max(rowid) FROM {name}")
        copy, self._copy = self._copy, None
        return copy if last == table.scale - 1 else None  # Its rows' numbers stand for the table's.
