"""What a reader is asked to do, and what it has to say about it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from gamma_lsp.model.problems import Fix, GammaError, Problem, Severity, did_you_mean
from gamma_lsp.model.spelling import nearest
from gamma_lsp.reading.disk import File

if TYPE_CHECKING:
    from gamma_lsp.tables.store import Store

MAX_COLUMNS = 20_000


class Area(NamedTuple):
    """Rows and columns count from 0, and it ends before `bottom` and `right`."""

    top: int
    left: int
    bottom: int | None
    right: int

    def holds(self, row: int, place: int) -> bool:
        return self.left <= place < self.right and self.top <= row and (self.bottom is None or row < self.bottom)


@dataclass(frozen=True)
class Options:
    sheet: str | int | None = None
    separator: str | None = None
    encoding: str | None = None
    skip_rows: int | None = None
    header: bool | None = None
    decimal: str | None = None
    dates: str | None = None
    missing: tuple[str, ...] | None = None
    text: tuple[str, ...] = ()
    missing_numbers: tuple[float, ...] = ()
    """Those of `missing` that were given as numbers, and so match however a file writes them."""
    header_rows: int | None = None
    skip_footer: int | None = None
    table: int | None = None
    file: str | None = None
    footnotes: bool = False
    area: Area | None = None


@dataclass
class Request:
    file: File
    options: Options
    store: Store
    notes: list[Problem] = field(default_factory=list)
    about: list[str] = field(default_factory=list)
    sheets: tuple[str, ...] = ()
    """Those of the workbook, if it is one."""
    cleanup: ExitStack = field(default_factory=ExitStack)

    def scratch(self) -> Path:
        """A name for a file that lasts until the table is stored."""
        path = self.store.scratch()
        self.cleanup.callback(path.unlink, missing_ok=True)
        return path

    @contextmanager
    def attempt(self, *errors: type[Exception]) -> Iterator[None]:
        """After one of these errors, all is as it was before."""
        notes, about, options = len(self.notes), len(self.about), self.options
        try:
            yield
        except errors:
            del self.notes[notes:], self.about[about:]
            self.options = options

    @property
    def name(self) -> str:
        return self.file.title

    def note(self, severity: Severity, code: str, message: str, *overrides: str) -> None:
        fixes = tuple(Fix("option", override) for override in overrides)
        self.notes.append(Problem(message, f"load-{code}", severity, fixes))

    def error(self, message: str, *overrides: str) -> GammaError:
        """`message` continues a sentence that starts with the file's name."""
        return GammaError(
            f"“{self.name}” {message}", "unreadable-file", fixes=[Fix("option", each) for each in overrides]
        )

    def check_text_columns(self, names: Sequence[str]) -> None:
        for name in self.options.text:
            if name not in names:
                meant = nearest(name, names)
                raise self.error(f"has no column “{name}”, which text= names.{did_you_mean(meant)}")

    @property
    def title(self) -> str:
        return f"Reading {self.name}"


def sql_text(text: str) -> str:
    """A text as a DuckDB literal, in which only the quote is special."""
    return "'" + text.replace("'", "''").replace("\0", "") + "'"
