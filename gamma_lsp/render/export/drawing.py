"""Charts and pictures as PNG, SVG or PDF.

vl-convert holds the interpreter's lock while it draws, so it runs in a process of its own: this module.
"""

from __future__ import annotations

import base64
import io
import json
import re
import subprocess
import sys
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any
from xml.sax.saxutils import quoteattr

if TYPE_CHECKING:
    from gamma_lsp.model.values import Picture

_SECONDS = 120
_LATIN = "\u017f"
"""Every usual font has the letters up to this one."""
_MOST_LETTERS = 200


def draw_charts(specs: list[dict[str, Any]], kind: str) -> list[bytes]:
    return _ask(kind, specs)


def draw_inline(specs: list[dict[str, Any]]) -> list[str]:
    """As SVG for one HTML page: each with ids of its own, and outlines no finer than a screen shows."""
    drawn = [each.decode() for each in draw_charts(specs, "svg")] if specs else []
    drawn = [re.sub(r'( id="|"url\(#)(?=[^<]*>)', rf"\g<1>still{place}-", svg) for place, svg in enumerate(drawn)]
    return [re.sub(r' d="[^"<]*"(?=[^<]*>)', lambda path: re.sub(r"(\.\d)\d+", r"\1", path[0]), svg) for svg in drawn]


def lacking(fonts: list[str]) -> list[str]:
    """Those that are not installed."""
    found = _ask("font", fonts) if fonts else []
    return list(dict.fromkeys(name for name, answer in zip(fonts, found, strict=True) if answer == b"no"))


def unwritable(text: str) -> list[str]:
    """Those of its letters that none of this machine's fonts has."""
    letters = sorted(each for each in set(text) if each > _LATIN and each.isalnum())
    found = _ask("letter", letters[:_MOST_LETTERS]) if letters else []
    return [letter for letter, answer in zip(letters, found, strict=False) if answer == b"no"]


def vega_script() -> bytes:
    """Vega, Vega-Lite and Vega-Embed, for a browser."""
    return _ask("script", [None])[0]


def _ask(kind: str, items: list[Any]) -> list[bytes]:
    from gamma_lsp.model.problems import GammaError

    if not find_spec("vl_convert"):
        message = "Drawing a chart to a file needs vl-convert-python, which is not made for Windows on ARM."
        raise GammaError(f"{message} There, install both with an x64 Python, or export as .json.", "export")
    command = [sys.executable, "-P", __file__, kind]
    try:
        done = subprocess.run(command, input=json.dumps(items).encode(), capture_output=True, timeout=_SECONDS)
    except subprocess.TimeoutExpired:
        raise GammaError(f"The chart was not drawn within {_SECONDS} seconds.", "export") from None
    if done.returncode:
        raise GammaError(f"The chart cannot be drawn: {done.stderr.decode(errors='replace').strip()[-300:]}", "export")
    return [base64.b64decode(line) for line in done.stdout.split()]


def draw_picture(picture: Picture, kind: str) -> bytes:
    image, buffer = picture.image, io.BytesIO()
    image.save(buffer, "pdf" if kind == "pdf" else "png", quality=95)
    if kind != "svg":
        return buffer.getvalue()
    size, data = f'width="{image.width}" height="{image.height}"', base64.b64encode(buffer.getvalue()).decode()
    embedded = f'<image {size} href="data:image/png;base64,{data}"/>'
    return f'<svg xmlns="http://www.w3.org/2000/svg" {size}>{embedded}</svg>'.encode()


def _answer(kind: str, item: Any) -> str | bytes:
    import vl_convert

    def sample(text: str, font: str) -> bytes:
        word = f'<text y="30" font-size="30" font-family={quoteattr(font)}>{text}</text>'
        return vl_convert.svg_to_png(f'<svg xmlns="http://www.w3.org/2000/svg" width="60" height="40">{word}</svg>')

    if kind == "font":  # A text in a font that it lacks comes out blank.
        return "no" if sample("Ag", item) == sample("", item) else "yes"
    if kind == "letter":  # It comes out as a letter that does not exist does.
        return "no" if sample(item, "sans-serif") == sample("\U0010fffd", "sans-serif") else "yes"
    if kind == "script":
        return vl_convert.javascript_bundle()  # type: ignore[call-arg]
    options = {"scale": 2} if kind == "png" else {}
    drawn: str | bytes = getattr(vl_convert, f"vegalite_to_{kind}")(item, allowed_base_urls=[], **options)
    return drawn


def _main(kind: str) -> None:
    for item in json.load(sys.stdin.buffer):
        try:
            drawn = _answer(kind, item)
        except ValueError as error:
            sys.exit(" ".join(str(error).splitlines()[:2]))
        print(base64.b64encode(drawn.encode() if isinstance(drawn, str) else drawn).decode())


if __name__ == "__main__":
    _main(sys.argv[1])
