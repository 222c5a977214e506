"""The embedded DuckDB database that holds loaded files and stored results."""

from __future__ import annotations

import json
import math
import shutil
import string
import tempfile
import threading
import weakref
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from datetime import datetime
from itertools import count, islice
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from gamma_lsp.model.problems import GammaError
from gamma_lsp.model.types import Columns
from gamma_lsp.model.work import current_work
from gamma_lsp.tables.plan import Field, Order, Scan

if TYPE_CHECKING:
    from duckdb import DuckDBPyConnection

_SQL_TYPES = {"number": "DOUBLE", "text": "VARCHAR", "bool": "BOOLEAN", "date": "TIMESTAMP"}
_BATCH_CELLS = 300_000
_LEAST_MEMORY = 128_000_000
_VIEW, _APART = "file", "packed"
_REMOVALS = {_VIEW: "DROP VIEW", _APART: "DETACH DATABASE"}
_EXTENTS_AT_ONCE = 32
_FAR_FROM_OVERFLOW = 1e140


class Extent(NamedTuple):
    """Bounds on a column's cells. They may be wider than they need be."""

    low: float = -math.inf
    high: float = math.inf
    is_whole: bool = False
    has_gaps: bool = True
    distinct: float = math.inf
    """Only a guess."""

    @property
    def is_bounded(self) -> bool:
        return -_FAR_FROM_OVERFLOW < self.low <= self.high < _FAR_FROM_OVERFLOW


UNKNOWN = Extent()


