"""pygls's protocol, tightened: every request gets exactly one reply, whatever is wrong with it or its result."""

from __future__ import annotations

import asyncio
import contextvars
import inspect
import json
import logging
from functools import partial
from typing import Any, cast

import attrs
import orjson
from lsprotocol import types
from pygls.exceptions import JsonRpcException
from pygls.protocol import LanguageServerProtocol

from gamma_lsp.server.tolerance import understood

CURSOR, PREVIEW, EVALUATE, STATS = "gamma/cursor", "gamma/preview", "gamma/evaluate", "gamma/stats"
PROFILE, EXPORT, SQL, PUBLISH = "gamma/profile", "gamma/export", "gamma/sql", "gamma/publish"
ACTIONS, VALUES, FIND, COPY, EXPLORE = "gamma/actions", "gamma/values", "gamma/find", "gamma/copy", "gamma/explore"

log = logging.getLogger(__name__)

_COUNT = attrs.validators.optional(attrs.validators.ge(0))


@attrs.define
class PlaceParams:
    """The parameters of our own methods that are about a place in a script."""

    text_document: types.TextDocumentIdentifier
    position: types.Position
    offset: int | None = attrs.field(default=None, validator=_COUNT)
    limit: int | None = attrs.field(default=None, validator=_COUNT)
    width: int | None = attrs.field(default=None, validator=_COUNT)
    dark: bool | None = None


@attrs.define
class ExportParams:
    text_document: types.TextDocumentIdentifier
    position: types.Position
    path: str


@attrs.define
class PublishParams:
    text_document: types.TextDocumentIdentifier
    path: str


@attrs.define
class TargetParams:
    """A place, and something in its preview."""

    text_document: types.TextDocumentIdentifier
    position: types.Position
    version: int | None = None
    column: str | None = None
    row: int | None = attrs.field(default=None, validator=_COUNT)
    values: list[Any] | None = None
    step: int | None = None
    key: str | None = None
    text: str = ""
    offset: int | None = attrs.field(default=None, validator=_COUNT)


@attrs.define
class CopyParams:
    text_document: types.TextDocumentIdentifier
    position: types.Position
    rows: tuple[int, int]
    columns: tuple[int, int]
    header: bool = False


@attrs.define
class ExploreParams:
    path: str


OWN_PARAMS: dict[str, type | None] = {
    **dict.fromkeys((CURSOR, EVALUATE, PROFILE, SQL), PlaceParams),
    EXPORT: ExportParams,
    PUBLISH: PublishParams,
    **dict.fromkeys((ACTIONS, VALUES, FIND), TargetParams),
    COPY: CopyParams,
    EXPLORE: ExploreParams,
    STATS: None,
}


