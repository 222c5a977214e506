"""The table that a grid holds, or the one of several that was asked for."""

from __future__ import annotations

from dataclasses import replace
from typing import BinaryIO

from gamma_lsp.model.problems import Problem, counted
from gamma_lsp.model.types import TEXT
from gamma_lsp.model.values import Records
from gamma_lsp.model.work import current_work
from gamma_lsp.reading.frame.figures import cell_at, filled
from gamma_lsp.reading.frame.footer import Footer, find_footer
from gamma_lsp.reading.frame.header import Head, read_head
from gamma_lsp.reading.frame.names import column_names
from gamma_lsp.reading.frame.rows import rows_from
from gamma_lsp.reading.frame.walk import Walk
from gamma_lsp.reading.grid import Grid
from gamma_lsp.reading.request import Request
from gamma_lsp.reading.types.body import Body, Context

_FIRST_CELLS = 30_000
_SLOW = 1_000_000
"""From so many bytes, the first rows are shown while the rest are read."""


def framed(grid: Grid, request: Request) -> Body:
    wanted = 1 if grid.header is not None else request.options.table or 1
    with grid.path.open("rb") as file:
        for number in range(1, wanted):
            quiet = replace(request, notes=[], options=replace(request.options, header_rows=None))
            walk = Walk(file, grid, read_head(rows_from(file, grid.start, grid.first, grid, quiet), grid, quiet), quiet)
            walk.to_the_end()
            if walk.next_table is None:
                raise request.error(
                    f"has only {counted(number, 'table')}, so there is no table={wanted}.", f"table={number}"
                )
            header = walk.next_table.header
            grid = replace(grid, start=header.start, first=header.number)
            request = replace(request, options=replace(request.options, skip_rows=None))
        return _body(file, grid, request)


def _body(file: BinaryIO, grid: Grid, request: Request) -> Body:
    head = read_head(rows_from(file, grid.start, grid.first, grid, request), grid, request)
    if grid.path.stat().st_size >= _SLOW:
        _show_first_rows(head)
    walk = Walk(file, grid, head, request)
    tail, following = walk.to_the_end(), walk.next_table
    footer = Footer(len(tail), frozenset(), 0)
    if grid.header is None:
        width = len(filled(head.names)) or max((len(filled(row.cells)) for row in head.below), default=0)
        footer = find_footer(tail, walk.figures, width, following.between if following else (), request)
    if footer.skipped and request.options.skip_footer is None:
        request.notes[:] = [_keeping_footer(note, footer) for note in request.notes]
    for row in tail[: footer.kept]:
        walk.regular.add(row)
    walk.regular.finish()
    if following and request.options.table is None:
        message = f"Another table starts on {grid.unit} {following.header.number:,}, and was left out."
        request.note("warning", "tables", f"{message} Choose one with table=1 or table=2.", "table=1", "table=2")
    end = tail[footer.kept].number if tail[footer.kept :] else tail[-1].following if tail else 0
    shapes, samples = walk.learner.result(walk.regular.width, end, tail[: footer.kept][-10:])
    context = Context(
        grid.separator if grid.unit == "line" else None, grid.native, grid.is_sheet, footer.labels, head.doubted
    )
    return Body(
        head.names,
        column_names(head.names, len(shapes)),
        shapes,
        samples,
        walk.regular.relation,
        walk.regular.rows,
        context,
        footer.skipped if grid.header is None else None,
    )


def _keeping_footer(note: Problem, footer: Footer) -> Problem:
    """With skipRows= given, notes are no longer skipped by guessing. Accepting a guess should not bring them in."""
    more = f", skipFooter={footer.skipped}"
    fixes = (replace(fix, text=fix.text + more) if fix.text.startswith("skipRows=") else fix for fix in note.fixes)
    return replace(note, fixes=tuple(fixes))


def _show_first_rows(head: Head) -> None:
    rows = [row.cells for row in head.below if any(row.cells)][: min(50, _FIRST_CELLS // (len(head.names) + 1))]
    width = len(head.names) or max(map(len, rows), default=0)
    shown = [[cell_at(row, place) or None for place in range(width)] for row in rows]
    current_work().provisional = Records([(name, TEXT) for name in column_names(head.names, width)], shown)
