"""The XML parts of a workbook, read a piece at a time."""

from __future__ import annotations

import codecs
import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import closing, contextmanager
from typing import IO
from xml.etree.ElementTree import Element, ParseError, fromstring

from gamma_lsp.model.work import current_work
from gamma_lsp.reading.cells.workbooks.sheets import DAMAGED, Unreadable
from gamma_lsp.reading.containers.encoding import declared

PIECE = 1 << 19
_FIRST_PIECE = 1 << 15
_MOST_AHEAD = 1 << 22
_LONGEST = 100_000_000
_PREFIXED_TAG = re.compile(r"<(/?)[\w.-]+:")
_PREFIXED_ATTRIBUTE = re.compile(r"""(\s)[\w.-]+:([\w.-]+\s*=\s*["'])(?=[^<>]*>)""")


@contextmanager
def expecting_damage() -> Iterator[None]:
    try:
        yield
    except (zipfile.BadZipFile, zlib.error, EOFError, ParseError, LookupError, ValueError, OverflowError) as error:
        raise Unreadable(DAMAGED) from error
    except (NotImplementedError, RuntimeError) as error:
        raise Unreadable(
            "is packed in a way that cannot be read. Open it in a spreadsheet and save it again."
        ) from error


def pieces(archive: zipfile.ZipFile, name: str, end: str) -> Iterator[str]:
    """A part's text, cut after closing tags named `end`, and without the prefixes of its tags."""
    work, size, rest = current_work(), _FIRST_PIECE, ""
    with archive.open(name) as part, closing(_Unpacking(part)) as unpacking:
        block = unpacking.read(size)
        encoding = declared(block) or "utf-8-sig"
        decoder = codecs.getincrementaldecoder(encoding)()
        is_prefixed = re.match(r"(?s)\s*(?:<[?!].*?>\s*)*<[\w.-]+:", block[:2000].decode(encoding, "ignore"))
        while block:
            work.check()
            text = rest + decoder.decode(block)
            if is_prefixed:
                text = _PREFIXED_TAG.sub(r"<\1", text)
            done, found, rest = text.rpartition(f"</{end}>")
            if found:
                yield done + found
            if len(rest) > _LONGEST:
                raise Unreadable(f"has a row of over {_LONGEST // 10**6} MB.")
            size = min(size * 2, PIECE) if found else size * 2
            block = unpacking.read(size)
    yield rest


class _Unpacking:
    """Keeps ahead of its reader on another core, once a part has proved long."""

    def __init__(self, part: IO[bytes]) -> None:
        self._part, self._ready, self._length = part, io.BytesIO(), 0
        self._pool = ThreadPoolExecutor(1)
        self._next: Future[bytes] | None = None

    def read(self, size: int) -> bytes:
        if block := self._ready.read(size):
            return block
        data = self._next.result() if self._next else self._part.read(size)
        self._ready, self._length = io.BytesIO(data), self._length + len(data)
        if self._length > PIECE:
            self._next = self._pool.submit(self._part.read, min(self._length, _MOST_AHEAD))
        return self._ready.read(size)

    def close(self) -> None:
        self._pool.shutdown()


def parsed(text: str) -> Element:
    """A fragment, whose namespaces were declared elsewhere."""
    return fromstring(_PREFIXED_ATTRIBUTE.sub(r"\1_\2", _PREFIXED_TAG.sub(r"<\1", text)) if ":" in text else text)


def local(name: str) -> str:
    return name.rpartition("}")[2]


def named(root: Element, tag: str) -> list[Element]:
    return [each for each in root.iter() if local(each.tag) == tag]
