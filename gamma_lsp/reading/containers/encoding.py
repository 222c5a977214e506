"""Works out how a text file is encoded, and gives it as UTF-8."""

from __future__ import annotations

import codecs
import re
from collections.abc import Iterable, Iterator
from itertools import pairwise
from pathlib import Path

from gamma_lsp.model.problems import quoted
from gamma_lsp.model.work import current_work
from gamma_lsp.reading.request import Request

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CONTROL = re.compile(rb"[\x00-\x08\x0e-\x19\x1c-\x1e]")
_UNUSUAL_WORD = re.compile(rb"[A-Za-z]*[\x80-\xff][A-Za-z\x80-\xff]*")
_UTF8_LETTER = re.compile(rb"[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}")
_SIGNS = "€£¥¢§°©®™±×·•µ²³½¼¾«»“”„‘’–—…\u00a0¡¿ºª´"
_ALPHABETS = {
    "cp1252": (
        "àâæçéèêëîïôœùûüÿ",
        "äöüßé",
        "áéíóúñü",
        "áàâãçéêíóôõú",
        "àèéìòù",
        "åäöé",
        "æøåé",
        "áðéíóúýþæö",
        "šžõäöü",
    ),
    "cp1250": ("ąćęłńóśźż", "áčďéěíňóřšťúůýž", "áäčďéíĺľňóôŕšťúýž", "áéíóöőúüű", "ăâîşţ", "čćđšž"),
    "cp1254": ("çğıİöşüâ",),
}
_ALPHABETS["mac_roman"] = _ALPHABETS["cp850"] = _ALPHABETS["cp1252"]
_OTHERS = ["cp1251", "cp1253", "cp1255", "cp1256", "cp1257", "cp866", "koi8_r", "iso8859_2", "cp874"]
_OTHERS += ["cp932", "euc_jp", "gb18030", "big5", "cp949"]


def declared(head: bytes) -> str | None:
    """UTF-16 or UTF-32, where a byte-order mark or the pattern of zero bytes shows it."""
    for mark, name in _MARKS:
        if head.startswith(mark):
            return name
    even, odd = head[0:4000:2], head[1:4000:2]
    for name, high, low in (("utf-16-le", odd, even), ("utf-16-be", even, odd)):
        if (
            high.count(0) > len(high) * 0.2
            and low.count(0) <= len(low) * 0.02
            and len(_CONTROL.findall(low)) <= len(low) * 0.1
        ):
            return name
    return None


def seems_utf8(path: Path, request: Request) -> bool:
    with path.open("rb") as file:
        head = file.read(65_536)
    try:
        codecs.getincrementaldecoder("utf-8")().decode(head)
    except UnicodeDecodeError:
        return False
    is_told = request.options.encoding or (request.file.charset or "utf-8").lower() != "utf-8"
    return not (is_told or declared(head) or _is_binary(head))


