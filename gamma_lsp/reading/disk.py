"""Files as they lie on disk: whether they can be read, and whether they have changed."""

from __future__ import annotations

import errno
import os
import re
import shutil
import stat
import unicodedata
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from gamma_lsp.model.problems import Fix, GammaError
from gamma_lsp.model.spelling import nearest
from gamma_lsp.model.work import current_work

TABLE_ENDINGS = (
    *(".csv", ".tsv", ".tab", ".txt", ".psv", ".zip"),
    *(".xlsx", ".xlsm", ".xlsb", ".xls", ".ods"),
    *(".parquet", ".json", ".jsonl", ".ndjson", ".sav", ".zsav", ".dta"),
)
PAGE_ENDINGS = (".html", ".htm")
"""A web page may hold tables. Most do not, so one counts as a data file only where it is named in full."""
_ESCAPES = str.maketrans({"\n": r"\n", "\t": r"\t", "\r": r"\r", "\b": r"\b", "\f": r"\f"})
"""What a script or gamma.toml makes of a Windows path such as "data\\new.csv"."""


@dataclass(frozen=True)
class File:
    path: Path
    name: str
    """As the script or gamma.toml writes it."""
    title: str
    """What a note on its contents calls it."""
    ending: str
    is_private: bool = False
    """Whether its path came from an environment variable, so that no message may show any of that."""
    charset: str | None = None
    """The encoding that a web server said it has."""
    is_fetched: bool = False
    """Whether it is a temporary copy of a download."""
    may_echo: bool = False
    """Whether it is the reply to a request with a variable in it, which its title or footer may repeat."""

    @classmethod
    def at(cls, path: Path, name: str, is_private: bool = False) -> File:
        return cls(path, name, name if is_private else path.name, ending_of(path.name), is_private)


def ending_of(name: str) -> str:
    return os.path.splitext(name.lower().removesuffix(".gz"))[1]


def fingerprint(path: Path) -> tuple[int, ...] | None:
    try:
        found = os.stat(path)
    except (OSError, ValueError):
        return None
    return found.st_mtime_ns, found.st_ctime_ns, found.st_size, found.st_ino


def check_readable(file: File) -> None:
    """Make the current result depend on the file, and fail unless it is a regular one with something in it."""
    path, name = file.path, file.name
    current_work().watch(lambda: fingerprint(path), path)
    try:
        found = path.stat()
        if stat.S_ISDIR(found.st_mode):
            raise GammaError(f"“{name}” is a folder, not a file.", "unreadable-file")
        if not stat.S_ISREG(found.st_mode):
            raise GammaError(f"“{name}” is not a regular file, so it is not read.", "unreadable-file")
        _try_reading(path)
    except (FileNotFoundError, NotADirectoryError):
        raise _missing(file) from None
    except (OSError, ValueError) as error:
        if isinstance(error, ValueError) or error.errno == errno.EINVAL:
            raise _missing(file) from None
        raise unreadable(file, error) from None
    if not found.st_size:
        raise GammaError(f"“{name}” is empty. It may still be being written.", "unreadable-file")


def _try_reading(path: Path) -> None:
    with path.open("rb", buffering=0) as opened:
        opened.read(1)


def unreadable(file: File, error: OSError) -> GammaError:
    """Releasing a lock changes no fingerprint, so the failure is tried again."""
    current_work().watch(lambda: _try_reading(file.path))
    current_work().may_pass()
    reason = (error.strerror or type(error).__name__).lower().rstrip(".")
    advice = " If another program has it open, close it there." if isinstance(error, PermissionError) else ""
    return GammaError(f"“{file.name}” cannot be read: {reason}.{advice}", "unreadable-file")


def _missing(file: File) -> GammaError:
    path, name = file.path, file.name
    if (typed := name.translate(_ESCAPES)) != name or re.match(r"\\\w", name):
        meant = "/" * (name[0] == "\\") + typed.replace("\\", "/")
        message = rf"There is no file “{typed}”. Between quotes, \n is a new line, \t a tab, and \\ one backslash."
        return GammaError(f"{message} Write “{meant}”.", "missing-file", fixes=[Fix("rename", meant)], argument=0)
    meant_name = None if file.is_private else nearest(path.name, listing(path.parent))
    if meant_name is None or meant_name == path.name:
        return GammaError(f"There is no file “{name}”.", "missing-file")
    fixes = [Fix("rename", name.removesuffix(path.name) + meant_name)]
    message = f"There is no file “{name}”. Did you mean “{meant_name}”?"
    return GammaError(message, "missing-file", fixes=fixes, argument=0)


def composed(name: str) -> str:
    """macOS writes an accent as a character of its own, and keyboards write it as part of its letter."""
    return unicodedata.normalize("NFC", name)


def as_spelled_on_disk(path: Path) -> Path:
    """The path, or where that does not exist, one that differs only in how its accents are stored."""
    if str(path).isascii() or os.path.lexists(path) or path == path.parent:
        return path
    parent = as_spelled_on_disk(path.parent)
    alike = [name for name in listing(parent) if composed(name) == composed(path.name)]
    return parent / (alike[0] if alike and path.name not in alike else path.name)


def listing(folder: Path) -> list[str]:
    """The names in a folder, without hidden files and the lock files of office programs."""
    try:
        return sorted(name for name in os.listdir(folder) if not name.startswith((".", "~$")))
    except (OSError, ValueError):
        return []


def literal_path(path: Path, spare: Path) -> Path:
    """A name for the file that DuckDB cannot take for a pattern."""
    if not any(sign in str(path) for sign in "*?[") and str(path).isprintable():
        return path
    with suppress(OSError):  # On Windows, few users may make links.
        spare.symlink_to(path.absolute())
    if not spare.exists():
        shutil.copyfile(path, spare)
    return spare


def decode_text(data: bytes) -> str:
    """A script or a settings file, saved as UTF-8 or UTF-16, with or without a byte-order mark."""
    codec, mark = text_encoding(data)
    return data.removeprefix(mark).decode(codec)


def text_encoding(data: bytes) -> tuple[str, bytes]:
    """The codec of such a file, and its byte-order mark if it has one."""
    for codec in ("utf-8", "utf-16-le", "utf-16-be"):
        if data.startswith(mark := "\ufeff".encode(codec)):
            return codec, mark
    return ("utf-16-le" if data[0] else "utf-16-be") if len(data) > 1 and 0 in data[:2] else "utf-8", b""