class GammaProtocol(LanguageServerProtocol):
    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        self.unanswered: dict[Any, tuple[str, asyncio.Future[Any]]] = {}
        """The editor's requests that have no reply yet, by id, each with its method."""

    def _register_builtin_features(self) -> None:
        super()._register_builtin_features()  # type: ignore[no-untyped-call]
        # pygls would keep a copy of each text, with lines split where LSP does not split them.
        for method in (types.TEXT_DOCUMENT_DID_OPEN, types.TEXT_DOCUMENT_DID_CHANGE, types.TEXT_DOCUMENT_DID_CLOSE):
            del self.fm.builtin_features[method]

    def receive(self, body: bytes) -> None:
        try:
            message = json.loads(body)
        except (ValueError, RecursionError):
            self._refuse(None, types.ErrorCodes.ParseError, "This message is not JSON.")
            return
        if not isinstance(message, dict) or not isinstance(message.get("id"), str | int | None):
            self._refuse(None, types.ErrorCodes.InvalidRequest, "This is not a JSON-RPC message.")
        elif "method" not in message and ("result" in message or "error" in message):
            error = (
                types.ResponseError(types.ErrorCodes.InternalError, str(message["error"]))
                if "error" in message
                else None
            )
            self._handle_response(message.get("id") or "", message.get("result"), error)
        else:
            contextvars.copy_context().run(self._dispatch, message)

    def _dispatch(self, message: dict[str, Any]) -> None:
        method, is_request = message.get("method"), "id" in message
        refusal = None
        if not isinstance(method, str):
            refusal = types.ErrorCodes.InvalidRequest, "This message has no method."
        elif self._shutdown and method != types.EXIT:
            refusal = types.ErrorCodes.InvalidRequest, "The server is shutting down."
        elif self._workspace is None and method not in (types.INITIALIZE, types.EXIT):
            refusal = types.ErrorCodes.ServerNotInitialized, "The server has not been initialized."
        else:
            try:
                params = self.parameters(method, message.get("params"))
            except Exception as error:
                refusal = types.ErrorCodes.InvalidParams, f"The parameters of {method} are not valid: {error}"
            else:
                if is_request:
                    self._handle_request(message["id"], method, params)
                else:
                    self._handle_notification(method, params)
        if refusal and is_request:
            self._refuse(message["id"], *refusal)
        elif refusal:
            log.warning("Ignored a notification: %s", refusal[1])

    def parameters(self, method: str, params: Any) -> Any:
        kind: Any = OWN_PARAMS[method] if method in OWN_PARAMS else types.METHOD_TO_TYPES.get(method, (None,) * 3)[2]
        if kind is None or method == types.INITIALIZED:
            return None
        try:
            return self._converter.structure(params, kind)
        except Exception:
            return self._converter.structure(understood(params, kind, self._converter.structure), kind)

    def _handle_request(self, msg_id: Any, method_name: str, params: Any) -> None:
        """Our own handlers may return something to await, having first taken what they need from the document."""
        handler = self.fm.features.get(method_name)
        if handler is None or method_name in self.fm.builtin_features:
            super()._handle_request(msg_id, method_name, params)
            return
        future: asyncio.Future[Any] = asyncio.get_running_loop().create_future()
        try:
            result = handler(params)
            if inspect.isawaitable(result):
                future = asyncio.ensure_future(result)
            else:
                future.set_result(result)
        except Exception as error:
            future.set_exception(error)
        self.unanswered[msg_id] = method_name, future
        future.add_done_callback(partial(self._reply, msg_id))

    def _reply(self, msg_id: Any, future: asyncio.Future[Any]) -> None:
        self.unanswered.pop(msg_id, None)
        if not future.cancelled() and isinstance(error := future.exception(), JsonRpcException):
            self._send_response(msg_id, error=error.to_response_error())  # A refusal is no fault, so is not logged.
        else:
            self._send_handler_result(cast(Any, future), msg_id=msg_id)

    def _handle_cancel_notification(self, msg_id: Any) -> None:
        if msg_id in self.unanswered:
            self.unanswered[msg_id][1].cancel()

    def _handle_response(self, msg_id: Any, result: Any = None, error: types.ResponseError | None = None) -> None:
        if msg_id in self._request_futures:  # Otherwise we have stopped waiting for it.
            super()._handle_response(msg_id, result, error)

    def _refuse(self, msg_id: Any, code: int, message: str) -> None:
        self._send_data({"jsonrpc": "2.0", "id": msg_id, "error": {"code": code, "message": message}})

    def _send_response(self, msg_id: Any, result: Any = None, error: types.ResponseError | None = None) -> None:
        if error is not None:
            self._refuse(msg_id, error.code, error.message)
            return
        try:
            self._send_data({"jsonrpc": "2.0", "id": msg_id, "result": result})
        except (ValueError, TypeError, AttributeError) as fault:
            self._refuse(msg_id, types.ErrorCodes.InternalError, f"The result cannot be sent: {fault}")

    def notify(self, method: str, params: Any = None) -> None:
        self._send_data({"jsonrpc": "2.0", "method": method, "params": params})

    def _send_data(self, data: Any) -> None:
        """Plain dictionaries go out as they are, which is many times faster than through the converter."""
        try:
            body = orjson.dumps(data, self._serialize_message, orjson.OPT_PASSTHROUGH_DATACLASS)
        except TypeError:  # It is ten times as fast, but refuses half a character, for one.
            body = json.dumps(data, default=self._serialize_message, allow_nan=False, separators=(",", ":")).encode()
        if self.writer is not None:
            self.writer.write(b"Content-Length: %d\r\n\r\n%b" % (len(body), body))
