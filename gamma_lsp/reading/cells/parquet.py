"""Parquet, which is queried where it lies. The file's own types hold, and nested records become `a.b` columns."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from gamma_lsp.model.patterns import SPACES
from gamma_lsp.model.problems import quoted
from gamma_lsp.model.types import BOOL, DATE, NUMBER, TEXT, Column, Columns, Type
from gamma_lsp.model.work import current_work
from gamma_lsp.reading.disk import literal_path
from gamma_lsp.reading.frame.names import column_names, note_names
from gamma_lsp.reading.request import Request, sql_text
from gamma_lsp.reading.types.shapes import is_bare
from gamma_lsp.tables.plan import Scan

_LONG = ("bigint", "ubigint", "hugeint", "uhugeint", "decimal")
_DATES = "BETWEEN TIMESTAMP '0001-01-01' AND TIMESTAMP '9999-12-31 23:59:59.999999'"


def read_parquet(path: Path, request: Request) -> Scan:
    import duckdb

    literal = literal_path(path, request.scratch())
    try:
        return _load(sql_text(str(literal)), literal == request.file.path and not request.file.is_fetched, request)
    except duckdb.Error as error:
        if isinstance(error, duckdb.IOException):
            current_work().may_pass()
        cause = (
            "is protected by a password" if "encrypted" in str(error) else "is cut off or damaged, or is not Parquet"
        )
        raise request.error(f"{cause}. It may still be being written.") from error


def _load(path: str, stays: bool, request: Request) -> Scan:
    store = request.store
    # DuckDB renames columns that differ only in case, so the names come from the schema.
    schema = iter(store.fetch(f"SELECT name, coalesce(num_children, 0) FROM parquet_schema({path})"))
    names = list(_children(schema, next(schema)[1]))
    source = f"read_parquet({path}, hive_partitioning = false) AS file({', '.join(f'r{n}' for n in range(len(names)))})"
    with store.cursor() as cursor:
        types = [column[1] for column in cursor.execute(f"SELECT * FROM {source} LIMIT 0").description]
    fields = [leaf for place, name in enumerate(names) for leaf in _leaves(name, f"r{place}", types[place])]
    header = [name for name, _, _ in fields]
    names = column_names(header, len(header))
    request.check_text_columns(names)
    long = [(name, value) for name, (_, value, kind) in zip(names, fields, strict=True) if kind in _LONG]
    codes = _too_long(long, source, request)
    if codes:
        request.note(
            "information", "code", f"{quoted(codes)} is text, because as numbers some of its digits would be lost."
        )
    texts = {*codes, *request.options.text}
    read = [
        _reading(value, "varchar" if name in texts else kind)
        for name, (_, value, kind) in zip(names, fields, strict=True)
    ]
    columns = Columns(Column(name, of) for name, (_, of) in zip(names, read, strict=True))
    values = ", ".join(f"{value} AS c{place}" for place, (value, _) in enumerate(read))
    if stays and "file_row_number" not in map(str.lower, header):
        [(rows,)] = store.fetch(f"SELECT count(*) FROM {source}")
        scan = store.view(columns, f"SELECT {values}, file_row_number AS place FROM {source}", rows)
    else:
        scan = store.create(columns, f"SELECT {values} FROM {source}", progress=request.title)
    note_names(header, names, columns, request)
    request.about.append("Parquet")
    return scan


def _too_long(columns: list[tuple[str, str]], source: str, request: Request) -> list[str]:
    """Those with numbers of over 15 digits. The file's own bounds clear most without a pass over it."""
    if not columns:
        return []
    noted = request.store.fetch(f"SELECT {', '.join(f'stats({value})' for _, value in columns)} FROM {source} LIMIT 1")
    bounds: list[list[Any]] = [[(each or {}).get(end) for end in ("min", "max")] for row in noted for each in row]
    doubtful = [
        each
        for each, ends in zip(columns, bounds, strict=False)
        if None in ends or max(abs(float(end)) for end in ends) >= 1e15
    ]
    checks = ", ".join(f"max(abs(CAST({value} AS DOUBLE))) >= 1e15" for _, value in doubtful)
    found = request.store.fetch(f"SELECT {checks} FROM {source}")[0] if doubtful else ()
    return [name for (name, _), is_long in zip(doubtful, found, strict=True) if is_long]


def _children(schema: Iterator[tuple[Any, ...]], count: int) -> Iterator[str]:
    for _ in range(count):
        name, below = next(schema)
        list(_children(schema, below))
        yield name


def _leaves(name: str, value: str, of: Any) -> Iterator[tuple[str, str, str]]:
    if of.id != "struct":
        yield name, value, of.id
        return
    for place, (field, inner) in enumerate(of.children, 1):
        yield from _leaves(f"{name}.{field}", f"struct_extract_at({value}, {place})", inner)


def _reading(value: str, kind: str) -> tuple[str, Type]:
    if kind == "boolean":
        return value, BOOL
    if kind.endswith(("int", "integer")):
        return f"CAST({value} AS BIGINT)", NUMBER
    if kind in ("float", "double", "decimal"):
        # A short float goes by way of text, so that 0.1 does not become 0.10000000149.
        real = f"CAST(CAST({value} AS VARCHAR) AS DOUBLE)" if kind == "float" else f"CAST({value} AS DOUBLE)"
        return f"CASE WHEN isfinite({real}) THEN {real} END", NUMBER
    if kind == "date" or kind.startswith("timestamp"):
        return f"CASE WHEN TRY_CAST({value} AS TIMESTAMP) {_DATES} THEN TRY_CAST({value} AS TIMESTAMP) END", DATE
    text = f"CAST({value} AS VARCHAR)"
    return f"CASE WHEN {is_bare(text)} THEN {text} ELSE nullif(trim({text}, {sql_text(SPACES)}), '') END", TEXT
