"""JSON Lines, read by DuckDB. As in a grid, usual records are only checked, and an odd one is learnt from."""

from __future__ import annotations

import codecs
import json
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, BinaryIO

from gamma_lsp.model.types import TEXT
from gamma_lsp.model.work import current_work
from gamma_lsp.reading import matching
from gamma_lsp.reading.cells.json_records import Number, decoder_for, text_of
from gamma_lsp.reading.frame.learning import SAMPLE_CELLS
from gamma_lsp.reading.frame.names import column_names
from gamma_lsp.reading.request import Request, sql_text
from gamma_lsp.reading.splicing import Splice
from gamma_lsp.reading.types.body import Body, Context
from gamma_lsp.reading.types.shapes import ANY_SPACE, PATTERNS, Padding, Shape, escaped
from gamma_lsp.tables.plan import Scan

_PATIENCE, _LONGEST_WAIT = 20, 2_000
_DEEPEST, _MOST_KEYS = 8, 1_000
_INSIDE, _EDGE = r'[^"\\\x00-\x1f]', rf'[^"\\\x00-\x1f{escaped(ANY_SPACE)}]'
_ESCAPE = r'\\(?:["\\/]|u(?:00[b-fB-F][0-9a-fA-F]|0[1-9a-fA-F][0-9a-fA-F]{2}|[4-9a-fA-F][0-9a-fA-F]{3}))'
"""Those that cannot stand for a space."""
_BARE = (
    rf"(?:(?:{_EDGE}|{_ESCAPE})(?:(?:{_INSIDE}|{_ESCAPE}|\\[nt]|\\u(?:00a|20[1-9a])[0-9a-f])*(?:{_EDGE}|{_ESCAPE}))?)"
)
_ANY = rf"(?:{_INSIDE}|\\[^u\x00-\x1f]|\\u(?:000[1-9a-fA-F]|00[1-9a-fA-F]|0[1-9a-fA-F]|[1-9a-fA-F]))*"
_WORD = rf'"{_INSIDE}*"'
_LISTS = {
    "words": (rf"\[ *(?:{_WORD}(?: *, *{_WORD})*)? *\]", "VARCHAR[]"),
    "numbers": (rf"\[ *(?:{PATTERNS['whole']}(?: *, *{PATTERNS['whole']})*)? *\]", "BIGINT[]"),
}


class TooIrregular(Exception):
    """Every record has to be parsed here."""


@dataclass
class _Key:
    """What has been seen under one key."""

    children: dict[str, _Key] | None = None
    is_column: bool = False
    """Whether it has ever held anything but an object."""
    shape: Shape = field(default_factory=Shape)
    sample: set[str] = field(default_factory=set)
    has_fractions: bool = False
    items: str | None = None
    """The kind of plain list that it holds, if that is all that it holds."""
    has_cells: bool = False