def with_line_feeds(path: Path, request: Request) -> Path:
    """Old Macs end a line with CR alone, and careless programs on Windows with CR CR LF."""
    with path.open("rb") as file:
        head = file.read(65_536)
        if head.count(b"\r") <= 1.5 * head.count(b"\n"):
            return path
        file.seek(0)
        copy, rest = request.scratch(), b""
        with copy.open("wb") as target:
            while block := file.read(1 << 22):
                current_work().check()
                text = (block := rest + block).rstrip(b"\r")
                rest = block[len(text) :]
                target.write(text.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n"))
            target.write(b"\n" * len(rest))
    return copy


def _is_binary(head: bytes) -> bool:
    return b"\0" in head or len(_CONTROL.findall(head)) > len(head) / 20 + 1


def as_utf8(path: Path, request: Request) -> Path:
    """The file itself if all of it is UTF-8, or else a converted copy."""
    with path.open("rb") as file:
        head = file.read(65_536)
    name = request.options.encoding or declared(head) or _as_served(path, request.file.charset)
    if name is None:
        if _is_binary(head):
            raise request.error("is not a table: it holds binary data, not text.")
        try:
            for _ in _decoded(path, "utf-8", request):
                pass
        except UnicodeDecodeError:
            name = _guess(path, request)
        else:
            request.about.append("UTF-8")
            return path
    request.about.append("UTF-8 mixed with cp1252" if name == "mixed" else name)
    copy = request.scratch()
    try:
        with copy.open("w", encoding="utf-8", newline="") as output:
            output.writelines(_decoded(path, name, request))
    except UnicodeError as error:
        raise request.error(f"is not valid {name}. Name the right one with encoding=, or leave that out.") from error
    return copy


def served_encoding(data: Iterable[bytes], charset: str | None) -> str | None:
    """The encoding that a web server named, unless the bytes belie it: many say Latin-1, or UTF-8, of every file."""
    try:
        name = codecs.lookup(charset or "utf-8").name
        b"text".decode(name, "ignore")  # Some codecs are not for text.
    except (LookupError, ValueError):
        return None
    if name in ("utf-8", "ascii"):
        return None
    name = "cp1252" if name == "iso8859-1" else name  # As browsers read it.
    decoders = {each: codecs.getincrementaldecoder(each)() for each in (name, "utf-8")}
    is_ascii = True
    for block in data:
        is_ascii = is_ascii and block.isascii()
        for each, decoder in list(decoders.items()):
            try:
                decoder.decode(block)
            except UnicodeError:
                del decoders[each]
    is_escaped = is_ascii and name.startswith(("iso2022", "hz", "utf-7"))
    return name if name in decoders and ("utf-8" not in decoders or is_escaped) else None


def _as_served(path: Path, charset: str | None) -> str | None:
    with path.open("rb") as file:
        return served_encoding(iter(lambda: file.read(1 << 22), b""), charset)


def _decoded(path: Path, name: str, request: Request) -> Iterator[str]:
    decoder = codecs.getincrementaldecoder("utf-8" if name == "mixed" else name)()
    with path.open("rb") as file:
        while block := file.read(1 << 22) + (file.readline() if name == "mixed" else b""):
            current_work().check()
            text = _mixed(block) if name == "mixed" else decoder.decode(block)
            if "\0" in text:
                raise request.error("has zero bytes in it. It is damaged, or still being written.")
            yield text
    pending = decoder.getstate()[0]
    if pending and (name != "utf-8" or _UTF8_LETTER.search(b" ".join(_unusual_lines(path)))):
        raise request.error("ends in the middle of a character. It is cut off, or still being written.")
    yield decoder.decode(b"", final=True)


def _mixed(block: bytes) -> str:
    text = block.decode("utf-8", "surrogateescape")
    return re.sub("[\udc80-\udcff]", lambda found: bytes([ord(found[0]) - 0xDC00]).decode("cp1252", "replace"), text)


def _unusual_lines(path: Path) -> list[bytes]:
    """Lines with bytes beyond ASCII, from anywhere in the file."""
    found: dict[bytes, None] = {}
    with path.open("rb") as file:
        while len(found) < 2_000 and (lines := file.readlines(1 << 20)):
            current_work().check()
            found.update(
                (part, None)
                for line in lines
                if not line.isascii()
                for part in line.splitlines(True)
                if not part.isascii()
            )
    return list(found)[:2_000]


def _guess(path: Path, request: Request) -> str:
    lines = _unusual_lines(path)
    words = list(dict.fromkeys(_UNUSUAL_WORD.findall(b" ".join(lines))))[:2_000]
    sound = [word for word in words if _decode(word, "utf-8")]
    if len(sound) * 2 >= len(words):
        examples = quoted(_mixed(word) for word in words if word not in sound)
        message = f"This file is UTF-8, but some of it is not and was read as cp1252 (Windows): check {examples}."
        request.note("warning", "encoding", f"{message} To read all of it one way, use encoding=.")
        return "mixed"
    scores = {name: _plausibility(words, name) for name in _ALPHABETS}
    name = max(scores, key=lambda each: scores[each])
    if scores[name] < 0.6:
        from charset_normalizer import from_bytes

        best = from_bytes(b"".join(lines * (1 + 10 // len(lines))), cp_isolation=[*_ALPHABETS, *_OTHERS]).best()
        name = best.encoding if best else name if scores[name] >= 0 else "latin-1"
    examples = quoted(word.decode(name, "replace") for word in words)
    message = f"This file is not UTF-8, so it was read as {name}, which gives {examples}."
    request.note(
        "warning", "encoding", f"{message} If that is wrong, name the encoding with encoding=.", f'encoding="{name}"'
    )
    return name


def _decode(data: bytes, name: str) -> str | None:
    try:
        return data.decode(name)
    except UnicodeDecodeError:
        return None


def _plausibility(words: list[bytes], name: str) -> float:
    """How much the words look like those of a language that this code page serves; -1 if it cannot read them."""
    texts = [text for word in words if (text := _decode(word, name))]
    if len(texts) < len(words):
        return -1
    alphabets = [set(letters + letters.upper()) for letters in _ALPHABETS[name]]
    fitting = [0] * len(alphabets)
    sound = 0
    for text in texts:
        word = re.sub("[’´–—\u00a0]", " ", text).strip(_SIGNS + " ")
        unusual = {letter for letter in word if not letter.isascii()}
        odd_case = any(
            one.islower() and other.isupper() and not (one + other).isascii() for one, other in pairwise(word)
        )
        if not odd_case and not re.search(r"[^\x00-\x7f]{3}", text):
            fits = [unusual <= alphabet for alphabet in alphabets]
            sound += any(fits)
            fitting = [count + fit for count, fit in zip(fitting, fits, strict=True)]
    icelandic = any(letter in "ðþý" for text in texts for letter in text.lower())  # More often it is Turkish.
    # Names from many languages are usual in data, so fitting a single language only breaks ties.
    return sound / len(texts) + (max(fitting) == len(texts)) / 50 - icelandic / 100
