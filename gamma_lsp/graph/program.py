"""Binds a whole script (figure 6), running labelled blocks where they stand and where they are used."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from itertools import compress
from operator import attrgetter, not_
from pathlib import Path
from typing import TypeAlias

from gamma_lsp.graph.binding import Binding, key_of
from gamma_lsp.graph.nodes import Graph, Node
from gamma_lsp.syntax.script import Script
from gamma_lsp.syntax.source import shared_ends
from gamma_lsp.syntax.tree import Command, Mistake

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
        self._lets: list[tuple[str | None, Node]] | None = None
        """What each command defines, if the script is flat: each command is one run, and there are no blocks."""
        if not (previous and self._patch(graph, previous)):
            self._bind(graph, {binding.key: binding for binding in previous.bindings} if previous else {})

    def _bind(self, graph: Graph, known: dict[tuple[object, ...], Binding]) -> None:
        commands = self.script.commands
        variables: dict[str | None, Node] = {}
        labels: dict[str | None, int] = {}
        repeats = 0
        # What is left of each block being run, with the use that set it off and its label.
        stack: list[tuple[Iterator[int], int | None, int | None]] = [(iter(range(len(commands))), None, None)]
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
                elif command.lone_name in labels and not command.mistake:
                    self.uses.setdefault(index, set()).add(label := labels[command.lone_name])
                    block = range(label + 1, self.script.block_end(label))
                    if index not in block and all(label != active for _, _, active in stack):
                        stack.append((iter(block), index if use is None else use, label))
                        break
                    at = index if use is None or index in block else use
                    self._refuse(at, "block-cycle", f"The block “{command.lone_name}” cannot use itself.")
                elif _runs(command):
                    key = key_of(command, variables)
                    binding = known[key] = known.get(key) or Binding(command, graph, variables, self.folder)
                    self.runs.append((binding, index, use))
                    variables[command.defines] = binding.node
                    labels.pop(command.defines, None)
            else:
                stack.pop()
        if all(map(_runs, commands)):
            self._lets = [(binding.command.defines, binding.node) for binding, _, _ in self.runs]

    def _patch(self, graph: Graph, previous: Program) -> bool:
        """In a flat script, bind only the edited commands and those that they affect."""
        old, new = previous.script.commands, self.script.commands
        head, tail = shared_ends(old, new)
        edited = range(head, len(new) - tail)
        if previous._lets is None or not all(_runs(new[index]) for index in edited):
            return False
        variables = dict(lets := previous._lets[:head])
        runs = self.runs = previous.runs[:head]
        for index in edited:
            runs.append((Binding(new[index], graph, variables, self.folder), index, None))
            lets.append((new[index].defines, runs[-1][0].node))
            variables.update(lets[-1:])
        rest, growth = len(old) - tail, len(new) - len(old)
        runs += [(run[0], run[1] + growth, None) for run in previous.runs[rest:]] if growth else previous.runs[rest:]
        lets += previous._lets[rest:]
        changed = {command.defines for command in (*old[head:rest], *new[head : edited.stop])} - {None}
        # This looks at each later command only as the loop reaches it, so it sees `changed` grow.
        affected = map(not_, map(changed.isdisjoint, map(attrgetter("mentions"), new[edited.stop :])))
        reached = edited.stop
        for index in compress(range(edited.stop, len(new)), affected) if changed else ():
            variables.update(lets[reached:index])
            reached, command = index, new[index]
            if runs[index][0].key != key_of(command, variables):
                runs[index] = (Binding(command, graph, variables, self.folder), index, None)
                lets[index] = (command.defines, runs[index][0].node)
                changed.add(command.defines)
        self._lets = lets
        return True

    def _refuse(self, index: int, code: str, message: str) -> None:
        self.mistakes[index] = Mistake(self.script.commands[index].span, code, message)

    @cached_property
    def bindings(self) -> list[Binding]:
        found = [run[0] for run in self.runs]
        return list(dict.fromkeys(found)) if self.uses else found

    def bindings_between(self, first: int, last: int) -> dict[int, Binding]:
        """By command. The use of a block has the binding of the last command that it runs."""
        runs = self.runs if self._lets is None else self.runs[first : last + 1]
        return {at: binding for binding, index, use in runs if first <= (at := index if use is None else use) <= last}

    def binding_at(self, index: int) -> Binding | None:
        return self.bindings_between(index, index).get(index)

    def variables_at(self, index: int) -> dict[str, Node]:
        """The `let`s in force before a command."""
        before = (binding for binding, at, use in self.runs if (at if use is None else use) < index)
        return {name: binding.node for binding in before if (name := binding.command.defines) is not None}

    def needs(self, node: Node) -> bool:
        return any(node in binding.sites for binding in self.bindings)


def _runs(command: Command) -> bool:
    return not command.is_label and (command.term is not None or command.mistake is not None)