class Store:
    """It opens on first use. A table is dropped once no plan refers to it."""

    def __init__(self, memory: int, threads: int | None = None) -> None:
        self._memory, self._threads = memory, threads
        self._applied = ""
        self._lock = threading.RLock()
        self._connection: DuckDBPyConnection | None = None
        self._folder: Path | None = None
        self._names = count(1)
        self._unused: list[str] = []

    def limit_memory(self, memory: int) -> None:
        """Takes effect with the next query."""
        self._memory = memory

    @property
    def memory(self) -> int:
        return self._memory

    def scratch(self) -> Path:
        """A new name in a private temporary folder that goes when the store closes."""
        with self._lock:
            self._folder = self._folder or Path(tempfile.mkdtemp(prefix="gamma-lsp-"))
            return self._folder / str(next(self._names))

    def close(self) -> None:
        if self._folder:
            shutil.rmtree(self._folder, ignore_errors=True)

    @contextmanager
    def cursor(self) -> Iterator[DuckDBPyConnection]:
        """A connection of its own, interrupted when the current work is cancelled."""
        import duckdb

        with self._connect().cursor() as cursor, current_work().interruptible(lambda: _interrupt(cursor)):
            try:
                yield cursor
            except duckdb.OutOfMemoryException as error:
                message = "This needs more memory than it may use. Raise “memory” under [limits] in gamma.toml."
                raise GammaError(message, "limit") from error
            except UnicodeEncodeError as error:
                raise GammaError("A text here holds half of a character (a lone surrogate).") from error

    def fetch(self, query: str, parameters: Sequence[Any] = ()) -> list[tuple[Any, ...]]:
        with self.cursor() as cursor:
            return cursor.execute(query, parameters).fetchall()

    def extent(self, scan: Scan, place: int) -> Extent:
        """From what DuckDB noted when it stored the column, which takes no pass over it."""
        whole, name = scan.whole or scan, scan.fields[place].name
        if name == whole.order:
            return Extent(0, whole.scale, is_whole=True, has_gaps=False, distinct=whole.scale)
        known: dict[str, Extent] = whole.facts.setdefault(Extent, {})
        if name not in known:
            start = place - place % _EXTENTS_AT_ONCE
            names = [each.name for each in scan.fields[start : start + _EXTENTS_AT_ONCE]]
            asked = ", ".join(f"stats({each})" for each in names)
            # What a file says of itself is not relied on.
            rows = [] if whole.is_in_file else self.fetch(f"SELECT {asked} FROM {whole.relation[0]} LIMIT 1")
            known.update(zip(names, map(_extent, rows[0] if rows else [{}] * len(names)), strict=True))
        return known[name]

    def create(
        self,
        columns: Columns,
        query: str,
        parameters: Sequence[Any] = (),
        progress: str | None = None,
        order: str | Sequence[Order] = "rowid",
        settings: Sequence[str] = (),
    ) -> Scan:
        """Store the rows of a query whose columns are called c0, c1… The settings hold for it alone."""
        name = f"stored{next(self._names)}"
        try:
            self.drop_unused()
            with self.cursor() as cursor, _reporting(cursor, progress):
                for setting in settings:
                    cursor.execute(f"SET SESSION {setting}")
                [(rows,)] = cursor.execute(f"CREATE TABLE {name} AS {query}", parameters).fetchall()
        except BaseException:
            self._unused.append(name)
            raise
        current_work().size += 16 * rows * len(columns)
        return self._scan(name, columns, order, rows)

    def view(self, columns: Columns, query: str, rows: int) -> Scan:
        """For a file that is queried where it lies. The query also has a column “place”, which counts its rows."""
        name = f"{_VIEW}{next(self._names)}"
        self.fetch(f"CREATE VIEW {name} AS {query}")
        return self._scan(name, columns, "place", rows)

    def apart(self, columns: Columns, types: Mapping[str, str], rows: int) -> Scan:
        """An empty table for so many rows, in a database of its own, so that `compress` holds up no other."""
        name = f"{_APART}{next(self._names)}"
        scan = Scan(columns, self, (name, "main", "cells"), list(map(Field, types)), "rowid", rows)
        weakref.finalize(scan, self._unused.append, name).atexit = False
        fields = ", ".join(map(" ".join, types.items()))
        self.fetch(f"ATTACH ':memory:' AS {name} (COMPRESS); CREATE TABLE {'.'.join(scan.relation)} ({fields})")
        return scan

    def compress(self, table: Scan) -> None:
        import duckdb

        try:
            with self._connect().cursor() as cursor:
                cursor.execute(f"CHECKPOINT {table.relation[0]}")
        except duckdb.IOException as error:
            raise GammaError("There was no room to compress a table.", "limit") from error

    def types(self, table: Scan) -> list[str]:
        with self.cursor() as cursor:
            return [str(each[1]) for each in cursor.execute(f"FROM {table.relation[0]} LIMIT 0").description]

    def _scan(self, name: str, columns: Columns, order: str | Sequence[Order], rows: int) -> Scan:
        scan = Scan(columns, self, (name,), [Field(f"c{place}") for place in range(len(columns))], order, rows)
        weakref.finalize(scan, self._unused.append, name).atexit = False
        current_work().size += 4_000 * len(columns)
        return scan

    def drop_unused(self) -> None:
        while self._unused:
            with self.cursor() as cursor, suppress(IndexError):
                name = self._unused.pop()
                cursor.execute(f"{_REMOVALS.get(name.rstrip(string.digits), 'DROP TABLE')} IF EXISTS {name}")

    def hold(self, columns: Columns, rows: Iterable[Sequence[Any]]) -> Scan:
        """Store rows from Python. They travel as JSON, which DuckDB takes far faster than parameters."""
        values = [
            f"CAST(unnest(from_json(?, '[\"VARCHAR\"]')) AS {_SQL_TYPES[column.type.kind]}) AS c{place}"
            for place, column in enumerate(columns)
        ]
        query, rest, scan = f"SELECT {', '.join(values)}", iter(rows), None
        while (batch := list(islice(rest, _BATCH_CELLS // len(columns) + 1))) or scan is None:
            cells = [
                json.dumps([row[place] for row in batch], default=datetime.isoformat) for place in range(len(columns))
            ]
            if scan is None:
                scan = self.create(columns, query, cells)
            else:
                self.fetch(f"INSERT INTO {scan.relation[0]} {query}", cells)
                scan.rows = scan.scale = scan.scale + len(batch)
                current_work().size += 16 * len(batch) * len(columns)
        return scan

    def _connect(self) -> DuckDBPyConnection:
        import duckdb

        with self._lock:
            memory = f"{max(self._memory, _LEAST_MEMORY)}B"
            if self._connection is None:
                settings: dict[str, Any] = {
                    "autoinstall_known_extensions": False,
                    "autoload_known_extensions": False,
                    "temp_directory": str(self.scratch()),
                    "python_enable_replacements": False,
                }
                self._connection = duckdb.connect(
                    config=settings | ({"threads": self._threads} if self._threads else {})
                )
                self._connection.execute("SET GLOBAL TimeZone = 'UTC'")
            if memory != self._applied:
                self._applied = memory
                with suppress(duckdb.OutOfMemoryException):
                    self._connection.execute(f"SET memory_limit = '{memory}'")
            return self._connection


def _extent(noted: dict[str, Any] | None) -> Extent:
    noted = noted or {}
    low, high = noted.get("min"), noted.get("max")
    found = Extent(has_gaps=noted.get("has_null") is not False, distinct=noted.get("approx_unique") or math.inf)
    if not (isinstance(low, int | float) and isinstance(high, int | float)) or isinstance(low, bool):
        return found
    is_whole = isinstance(low, int)
    distinct = min(found.distinct, high - low + 2) if is_whole else found.distinct
    return Extent(low, high, is_whole, found.has_gaps, distinct)


def _interrupt(cursor: DuckDBPyConnection) -> None:
    with suppress(Exception):  # The query may have ended and closed its cursor meanwhile.
        cursor.interrupt()


@contextmanager
def _reporting(cursor: DuckDBPyConnection, title: str | None) -> Iterator[None]:
    """Pass DuckDB's progress on to the current work."""
    if title is None:
        yield
        return
    work, done = current_work(), threading.Event()
    cursor.execute("SET enable_progress_bar = true; SET enable_progress_bar_print = false; SET progress_bar_time = 0")

    def report() -> None:
        while not done.wait(0.1):
            work.progress(title, max(cursor.query_progress(), 0) / 100)

    reporter = threading.Thread(target=report, daemon=True)
    reporter.start()
    try:
        yield
    finally:
        done.set()
        reporter.join()
