"""The live loop: edits come in, and previews, diagnostics and hints for the newest text go out.

Everything here runs on the event loop, which parses and binds but never waits for data.
"""

from __future__ import annotations

import asyncio
import logging
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Protocol, TypeVar

from gamma_lsp.engine.cache import Task
from gamma_lsp.features.diagnostics import Diagnostic, diagnostics
from gamma_lsp.features.preview import Page, Preview, preview_at, running_preview
from gamma_lsp.features.symbols import unused_hints
from gamma_lsp.graph.program import Program
from gamma_lsp.session.analysis import Analysis
from gamma_lsp.session.document import Document
from gamma_lsp.session.idling import Idler
from gamma_lsp.session.workers import Superseded, Workers
from gamma_lsp.session.workspace import Workspace

T = TypeVar("T")

_BEAT = 0.04
"""Seconds between looks at work in progress."""
_PATIENCE = 0.15
"""Seconds after which a slow pass gets another thread, and shows what it has so far."""
_MOST_LANES = 4
_WATCH = 0.25
"""Seconds between looks at the files that results came from."""

log = logging.getLogger(__name__)


class Listener(Protocol):
    def preview(self, document: Document, preview: Preview, ready: bool) -> None: ...

    def diagnostics(self, document: Document, found: list[Diagnostic]) -> None: ...

    def hints_changed(self) -> None: ...

    def progress(self, running: dict[object, tuple[str, float | None]]) -> None:
        """All the long work that is going on now, each with a title and how far it is."""


@dataclass
class _Jobs:
    """The work on one document."""

    preview: Task | None = None
    announced: object = ()
    """What the editor was last told of the running preview."""
    analysis: Analysis | None = None
    patience: float = 0
    published: list[tuple[object, object]] = field(default_factory=list)
    analysed: asyncio.Event = field(default_factory=asyncio.Event)


