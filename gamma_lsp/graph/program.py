"""Binds a whole script (figure 6), running labelled blocks where they stand and where they are used."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from pathlib import Path
from typing import TypeAlias

from gamma_lsp.graph.binding import Binding
from gamma_lsp.graph.nodes import Graph, Node
from gamma_lsp.syntax.script import Script
from gamma_lsp.syntax.tree import Mistake

MAX_REPEATS = 20_000
"""How many commands the uses of blocks may run in one script."""

Run: TypeAlias = tuple[Binding, int, int | None]
"""One run of a command: its binding, its index in the script, and the index of the use that repeats it, if any."""


class Program:
    """The runs of a script, in order. A command whose text and variables are unchanged keeps its binding."""

    def __init__(self, script: Script, graph: Graph, folder: Path, previous: Program | None = None) -> None:
        self.script, self.folder = script, folder
        self.runs: list[Run] = []
        self.uses: dict[int, set[int]] = {}
        """For each command that uses a block, the index of its label; several where a label is defined again."""
        self.mistakes: dict[int, Mistake] = {}
        """Misuses of blocks, by the index of the command."""
        self._bindings: dict[tuple[object, ...], Binding] = {}
        self._bind(graph, previous._bindings if previous else {})

    def _bind(self, graph: Graph, known: dict[tuple[object, ...], Binding]) -> None:
        commands, bindings, runs = self.script.commands, self._bindings, self.runs
        variables: dict[str, Node] = {}
        labels: dict[str, int] = {}
        repeats = 0
        stack: list[tuple[Iterator[int], int | None, int | None]] = [(iter(range(len(commands))), None, None)]
        """What is left of each block being run, with the use that set it off and its label."""
        while stack:
            indexes, use, _ = stack[-1]
            for index in indexes:
                command = commands[index]
                if use is not None and (repeats := repeats + 1) > MAX_REPEATS:
                    if repeats == MAX_REPEATS + 1:
                        self._refuse(use, "block-limit", f"Blocks may repeat at most {MAX_REPEATS:,} commands in all.")
                    del stack[1:]
                    break
                if command.is_label and command.name:
                    labels[command.name.meaning] = index
                    if self.script.block_end(index) == index + 1:
                        self._refuse(index, "block-empty", "Indented commands should follow this label.")
                elif labels and command.lone_name in labels and not command.mistake:
                    self.uses.setdefault(index, set()).add(label := labels[command.lone_name])
                    block = range(label + 1, self.script.block_end(label))
                    if index not in block and all(label != active for _, _, active in stack):
                        stack.append((iter(block), index if use is None else use, label))
                        break
                    self._refuse(
                        index if use is None or index in block else use,
                        "block-cycle",
                        f"The block “{command.lone_name}” cannot use itself.",
                    )
                elif command.term is not None or command.mistake:
                    key = (command, *map(variables.get, command.mentions))
                    binding = bindings[key] = (
                        known.get(key) or bindings.get(key) or Binding(command, graph, variables, self.folder)
                    )
                    runs.append((binding, index, use))
                    if command.defines is not None:
                        variables[command.defines] = binding.node
                        if labels:
                            labels.pop(command.defines, None)
            else:
                stack.pop()

    def _refuse(self, index: int, code: str, message: str) -> None:
        self.mistakes[index] = Mistake(self.script.commands[index].span, code, message)

    @cached_property
    def bindings(self) -> list[Binding]:
        return list(self._bindings.values())

    def binding_at(self, index: int) -> Binding | None:
        """The binding of a command where it stands; for the use of a block, that of the last command it runs."""
        if index in self.uses:
            return next((binding for binding, _, use in reversed(self.runs) if use == index), None)
        return next((binding for binding, at, _ in self.runs if at == index), None)

    def variables_at(self, index: int) -> dict[str, Node]:
        """The `let`s in force before a command."""
        variables = {}
        for binding, at, use in self.runs:
            if (at if use is None else use) >= index:
                break
            if binding.command.defines is not None:
                variables[binding.command.defines] = binding.node
        return variables

    def needs(self, node: Node) -> bool:
        return any(node in binding.sites for binding in self.bindings)
