"""The background pass over one version of a script, which gives every command a report."""

from __future__ import annotations

import threading
from collections import deque

from gamma_lsp.engine.cache import Task
from gamma_lsp.engine.engine import Engine
from gamma_lsp.features.hints import bindings_within
from gamma_lsp.features.reports import Report, make_report
from gamma_lsp.graph.binding import Binding
from gamma_lsp.graph.program import Program
from gamma_lsp.model.work import current_work
from gamma_lsp.session.document import Document
from gamma_lsp.session.workers import Workers
from gamma_lsp.syntax.source import Span


class Analysis:
    """Several threads may work on it, so that one slow command does not hold the others up."""

    def __init__(self, engine: Engine, program: Program, document: Document, workers: Workers) -> None:
        self.engine, self.program, self._document, self._workers = engine, program, document, workers
        self._urgent = [Span(document.edited_at, document.edited_at), document.visible]
        self.lanes: set[Task] = set()
        self.reports: dict[Binding, Report] = {}
        self.pending: deque[Binding] | None = None
        self.made = 0
        """How many reports are new."""
        self._lock = threading.Lock()

    def work(self) -> None:
        self._workers.pause()
        with self._lock:
            pending = self.pending = self._plan() if self.pending is None else self.pending
        while True:
            self._workers.pause()
            current_work().check()
            try:
                binding = pending.popleft()
            except IndexError:
                return
            self.reports[binding] = make_report(self.engine, binding, hints=True, pause=self._workers.stand_back)
            self.made += 1

    def _plan(self) -> deque[Binding]:
        """Keep the reports that still hold, and queue the other commands: the edited, the visible, the rest."""
        current_work().check()
        old = self._document.reports.copy()
        stale = {inputs for inputs in {report.inputs for report in old.values()} if not self.engine.cache.holds(inputs)}
        bindings = self.program.bindings
        self.reports.update((each, old[each]) for each in bindings if each in old and old[each].inputs not in stale)
        self._document.reports = self.reports
        missing = [each for each in bindings if each not in self.reports]
        if len(missing) > 1:
            urgent = [each for span in self._urgent for each in bindings_within(self.program, span).values()]
            missing = list(dict.fromkeys([each for each in urgent if each not in self.reports] + missing))
        return deque(missing)