class Session:
    def __init__(self, workspace: Workspace, listener: Listener) -> None:
        self.workspace, self.engine, self.listener = workspace, workspace.engine, listener
        self.documents: dict[str, Document] = {}
        self.page = Page()
        self.workers = Workers(workspace)
        self._idler = Idler(workspace, self.workers)
        self._jobs: dict[Document, _Jobs] = {}
        self._changed: dict[Document, bool] = {}
        """Documents to start work on, each with whether more than its cursor has changed."""
        self._beat: asyncio.TimerHandle | None = None

    @property
    def idle(self) -> bool:
        busy = any(jobs.preview or jobs.analysis for jobs in self._jobs.values())
        return not (busy or self._changed or self.workers.active or self._idler.has_work)

    def open(self, document: Document) -> None:
        self.close(document.uri)
        self.documents[document.uri], self._jobs[document] = document, _Jobs()
        self.changed(document)

    def close(self, uri: str) -> None:
        if document := self.documents.pop(uri, None):
            self._stop(self._jobs[document], analysis=True)
            self._jobs.pop(document).analysed.set()
            self._changed.pop(document, None)
            self.workspace.programs.pop(document, None)
            self.engine.cache.cancel_unless(self.workspace.needs)

    def visit(self, document: Document, offset: int | None) -> None:
        """The user is at this place, or with None has saved, and so may have finished the literal being typed."""
        if document.typing and (offset is None or document.literal_at(offset) != document.typing):
            document.typing = self.workspace.services.typing = None

    def move_cursor(self, document: Document, offset: int) -> None:
        self.visit(document, offset)
        if offset != document.cursor or not self._jobs[document].preview:
            document.cursor = offset
            self.changed(document, text=False)

    def changed(self, document: Document, text: bool = True) -> None:
        """Work starts once the messages that have already arrived are read, so a burst of edits is one."""
        self._stop(self._jobs[document], analysis=text)
        self._idler.give_way()
        if text:
            self.workspace.services.typing = document.typing[1] if document.typing else None
        if not self._changed:
            asyncio.get_running_loop().call_soon(self._start)
        self._changed[document] = text or self._changed.get(document, False)

    def program(self, document: Document) -> Program:
        if document not in self._jobs:
            raise Superseded
        return self.workspace.bind(document, document.script, document.folder)

    async def ask(self, compute: Callable[[], T], folder: Path) -> T:
        """Work out an answer that the editor is waiting for, from the files as they are now."""
        self.engine.cache.tick += 1
        self._idler.give_way()
        self._keep_beating()
        return await self.workers.start(self.workspace.task(folder), compute, urgent=True)

    async def analysed(self, document: Document) -> None:
        """Wait until every command of the newest text has its report."""
        while (jobs := self._jobs.get(document)) and not jobs.analysed.is_set():
            await jobs.analysed.wait()

    async def watch_inputs(self) -> None:
        while True:
            await asyncio.sleep(_WATCH)
            await self.check_inputs()

    async def check_inputs(self) -> None:
        """Start again on every document whose results came from something that has since changed."""
        cache = self.engine.cache
        watched = {document: [*document.inputs, document.preview_inputs] for document in self.documents.values()}

        def outdated() -> list[Document]:
            found = [document for document, groups in watched.items() if not all(map(cache.holds, groups))]
            if found:
                cache.drop_stale()
            return found

        cache.tick += 1
        for document in await asyncio.to_thread(outdated) if watched else ():
            if document in self._jobs:
                document.revision += 1
                document.inputs, document.preview_inputs = set(), frozenset()
                self.changed(document)

    def _stop(self, jobs: _Jobs, analysis: bool) -> None:
        if jobs.preview:
            jobs.preview.cancel()
            jobs.preview = None
        if analysis:
            for lane in jobs.analysis.lanes if jobs.analysis else ():
                lane.cancel()
            jobs.analysis = None
            jobs.analysed.clear()

    def _start(self) -> None:
        changed, self._changed = self._changed, {}
        self.engine.cache.tick += 1
        programs = {document: self.program(document) for document in changed}
        self.engine.cache.cancel_unless(self.workspace.needs)
        for document, text in changed.items():
            jobs = self._jobs[document]
            if document.cursor is not None:
                self._start_preview(document, jobs, programs[document], document.cursor)
            if text:
                jobs.analysis = Analysis(self.engine, programs[document], document, self.workers)
                self._begin_analysis(document, jobs)
        self._keep_beating()

    def _begin_analysis(self, document: Document, jobs: _Jobs, at_once: bool = False) -> None:
        """A quick preview goes out before another thread is even woken."""
        if jobs.analysis and not jobs.analysis.lanes and (at_once or not jobs.preview):
            self._add_lane(document, jobs, jobs.analysis)

    def _start_preview(self, document: Document, jobs: _Jobs, program: Program, cursor: int) -> None:
        task = jobs.preview = self.workspace.task()
        jobs.announced = ()

        def done(future: asyncio.Future[Preview]) -> None:
            error = future.exception()
            if jobs.preview is not task:
                return
            jobs.preview, document.preview_inputs = None, task.inputs
            if isinstance(error, Superseded):
                self.changed(document, text=False)
                return
            if error:
                log.error("A preview failed", exc_info=error)
            self.listener.preview(document, Preview() if error else future.result(), ready=True)
            self._begin_analysis(document, jobs)

        page = self.page
        self.workers.start(task, lambda: preview_at(self.engine, program, cursor, page), urgent=True).add_done_callback(
            done
        )

    def _add_lane(self, document: Document, jobs: _Jobs, analysis: Analysis) -> None:
        task = self.workspace.task()

        def done(future: asyncio.Future[None]) -> None:
            error = future.exception()
            analysis.lanes.discard(task)
            if jobs.analysis is not analysis:
                return
            if isinstance(error, Superseded):
                self.changed(document)
                return
            if error:
                log.error("Checking a script failed", exc_info=error)
            if not analysis.lanes:
                jobs.analysis = None
                document.inputs = {report.inputs for report in analysis.reports.values()}
                self._publish(document, jobs, analysis, final=True)
                jobs.analysed.set()
                self._use_idle_time()

        analysis.lanes.add(task)
        jobs.patience = time.monotonic() + _PATIENCE
        self.workers.start(task, analysis.work, urgent=False).add_done_callback(done)

    def _publish(self, document: Document, jobs: _Jobs, analysis: Analysis, final: bool) -> None:
        found = diagnostics(analysis.program, analysis.reports) + unused_hints(analysis.program)
        shown: list[tuple[object, object]] = [
            (each.span, each.problem) for each in found if each.problem.code != "unused"
        ]
        if final or shown != jobs.published:
            jobs.published = shown
            self.listener.diagnostics(document, found)
        if analysis.made:
            analysis.made = 0
            self.listener.hints_changed()

    def _use_idle_time(self) -> None:
        if not (self._changed or any(jobs.preview or jobs.analysis for jobs in self._jobs.values())):
            self._idler.take_turn()

    def _keep_beating(self) -> None:
        self._beat = self._beat or asyncio.get_running_loop().call_later(_BEAT, self._supervise)

    def _supervise(self) -> None:
        """Tell the editor about slow work, and interrupt what nobody needs."""
        self._beat = None
        running = self.engine.cache.running.copy()
        self.engine.cache.cancel_unless(self.workspace.needs)
        self.workers.review()
        now = time.monotonic()
        self.listener.progress(
            {task: task.status for task in running if task.status and now - task.started > _PATIENCE}
        )
        for document, jobs in self._jobs.items():
            self._begin_analysis(document, jobs, at_once=True)
            if jobs.preview and document.cursor is not None:
                preview = running_preview(self.program(document), document.cursor, running, self.page)
                if (state := preview.value is None) != jobs.announced:
                    jobs.announced = state
                    self.listener.preview(document, preview, ready=False)
            if jobs.analysis and jobs.analysis.pending is not None and now > jobs.patience:
                stuck = not jobs.analysis.made
                jobs.patience = now + _PATIENCE
                self._publish(document, jobs, jobs.analysis, final=False)
                if stuck and jobs.analysis.pending and len(jobs.analysis.lanes) < _MOST_LANES:
                    self._add_lane(document, jobs, jobs.analysis)
        self._use_idle_time()
        if running or not self.idle:
            self._keep_beating()
