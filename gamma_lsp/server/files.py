"""Requests about files: starting from one, and moving them."""

from __future__ import annotations

from contextlib import suppress
from pathlib import Path

from lsprotocol import types
from pygls.exceptions import JsonRpcException

from gamma_lsp.model.problems import GammaError
from gamma_lsp.render.data import Json
from gamma_lsp.server import protocol
from gamma_lsp.server.routes import REQUEST_FAILED, Routes, path_of
from gamma_lsp.syntax.script import MAX_CHARACTERS, Script
from gamma_lsp.syntax.source import Source

_EVERYTHING = types.FileOperationRegistrationOptions(
    [types.FileOperationFilter(types.FileOperationPattern("**"), "file")]
)


def register(routes: Routes) -> None:
    session, client = routes.session, routes.client

    async def explore(params: protocol.ExploreParams) -> Json:
        from gamma_lsp.features.exploring import explore

        data = Path(params.path).absolute()
        try:
            return {"path": str(await session.ask(lambda: explore(data), data.parent))}
        except GammaError as error:
            raise JsonRpcException(error.problem.message, REQUEST_FAILED) from None

    async def will_rename(params: types.RenameFilesParams) -> Json | None:
        from gamma_lsp.features.moving import Move
        from gamma_lsp.libraries.locating import may_look_at
        from gamma_lsp.libraries.project import FILE_NAME
        from gamma_lsp.libraries.walking import files_under
        from gamma_lsp.reading.disk import decode_text

        pairs = ((path_of(each.old_uri), path_of(each.new_uri)) for each in params.files)
        move = Move({old: new for old, new in pairs if old and new})
        opened = {path: (uri, each.script.source) for uri, each in session.documents.items() if (path := path_of(uri))}
        space = routes.server.workspace
        roots = {path for uri in (*space.folders, space.root_uri or "") if (path := path_of(uri))}

        def changes() -> Json:
            texts, found = dict(opened), {}
            for path in (each for root in roots for each in files_under(root, (".gamma", FILE_NAME))):
                with suppress(OSError, UnicodeError):
                    if (
                        path not in texts
                        and may_look_at(path, path.parent)
                        and path.is_file()
                        and path.stat().st_size < MAX_CHARACTERS
                    ):
                        texts[path] = (path.as_uri(), Source(decode_text(path.read_bytes()).removeprefix("\ufeff")))
            for path, (uri, source) in texts.items():
                is_script = path.name != FILE_NAME
                edits = (
                    move.in_script(path, Script.parse(source.text))
                    if is_script
                    else move.in_settings(path, source.text)
                )
                found[uri] = [{"range": client.range(source, each.span), "newText": each.text} for each in edits]
            return {uri: edits for uri, edits in found.items() if edits}

        mended = await session.ask(changes, next(iter(roots), Path.cwd()))
        return {"changes": mended} if mended else None

    routes.add(protocol.EXPLORE, explore)
    routes.add(types.WORKSPACE_WILL_RENAME_FILES, will_rename, _EVERYTHING)
