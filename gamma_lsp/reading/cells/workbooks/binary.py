"""Workbooks in Excel's binary formats, .xls and .xlsb."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from gamma_lsp.reading.cells.child import answers
from gamma_lsp.reading.cells.raised import without_footnotes
from gamma_lsp.reading.cells.workbooks.formats import format_of, number_text, shown
from gamma_lsp.reading.cells.workbooks.sheets import DAMAGED, Findings, Merge, Unreadable
from gamma_lsp.reading.grid import Batch

_SCRIPT = "workbooks/binary_process.py"
_LOCKED = "is protected by a password. Save a copy without one."
_OTHER_PROGRAMS = {"WordDocument": "a Word document", "PowerPoint Document": "a presentation"}
_PEEKED = 200


class Binary:
    """Opening one takes as long as reading it, so the first rows of every sheet come with the list of them."""

    def __init__(self, path: Path) -> None:
        self._path = path
        with answers(_SCRIPT, str(path), None, _PEEKED) as messages:
            self._heading = self._checked(next(messages, None))
        self.names: list[str] = self._heading["names"]
        self.hidden: list[str] = self._heading["hidden"]

    def rows(self, name: str, findings: Findings) -> Iterator[Batch]:
        start = self._heading["starts"][name]
        findings.merges += [Merge(*each) for each in start["merges"]]
        yield self._batch(start["rows"], 1, findings)
        if start["count"] > len(start["rows"]):
            with answers(_SCRIPT, str(self._path), name, _PEEKED) as messages:
                number = len(start["rows"]) + 1
                while number <= start["count"]:
                    rows = self._checked(next(messages, None))["rows"]
                    yield self._batch(rows, number, findings)
                    number += len(rows)

    def _checked(self, message: Any) -> Any:
        if message and "error" not in message:
            return message
        with self._path.open("rb") as file:
            content = file.read(50_000_000)
        if (message and message["error"] == "PasswordError") or "EncryptedPackage".encode("utf-16-le") in content:
            raise Unreadable(_LOCKED)
        for stream, what in _OTHER_PROGRAMS.items():
            if stream.encode("utf-16-le") in content:
                raise Unreadable(f"is {what}, not a table.")
        raise Unreadable(
            DAMAGED if message else "cannot be read. It is damaged, or its cells lie too far apart to fit in memory."
        )

    def _batch(self, rows: list[dict[str, Any]], first: int, findings: Findings) -> Batch:
        return [
            findings.row_of(
                number, {int(place): self._text(cell, number, int(place), findings) for place, cell in row.items()}
            )
            for number, row in enumerate(rows, first)
        ]

    def _text(self, cell: Any, number: int, place: int, findings: Findings) -> str:
        match cell:
            case ["number", value, code]:
                form = format_of(code)
                if form.kind == "percent":
                    findings.add_percentage(number, place, value)
                if form.kind in ("plain", "percent") and value % 1:
                    findings.fractions.add(place)
                return shown(value, form, self._heading["is_1904"]) if code else number_text(value)
            case ["error", name]:
                findings.add("error", number, place, name)
                return ""
            case ["parts", parts]:
                text, dropped = without_footnotes(parts)
                if dropped:
                    findings.add("raised", number, place, dropped)
                return text
        return str(cell)
