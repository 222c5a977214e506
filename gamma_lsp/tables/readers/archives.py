"""Files packed with gzip or zip."""

from __future__ import annotations

import gzip
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from gamma_lsp.model.work import current_work
from gamma_lsp.tables.readers.request import Request, quoted

MAX_UNPACKED = 20_000_000_000
MAX_RATIO = 200
"""Real data shrinks about tenfold. This applies once more than `_FREE` bytes have come out."""
_FREE = 250_000_000
_CUT_OFF = "is cut off or damaged. It may still be being written or downloaded."


def _check_size(size: int, packed: int, request: Request) -> None:
    if size > MAX_UNPACKED or (size > _FREE and size > packed * MAX_RATIO):
        limits = f"{MAX_UNPACKED // 10**9} GB, or {MAX_RATIO} times its size"
        raise request.error(f"unpacks to more than the limit of {limits}. If it is sound, unpack it yourself.")


def is_workbook(path: Path, request: Request) -> bool:
    try:
        with zipfile.ZipFile(path) as archive:
            members = archive.infolist()
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        raise request.error(_CUT_OFF) from None
    _check_size(sum(member.file_size for member in members), path.stat().st_size, request)
    return any(member.filename.lower().startswith(("xl/", "xl\\", "content.xml")) for member in members)


@contextmanager
def unpacked(path: Path, is_zip: bool, request: Request) -> Iterator[Path]:
    copy = request.store.scratch()
    try:
        _unpack(path, copy, is_zip, request)
        request.about.append("zip" if is_zip else "gzip")
        yield copy
    finally:
        copy.unlink(missing_ok=True)


def _unpack(path: Path, copy: Path, is_zip: bool, request: Request) -> None:
    work, size = current_work(), path.stat().st_size
    try:
        with (
            path.open("rb") as file,
            copy.open("wb") as target,
            _only_member(zipfile.ZipFile(file), request) if is_zip else gzip.open(file) as source,
        ):
            while block := source.read(1 << 22):
                work.check()
                work.progress(f"Unpacking {request.name}", file.tell() / size)
                _check_size(target.tell(), file.tell(), request)
                target.write(block)
    except (EOFError, zlib.error, gzip.BadGzipFile, zipfile.BadZipFile, NotImplementedError, ValueError):
        raise request.error(_CUT_OFF) from None


def _only_member(archive: zipfile.ZipFile, request: Request) -> IO[bytes]:
    members = [
        each
        for each in archive.infolist()
        if each.filename[-1:] != "/" and not each.filename.startswith(("__MACOSX", "."))
    ]
    if len(members) != 1:
        raise request.error(
            f"is an archive of {quoted(each.filename for each in members) or 'nothing'}, not one table."
        )
    if members[0].flag_bits & 1:
        raise request.error("is protected by a password. Save a copy without one.")
    return archive.open(members[0])
