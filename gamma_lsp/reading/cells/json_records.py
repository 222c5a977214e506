"""JSON records and JSON Lines. Keys come from every record, and nested objects become `a.b` columns."""

from __future__ import annotations

import json
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import chain
from pathlib import Path
from typing import Any, TextIO

from gamma_lsp.model.problems import quoted
from gamma_lsp.model.work import current_work
from gamma_lsp.reading.cells.json_shapes import records_in
from gamma_lsp.reading.grid import Grid, in_batches, written
from gamma_lsp.reading.request import MAX_COLUMNS, Request

MAX_DOCUMENT = 500_000_000
"""Bytes of a JSON document, which has to be held in memory. JSON Lines has no limit."""


class Number(str):
    """A number as it was written, so that no digit is lost before its column's type is known."""


def read_json(path: Path, request: Request) -> Grid:
    """`path` is in UTF-8."""
    with path.open(encoding="utf-8-sig") as file:
        return _grid(_records(_documents(file, path.stat().st_size, request), request), request)


def decoder_for(request: Request) -> json.JSONDecoder:
    work = current_work()

    def unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        work.check()
        record = dict(pairs)
        if len(record) < len(pairs) and not any(note.code == "load-names" for note in request.notes):
            repeated = quoted(name for name, count in Counter(name for name, _ in pairs).items() if count > 1)
            request.note(
                "warning", "names", f"A record has the key {repeated} more than once. Its last value was used."
            )
        return record

    return json.JSONDecoder(
        object_pairs_hook=unique, parse_int=Number, parse_float=Number, parse_constant=lambda _: None, strict=False
    )


def _documents(file: TextIO, size: int, request: Request) -> Iterator[Any]:
    decoder = decoder_for(request)
    lines = (
        (number, line) for number, line in enumerate(iter(lambda: file.readline(MAX_DOCUMENT), ""), 1) if line.strip()
    )
    first = next(lines, None)
    if first is None:
        raise request.error("is empty.")
    try:
        document = decoder.decode(first[1])
    except json.JSONDecodeError:
        if size > MAX_DOCUMENT:
            raise request.error(f"is over the limit of {MAX_DOCUMENT // 10**6} MB for JSON. Use JSON Lines.") from None
        file.seek(0)
        yield from _decode(decoder, file.read(), 1, request)
        return
    yield document
    for number, line in lines:
        yield from _decode(decoder, line, number, request)


def _decode(decoder: json.JSONDecoder, text: str, line: int, request: Request) -> Iterator[Any]:
    at, text = 0, text.rstrip()
    try:
        while at < len(text):
            while text[at].isspace():
                at += 1
            document, at = decoder.raw_decode(text, at)
            yield document
    except json.JSONDecodeError as error:
        cut_off = error.pos >= len(text) or "Unterminated" in error.msg
        cause = "it ends too early, so it is cut off or still being written" if cut_off else error.msg.lower()
        raise request.error(f"is not valid JSON on line {line + error.lineno - 1:,}: {cause}.") from None


def _records(documents: Iterator[Any], request: Request) -> Iterable[Any]:
    current_work().progress(request.title)
    first, second = next(documents), next(documents, request)
    if second is not request:
        request.about.append("JSON Lines")
        return chain([first, second], documents)
    request.about.append("JSON")
    if request.file.ending in (".jsonl", ".ndjson") and isinstance(first, dict):
        return [first]
    return records_in(first, request)


def _grid(records: Iterable[Any], request: Request) -> Grid:
    items = iter(records)
    first = next(items, request)
    if first is request:
        raise request.error("has no records.")
    if isinstance(first, list):
        rows = (list(map(text_of, row if isinstance(row, list) else [row])) for row in chain([first], items))
        return Grid(written(in_batches(rows), request))
    header: list[str] = []
    places: dict[tuple[str, ...], int] = {}
    native, used = set[int](), set[int]()

    def flatten(value: Any, path: tuple[str, ...], cells: list[str]) -> None:
        if isinstance(value, dict):
            for key, inner in value.items():
                flatten(inner, (*path, key), cells)
            return
        place = places.setdefault(path, len(places))
        if place == len(header):
            header.append(".".join(path) if path else "value")
            cells.append("")
        if value is not None:
            used.add(place)
            cells[place] = text_of(value)
            if isinstance(value, Number) and not value.lstrip("-").isdigit():
                native.add(place)

    def flattened() -> Iterator[list[str]]:
        for record in chain([first], items):
            cells = [""] * len(header)
            flatten(record, (), cells)
            if len(header) > MAX_COLUMNS:
                raise request.error(f"has {len(header):,} columns; the limit is {MAX_COLUMNS:,}.")
            yield cells or [""]
        parents = {path[:length] for path in places for length in range(len(path))}
        for path, place in places.items():
            if path in parents and place not in used:  # A null where other records have an object.
                header[place] = ""

    return Grid(written(in_batches(flattened()), request), native=native, header=header)


def text_of(value: Any) -> str:
    if isinstance(value, Number):
        return value.replace("E", "e")
    return value if isinstance(value, str) else "" if value is None else _json(value)


def _json(value: Any) -> str:
    if isinstance(value, list):
        return f"[{', '.join(map(_json, value))}]"
    if isinstance(value, dict):
        return "{" + ", ".join(f"{_json(key)}: {_json(inner)}" for key, inner in value.items()) + "}"
    return str(value) if isinstance(value, Number) else json.dumps(value, ensure_ascii=False)