class Lines:
    def __init__(self, path: Path, request: Request) -> None:
        self._path, self._request, self._root = path, request, _Key({})
        self._columns: list[tuple[tuple[str, ...], _Key]] = []
        self._decoder, self._missing = decoder_for(request), request.options.missing or ()
        self._rows, self._cells, self._longest = 0, 0, 1 << 22
        self._pattern: Any = None
        self._fractional: set[str] = set()
        self._source, self._is_sound = "", True

    def body(self) -> Body:
        with self._path.open("rb") as file:
            splice = Splice(self._path, file, self._request)
            start = 3 * (file.read(3) == codecs.BOM_UTF8)
            self._walk(file, start, splice)
            is_whole = splice.only_stretch == range(self._path.stat().st_size)
            self._source = sql_text(str(splice.original() if is_whole else splice.copy()))
        self._columns = [(path, key) for path, key in self._columns if key.children is None]
        if self._rows < 2 or not self._columns:
            raise TooIrregular
        header, keys = [".".join(path) for path, _ in self._columns], [key for _, key in self._columns]
        native = {place for place, key in enumerate(keys) if key.has_fractions}
        shapes, samples = [key.shape for key in keys], [key.sample for key in keys]
        names = column_names(header, len(header))
        self._fractional = {names[place] for place in native}
        return Body(header, names, shapes, samples, self._relation, self._rows, Context(native=native), None)

    def check(self, scan: Scan) -> None:
        """DuckDB gives 1.50 as the text “1.5”."""
        if any(of is TEXT and name in self._fractional for name, of in scan.columns):
            raise TooIrregular

    def _walk(self, file: BinaryIO, start: int, splice: Splice) -> None:
        size, wait = self._path.stat().st_size, 1
        while start < size:
            left = wait
            while (left > 0 or self._cells < SAMPLE_CELLS) and file.seek(start) >= 0 and (line := file.readline()):
                current_work().check()
                pattern, left = self._pattern, left - 1
                self._odd_line(line, start, splice)
                start += len(line)
                left = max(left, _PATIENCE) if pattern is not self._pattern else left
            before = start
            if start < size and self._pattern is None:
                self._pattern = matching.compiled(rf"(?: *{self._object(self._root)} *\r?\n)*")
            for end, rows in (
                matching.stretches(self._path, start, self._check) if start < size and self._pattern else ()
            ):
                splice.keep(start, end)
                start, self._rows = end, self._rows + rows
                current_work().progress(self._request.title, start / size / 2)
            wait = 1 if start > before else min(wait * 2, _LONGEST_WAIT)

    def _check(self, block: bytes) -> tuple[int, int]:
        end = self._pattern.match(block).end()
        return end, block.count(b"\n", 0, end)

    def _odd_line(self, line: bytes, start: int, splice: Splice) -> None:
        if not line.strip():
            splice.keep(start, start + len(line))
            return
        notes = len(self._request.notes)
        try:
            record = self._decoder.decode(line.decode())
        except json.JSONDecodeError:
            raise TooIrregular from None
        if not isinstance(record, dict):
            raise TooIrregular
        self._rows, self._longest = self._rows + 1, max(self._longest, 8 * len(line))
        self._is_sound = len(self._request.notes) == notes == 0 and not re.search(rb"NaN|Infinity|[\x00-\x09]", line)
        mended = self._learn(record, self._root, ())
        if self._is_sound:
            splice.keep(start, start + len(line))
        else:
            splice.write(json.dumps(mended).encode() + b"\n")

    def _learn(self, value: Any, key: _Key, path: tuple[str, ...]) -> Any:
        """Gives the value with each cell as DuckDB should find it."""
        if isinstance(value, dict):
            return self._learn_object(value, key, path)
        self._cells += 1
        if not key.is_column:
            key.is_column, self._pattern = True, None
            self._columns.append((path, key))
        if value is None:
            return None
        items, text = _kind_of_list(value, key.items), text_of(value)
        if key.children is not None or (key.has_cells and items != key.items):
            raise TooIrregular
        is_fraction = isinstance(value, Number) and not value.lstrip("-").isdigit()
        shape = key.shape.widened(text, self._missing)
        if not key.has_cells or shape != key.shape or (is_fraction and not key.has_fractions):
            key.shape, key.items, key.has_cells, self._pattern = shape, items, True, None
            key.has_fractions |= is_fraction
            key.sample.add(text)
        elif self._cells <= SAMPLE_CELLS:
            key.sample.add(text)
        self._is_sound &= bool(items or not isinstance(value, list)) and not (
            isinstance(value, Number) and shape.kind == "text"
        )
        self._is_sound &= text not in ("", "-0")
        return [int(each) if items == "numbers" else each for each in value] if items else text or None

    def _learn_object(self, value: dict[str, Any], key: _Key, path: tuple[str, ...]) -> Any:
        if key.has_cells or len(path) > _DEEPEST:
            raise TooIrregular
        if key.children is None:
            key.children, self._pattern = {}, None
        for name in [name for name in value if name not in key.children]:
            is_twin = name.lower() in map(str.lower, key.children)
            if is_twin or not name or not name.isprintable() or len(self._columns) > _MOST_KEYS:
                raise TooIrregular
            key.children[name], self._pattern = _Key(), None
        return {name: self._learn(inner, key.children[name], (*path, name)) for name, inner in value.items()}

    def _object(self, key: _Key) -> str:
        """DuckDB objects to a key that comes twice, and to a comma that is left out."""
        members = [f"{_written(name)} *: *(?:{self._value(inner)})" for name, inner in (key.children or {}).items()]
        return rf"\{{ *(?:(?:{'|'.join(members)}) *,? *)*\}}" if members else r"\{ *\}"

    def _value(self, key: _Key) -> str:
        shape = key.shape
        if key.children is not None:
            return f"{self._object(key)}|null"
        if key.items:
            return f"{_LISTS[key.items][0]}|null"
        number = PATTERNS["decimal" if key.has_fractions else "whole"]
        if shape.kind == "text":
            pad = " *" * (shape.padding is Padding.SPACES)
            return (
                f'"{_ANY if shape.padding is Padding.ANY else pad + _BARE + pad}"|{PATTERNS["whole"]}|true|false|null'
            )
        texts = "|".join(
            [
                *([PATTERNS[shape.kind]] if shape.kind in PATTERNS else []),
                *map(escaped, filter(str.isprintable, shape.marks)),
            ]
        )
        return "|".join(["null", *[f'"(?:{texts})"'] * bool(texts), *[number] * (shape.kind in ("whole", "decimal"))])

    def _relation(self, types: Sequence[str], _: bool) -> str:
        kinds = {
            id(key): _LISTS[key.items][1] if key.items else kind
            for (_, key), kind in zip(self._columns, types, strict=True)
        }

        def spelled(key: _Key) -> str:
            if key.children is None:
                return kinds[id(key)]
            fields = ", ".join(f"{_name(name)} {spelled(inner)}" for name, inner in key.children.items())
            return f"STRUCT({fields})" if fields else "JSON"

        columns = ", ".join(
            f"{sql_text(name)}: {sql_text(spelled(key))}" for name, key in (self._root.children or {}).items()
        )
        cells = [_as_text(".".join(["file", *map(_name, path)]), key.items) for path, key in self._columns]
        options = "format = 'newline_delimited', records = true, compression = 'uncompressed'"
        options += f", maximum_object_size = {self._longest}"
        source = f"read_json({self._source}, columns = {{{columns}}}, hive_partitioning = false, {options}) AS file"
        return f"(SELECT {', '.join(f'{cell} AS r{place}' for place, cell in enumerate(cells))} FROM {source})"


def _kind_of_list(value: Any, known: str | None) -> str | None:
    """DuckDB can write such a list as we do."""
    if not isinstance(value, list):
        return None
    if not value:
        return known or "words"
    if all(isinstance(each, Number) and re.fullmatch(PATTERNS["whole"], each) for each in value):
        return "numbers"
    is_plain = all(type(each) is str and json.dumps(each, ensure_ascii=False) == f'"{each}"' for each in value)
    return "words" if is_plain else None


def _as_text(cell: str, items: str | None) -> str:
    if items == "words":
        return f"""CASE WHEN len({cell}) = 0 THEN '[]' ELSE '["' || array_to_string({cell}, '", "') || '"]' END"""
    return f"CAST({cell} AS VARCHAR)" if items else cell


def _name(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def _written(name: str) -> str:
    """A pattern for a key, with its accents as they are or escaped."""
    ways = dict.fromkeys(json.dumps(name, ensure_ascii=each) for each in (True, False))
    return f"(?:{'|'.join(map(escaped, ways))})"
