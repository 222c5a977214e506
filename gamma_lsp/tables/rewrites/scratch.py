"""What a rewrite may ask of the local engine."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Protocol

from gamma_lsp.model.cells import Cell
from gamma_lsp.tables.plan import Plan, Scan


class Scratch(Protocol):
    def fetch(self, plan: Plan) -> Sequence[Sequence[Cell]]:
        """Runs a plan as it stands."""

    def store(self, plan: Plan, most: int | None = None) -> Scan:
        """Runs a plan as it stands, into a table that lasts as long as the scan. `most` stops it early."""

    def keep(self, plan: Plan) -> Scan:
        """Stores a step of the script, for later queries too."""
