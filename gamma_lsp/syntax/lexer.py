"""Text to tokens. Spaces and comments become the prefix of the next token."""

from __future__ import annotations

import re

from parso.utils import split_lines

from gamma_lsp.syntax.source import Span
from gamma_lsp.syntax.tree import Token

KEYWORDS = frozenset({"let", "fun", "if", "then", "else", "true", "false", "and", "or", "not"})
QUOTED_NAME = r"'(?:[^'\\\r\n]|\\[^\r\n]?)*+"
QUOTED_TEXT = r'"(?:[^"\\\r\n]|\\[^\r\n]?)*+'

_TOKEN = re.compile(
    rf"""(?P<prefix>(?:[\s\ufeff]+|//[^\r\n]*)*+)(?:
        (?P<number>[0-9]+(?:\.[0-9]+)?(?:[eE][+-]?[0-9]+)?)
      | (?P<name>{QUOTED_NAME}(?P<name_end>')?)
      | (?P<text>{QUOTED_TEXT}(?P<text_end>")?)
      | (?P<sign>->|→|<>|<=|>=|==|!=|[-+*/%^=<>.,;:()\[\]])
      | (?P<word>[A-Za-z_][A-Za-z0-9_]*+(?![^\x00-\x7f]))
      | (?P<end>\Z)
      | (?P<other>.))""",
    re.VERBOSE | re.DOTALL,
)
_LAMBDA = re.compile(r"λ(?:(?!\w)|(?=\w+\s*(?:->|→)))")
_SPELLINGS = {"→": "->", "==": "=", "!=": "<>"}
_ESCAPE = re.compile(r"""\\(['"\\nt])""")
_ESCAPED = {"n": "\n", "t": "\t"}


def tokenize(text: str) -> list[Token]:
    """All tokens of the text. The last is an `end` token that holds what trails."""
    tokens: list[Token] = []
    offset, line, line_start = 0, 1, 0
    while not tokens or tokens[-1].type != "end":
        found = _TOKEN.match(text, offset)
        assert found is not None and found.lastgroup is not None
        prefix, kind = found["prefix"], found.lastgroup
        start, offset = found.span(kind)
        if "\n" in prefix or "\r" in prefix:
            lines = split_lines(prefix)
            line, line_start = line + len(lines) - 1, start - len(lines[-1])
        after_dot = bool(tokens) and tokens[-1].type == "."
        if kind == "other":
            kind, offset = _unusual(text, start, after_dot)
        value = text[start:offset]
        token = Token(kind, value, start, (line, start - line_start), prefix)
        if kind == "sign":
            token.type = _SPELLINGS.get(value, value)
        elif kind == "word":
            token.type = value if value in KEYWORDS and not after_dot else "name"
        elif kind in ("name", "text"):
            token.closed = found[f"{kind}_end"] is not None
            token.meaning = unescape(value[1:-1] if token.closed else value[1:])
        tokens.append(token)
    return tokens


def _unusual(text: str, start: int, after_dot: bool) -> tuple[str, int]:
    """The kind and end of a token with characters beyond ASCII, or of one that means nothing."""
    if not after_dot and _LAMBDA.match(text, start):
        return "fun", start + 1
    if not text[start].isidentifier():
        return "junk", start + 1
    end = start + 1
    while end < len(text) and f"a{text[end]}".isidentifier():
        end += 1
    return "word", end


def comments_before(token: Token) -> list[Span]:
    start = token.span.start - len(token.prefix)
    return (
        [Span(*found.span()).shifted(start) for found in re.finditer(r"//[^\r\n]*", token.prefix)]
        if "//" in token.prefix
        else []
    )


def unescape(text: str) -> str:
    return _ESCAPE.sub(lambda found: _ESCAPED.get(found[1], found[1]), text)


def quote(text: str, mark: str = '"') -> str:
    escaped = text.replace("\\", "\\\\").replace(mark, "\\" + mark).replace("\n", "\\n").replace("\t", "\\t")
    return f"{mark}{escaped}{mark}"


def spell_member(name: str) -> str:
    """The name as it is written after a dot."""
    return name if name.isidentifier() else quote(name, "'")


def spell_variable(name: str) -> str:
    return quote(name, "'") if name in KEYWORDS or name == "λ" else spell_member(name)
