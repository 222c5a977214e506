"""The least that a pygls server can be: the yardstick for round trips and start-up."""

from lsprotocol import types
from pygls.lsp.server import LanguageServer

server = LanguageServer("bare", "1")


@server.feature(types.TEXT_DOCUMENT_COMPLETION)
def complete(params: types.CompletionParams) -> types.CompletionList:
    return types.CompletionList(False, [types.CompletionItem("one")])


server.start_io()
