"""A reader that runs as a process of its own: a damaged file can make it abort, and so it can be stopped."""

from __future__ import annotations

import json
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from gamma_lsp.model.work import current_work


@contextmanager
def answers(script: str, *arguments: Any) -> Iterator[Iterator[Any]]:
    """The lines of JSON that a script beside this module prints."""
    command = [sys.executable, "-P", str(Path(__file__).parent / script), json.dumps(arguments)]
    with subprocess.Popen(
        command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
    ) as process:
        assert process.stdout is not None
        try:
            with current_work().interruptible(process.kill):
                yield (json.loads(line) for line in process.stdout if line.startswith(b"{") and line.endswith(b"\n"))
        finally:
            process.kill()
