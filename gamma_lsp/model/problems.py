"""What can go wrong with a script, in words for the person who wrote it."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Literal, TypeAlias

Severity: TypeAlias = Literal["error", "warning", "information", "hint"]


@dataclass(frozen=True)
class Fix:
    """A change that mends a problem.

    `rename` replaces the name in question with `text`; `rewrite` replaces `span` with the code `text`;
    `finish` puts the member `text` before it; `precede` puts the steps `text` before the chain's member `path`;
    `option` adds the argument `text` to the load of `path`; `allow` grants the host `text` to the script's project;
    `install` adds the extra `text`.
    """

    action: Literal["rename", "finish", "precede", "option", "allow", "install", "rewrite"]
    text: str
    path: str = ""
    label: str = ""
    """What the fix's title calls `text`."""
    span: tuple[int, int] | None = None
    """Within the command."""


@dataclass(frozen=True)
class Problem:
    message: str
    code: str = "failed"
    severity: Severity = "error"
    fixes: tuple[Fix, ...] = ()
    argument: int | None = None
    """The place, among the arguments as written, of the one at fault."""
    remark: str = ""
    """The same in a few words, for the hint at the end of the line."""
    later: Callable[[], Problem | None] | None = field(default=None, hash=False)
    """For a note that takes a pass over the data: finds the real one, if any, once the preview is out."""
    if_last: bool = False
    """Whether it counts only if no further member of the same operation follows."""


class GammaError(Exception):
    """Raised by a library to fail the call that is being typed or evaluated."""

    def __init__(
        self,
        message: str,
        code: str = "failed",
        *,
        severity: Severity = "error",
        fixes: Iterable[Fix] = (),
        argument: int | None = None,
    ) -> None:
        super().__init__(message)
        self.problem = Problem(message, code, severity, tuple(fixes), argument)
        self.origin: object = None
        """The graph node that failed, filled in on the way out."""


@dataclass(frozen=True)
class Failure:
    """The paper's ⊥: the value of whatever failed, and of all that depends on it."""

    problem: Problem
    origin: object

    def error(self) -> GammaError:
        error = GammaError(self.problem.message)
        error.problem, error.origin = self.problem, self.origin
        return error

    @classmethod
    def of(cls, error: BaseException, origin: object) -> Failure:
        if isinstance(error, GammaError):
            return cls(error.problem, error.origin or origin)
        if isinstance(error, MemoryError):
            return cls(Problem("There is not enough memory for this step.", "limit"), origin)
        message = f"A library failed here, which is a fault in the library: {type(error).__name__}: {error}"
        return cls(Problem(message, "library-fault"), origin)


def did_you_mean(meant: str | None) -> str:
    """A sentence to add to a message, if there is something to suggest."""
    return f" Did you mean “{meant}”?" if meant else ""


def not_found(message: str, code: str, meant: str | None, replacement: str | None = None) -> GammaError:
    """An error that suggests `meant`, with a fix that writes it, or `replacement` where that differs."""
    if meant is None:
        return GammaError(message, code)
    return GammaError(f"{message} Did you mean “{meant}”?", code, fixes=[Fix("rename", replacement or meant)])


def missing_extra(subject: str, extra: str) -> GammaError:
    advice = f"Use the quick fix in VS Code, or in a clone of gamma-lsp run: pipx install --force '.[{extra}]'"
    message = f"{subject} needs the extra “{extra}”, which is not installed. {advice}"
    return GammaError(message, "missing-extra", fixes=[Fix("install", extra)])


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def quoted(texts: Iterable[str], most: int = 3) -> str:
    """A few texts for a message: “a”, “b” and 3 more."""
    items = list(texts)
    shown = ", ".join(f"“{text[:57] + '…' if len(text) > 60 else text}”" for text in items[:most])
    return shown + (f" and {len(items) - most:,} more" if len(items) > most else "")
