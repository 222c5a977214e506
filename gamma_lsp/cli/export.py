"""The `export` and `publish` commands."""

from __future__ import annotations

from pathlib import Path

import click

from gamma_lsp.cli import findings
from gamma_lsp.cli.report import report_of
from gamma_lsp.cli.results import results
from gamma_lsp.cli.scripts import Checked, check_script
from gamma_lsp.features.exporting import export_node, refuse_inputs
from gamma_lsp.model.problems import GammaError, did_you_mean
from gamma_lsp.model.spelling import nearest
from gamma_lsp.render.export.files import write_whole
from gamma_lsp.render.export.formats import FORMATS, format_of
from gamma_lsp.render.look import Look
from gamma_lsp.render.safety import printable
from gamma_lsp.session.workspace import Workspace

_PRIVATE = (
    "This report includes rows of the loaded files, from every step. For a page that holds only the results, "
    "use: gamma-lsp publish"
)


def _checked(workspace: Workspace, file: Path) -> Checked | None:
    checked = check_script(workspace, file)
    for line in findings.as_text(findings.as_records([checked])):
        click.echo(line, err=True)
    if checked.fails():
        click.echo("Nothing was written, because the script has errors.", err=True)
    return None if checked.fails() else checked


def publish_script(workspace: Workspace, file: Path, output: Path) -> int:
    from gamma_lsp.features.publishing import publish

    if format_of(output) not in ("html", "htm"):
        raise click.UsageError("The output should end in .html.")
    workspace.confinement.require_output(output)
    if (checked := _checked(workspace, file)) is None:
        return 1
    with workspace.trials(checked.program.folder, checked.program) as bind:
        script = checked.program.script  # Its warnings have been printed already.
        for note in workspace.run(lambda: publish(workspace.engine, bind, script, file, output, warns=False)):
            click.echo(printable(note), err=True)
    return 0


def export_script(workspace: Workspace, file: Path, output: Path, name: str | None, look: Look) -> int:
    """A script with errors exports nothing, so that a failed `expect` stops a figure from being published."""
    is_report = format_of(output) == "html"
    if not is_report and format_of(output) not in FORMATS:
        raise click.UsageError(
            f"The output should end in one of: {', '.join(f'.{each}' for each in (*FORMATS, 'html'))}"
        )
    if is_report and name is not None:
        raise click.UsageError("A report has the whole script, so --name does not go with .html.")
    workspace.confinement.require_output(output)
    if (checked := _checked(workspace, file)) is None:
        return 1
    if is_report:
        workspace.run(lambda: refuse_inputs(workspace.engine, checked.program, file, output))
        write_whole(output, workspace.run(lambda: report_of(workspace.engine, checked)).encode(), is_named=True)
        click.echo(_PRIVATE, err=True)
        return 0
    candidates = [each for each in results(checked) if name in (None, each.name)]
    if not candidates and name is not None:
        meant = nearest(name, (each.name for each in results(checked) if each.name))
        raise click.UsageError(f"The script has no variable “{name}”.{did_you_mean(meant)}")
    if not candidates:
        raise GammaError("The script has no commands.")
    node = candidates[-1].node
    for note in workspace.run(lambda: export_node(workspace.engine, checked.program, file, node, output, look)):
        click.echo(printable(note), err=True)
    return 0
