"""Requests from a preview's grid: the actions for a click, and looking through its rows."""

from __future__ import annotations

from gamma_lsp.features.preview import locate
from gamma_lsp.graph.nodes import Node
from gamma_lsp.render.data import Json
from gamma_lsp.server import protocol
from gamma_lsp.server.routes import Asked, Routes


def register(routes: Routes) -> None:
    engine, workspace = routes.session.engine, routes.session.workspace

    def shown(asked: Asked) -> Node | None:
        return locate(engine, asked.program, asked.offset).node

    @routes.working(protocol.ACTIONS)
    def actions(asked: Asked) -> Json:
        from gamma_lsp.features.clicking.actions import Click, actions_at
        from gamma_lsp.features.clicking.proposals import Target

        def as_json(click: Click) -> Json:
            source = asked.source
            for edit in reversed(click.change.edits):
                source = source.edited(edit)
            change, client = click.change, asked.client
            data: Json = {"id": click.id, "title": click.title, "edits": asked.edits(list(change.edits))}
            for name, span in (("select", change.select), ("selectNext", change.select_next)):
                data |= {name: client.range(source, span)} if span else {}
            for name, offset in (("cursor", change.cursor), ("rename", change.rename)):
                data |= {} if offset is None else {name: client.position(source, offset)}
            return data

        params = asked.params
        target = Target(params.column, params.row, params.values, params.step, params.key)
        if params.version not in (None, asked.version):
            return {"version": asked.version, "actions": []}
        with workspace.trials(asked.program.folder, asked.program) as bind:
            found = actions_at(engine, asked.program, asked.offset, target, workspace.graph, bind)
        return {"version": asked.version, "actions": list(map(as_json, found))}

    @routes.working(protocol.VALUES)
    def values(asked: Asked) -> Json:
        from gamma_lsp.features import looking

        return looking.values(engine, shown(asked), asked.params.column or "", asked.params.text)

    @routes.working(protocol.FIND)
    def find(asked: Asked) -> Json:
        from gamma_lsp.features import looking

        return looking.find(engine, shown(asked), asked.params.text, asked.params.offset or 0)

    @routes.working(protocol.COPY)
    def copy(asked: Asked) -> Json:
        from gamma_lsp.features import looking

        return looking.copied(engine, shown(asked), asked.params.rows, asked.params.columns, asked.params.header)
