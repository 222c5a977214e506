"""Puts a file together from stretches of another and mended rows. If nothing is mended, nothing is copied."""

from __future__ import annotations

from pathlib import Path
from typing import BinaryIO

from gamma_lsp.model.work import current_work
from gamma_lsp.reading.disk import literal_path
from gamma_lsp.reading.request import Request

_BLOCK = 1 << 22


class Splice:
    def __init__(self, path: Path, file: BinaryIO, request: Request, mark: bytes = b"") -> None:
        """A copy starts with `mark`."""
        self._path, self._file, self._request, self._mark = path, file, request, mark
        self._stretch: tuple[int, int] | None = None
        self._copy: tuple[Path, BinaryIO] | None = None

    def keep(self, start: int, end: int) -> None:
        if self._stretch and self._stretch[1] == start:
            start = self._stretch[0]
        elif self._stretch:
            self._flush()
        self._stretch = (start, end)

    def write(self, data: bytes) -> None:
        self._flush().write(data)

    @property
    def only_stretch(self) -> range | None:
        """The bytes that were kept, if they lie together and nothing was mended."""
        return range(*self._stretch) if self._stretch and not self._copy else None

    def copy(self) -> Path:
        self._flush().close()
        assert self._copy is not None
        return self._copy[0]

    def original(self) -> Path:
        return literal_path(self._path, self._request.scratch())

    def _flush(self) -> BinaryIO:
        if self._copy is None:
            path = self._request.scratch()
            self._copy = path, self._request.cleanup.enter_context(path.open("wb"))
            self._copy[1].write(self._mark)
        start, end = self._stretch or (0, 0)
        for place in range(start, end, _BLOCK):
            current_work().check()
            self._file.seek(place)
            self._copy[1].write(self._file.read(min(_BLOCK, end - place)))
        self._stretch = None
        return self._copy[1]
