"""The `format` command."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

import click

from gamma_lsp.cli.scripts import read_script, scripts_under
from gamma_lsp.features.formatting import formatted
from gamma_lsp.libraries.access.confinement import Confinement
from gamma_lsp.model.problems import GammaError
from gamma_lsp.reading.disk import text_encoding
from gamma_lsp.render.export.files import write_whole
from gamma_lsp.render.safety import printable
from gamma_lsp.session.stack import allow_deep_recursion
from gamma_lsp.syntax.script import Script


def format_scripts(paths: Sequence[Path], check: bool, confinement: Confinement) -> int:
    """A file keeps its encoding, its byte-order mark and its line ends."""
    allow_deep_recursion()
    status = 0
    found = dict.fromkeys(each for path in paths for each in scripts_under(path, confinement))
    # Files go before links, which then have nothing left to change if they lead to one of those.
    for path in sorted(found, key=Path.is_symlink):
        try:
            script = Script.parse(read_script(path, confinement))
            text = formatted(script)
            if text != script.source.text:
                status |= check
                if not check:
                    codec, mark = text_encoding(path.read_bytes())
                    write_whole(path, mark + text.encode(codec), is_named=path in paths)
                click.echo(printable(f"{'Would format' if check else 'Formatted'} {path}"))
            for start, command in zip(script.starts, script.commands, strict=True):
                if command.mistake:
                    line, column = script.source.position(start + command.mistake.span.start)
                    click.echo(
                        printable(
                            f"{path}:{line + 1}:{column + 1}: error: {command.mistake.message} It was left as it is."
                        ),
                        err=True,
                    )
                    status = 1
        except GammaError as error:
            click.echo(printable(f"{path}: error: {error.problem.message}"), err=True)
            status = 1
    return status
