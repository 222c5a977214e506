"""Files as they lie on disk: whether they can be read, and whether they have changed."""

from __future__ import annotations

import os
import shutil
import stat
from pathlib import Path

from gamma_lsp.model.problems import Fix, GammaError, nearest
from gamma_lsp.model.work import current_work


def fingerprint(path: Path) -> tuple[int, ...] | None:
    try:
        found = os.stat(path)
    except (OSError, ValueError):
        return None
    return found.st_mtime_ns, found.st_ctime_ns, found.st_size, found.st_ino


def check_readable(path: Path, name: str) -> None:
    """Make the current result depend on the file, and fail unless it is a regular one with something in it."""
    current_work().watch(lambda: fingerprint(path), path)
    try:
        found = path.stat()
        if stat.S_ISDIR(found.st_mode):
            raise GammaError(f"“{name}” is a folder, not a file.", "unreadable-file")
        if not stat.S_ISREG(found.st_mode):
            raise GammaError(f"“{name}” is not a regular file, so it is not read.", "unreadable-file")
        path.open("rb").close()
    except (FileNotFoundError, NotADirectoryError):
        raise _missing(path, name) from None
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or "its name is not valid"
        raise GammaError(f"“{name}” cannot be read: {reason.lower()}.", "unreadable-file") from error
    if not found.st_size:
        raise GammaError(f"“{name}” is empty. It may still be being written.", "unreadable-file")


def _missing(path: Path, name: str) -> GammaError:
    meant = nearest(path.name, listing(path.parent))
    if meant is None or meant == path.name:
        return GammaError(f"There is no file “{name}”.", "missing-file")
    fixes = [Fix("rename", name.removesuffix(path.name) + meant)]
    return GammaError(f"There is no file “{name}”. Did you mean “{meant}”?", "missing-file", fixes=fixes, argument=0)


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
    try:
        spare.symlink_to(path.absolute())
    except OSError:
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
