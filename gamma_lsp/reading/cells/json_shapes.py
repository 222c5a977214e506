"""Finds the records in one JSON document, in the shapes that programs and services write, and says which it chose."""

from __future__ import annotations

from typing import Any

from gamma_lsp.model.problems import quoted
from gamma_lsp.model.types import unique_name
from gamma_lsp.reading.request import Request

_HEADERS = ("columns", "fields", "header", "headers")


def records_in(document: Any, request: Request) -> list[Any]:
    if isinstance(document, list):
        return _after_heading(document, request) or document
    if not isinstance(document, dict):
        return [document]
    shapes = (_wrapped, _columns, _keyed, _by_period)
    return next(filter(None, (shape(document, request) for shape in shapes)), [document])


def _holds_records(value: Any) -> bool:
    return isinstance(value, list) and bool(value) and isinstance(value[0], dict | list)


def _after_heading(items: list[Any], request: Request) -> list[Any]:
    """[{"page": 1}, [records]]"""
    if len(items) != 2 or not isinstance(items[0], dict) or not _holds_records(items[1]):
        return []
    request.note("information", "json", "Read the list of records, not the object before it.")
    return list(items[1])


def _lists_of_records(document: dict[str, Any], prefix: str) -> dict[str, list[Any]]:
    found: dict[str, list[Any]] = {}
    for key, value in document.items():
        if isinstance(value, dict):
            found |= _lists_of_records(value, f"{prefix}{key}.")
        elif _holds_records(value):
            found[prefix + key] = value
    return found


def _wrapped(document: dict[str, Any], request: Request) -> list[Any]:
    """{"data": [records]}, or {"columns": [names], "data": [rows]}"""
    lists = _lists_of_records(document, "")
    if not lists:
        return []
    name = max(lists, key=lambda each: len(lists[each]))
    others = f", not those under {quoted(each for each in lists if each != name)}" if len(lists) > 1 else ""
    request.note("warning" if others else "information", "json", f"Read the records under “{name}”{others}.")
    rows = lists[name]
    for header in map(document.get, _HEADERS):
        if (
            isinstance(header, list)
            and all(isinstance(each, str) for each in header)
            and all(isinstance(row, list) and len(row) == len(header) for row in rows)
        ):
            names: list[str] = []
            for each in header:
                names.append(unique_name(each, names))
            return [dict(zip(names, row, strict=True)) for row in rows]
    return rows


def _columns(document: dict[str, Any], request: Request) -> list[Any]:
    """{"a": [1, 2]}, or as pandas writes it, {"a": {"0": 1, "1": 2}}"""
    values = list(document.values())
    if values and all(isinstance(each, list) and len(each) == len(values[0]) for each in values):
        request.note("information", "json", "Read each list in this object as a column.")
    elif values and all(isinstance(each, dict) and list(each) == list(values[0]) for each in values):
        if not values[0] or not all(key.isdecimal() for key in values[0]):
            return []
        if list(values[0]) != list(map(str, range(len(values[0])))):  # They may be years, or ids.
            values.insert(0, {key: key for key in values[0]})
            document = {unique_name("key", document): None, **document}
        request.note("information", "json", "Read each object in this object as a column.")
        values = [list(each.values()) for each in values]
    else:
        return []
    return [dict(zip(document, cells, strict=True)) for cells in zip(*values, strict=True)]


def _keyed(document: dict[str, Any], request: Request) -> list[Any]:
    """{"FR": {record}, "DE": {record}}"""
    records = list(document.values())
    if len(records) < 2 or not all(isinstance(each, dict) for each in records):
        return []
    if not set(records[0]).intersection(*records[1:]):
        return []
    name = unique_name("key", {key for each in records for key in each})
    request.note("information", "json", f"Read each object in this object as a row, with its name under “{name}”.")
    return [{name: key, **record} for key, record in document.items()]


def _by_period(document: dict[str, Any], request: Request) -> list[Any]:
    """{"about": {…}, "data": {"202401": {record}, "202402": {record}}}"""
    objects = (each for each in document.values() if isinstance(each, dict) and len(each) > 2)
    found = [each for each in objects if all(key[:1].isdecimal() for key in each)]
    return _keyed(found[0], request) if len(found) == 1 else []
