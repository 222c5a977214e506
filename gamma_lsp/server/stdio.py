"""The server as a process: standard input and output, and leaving when the editor does."""

from __future__ import annotations

import asyncio
import logging
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import BinaryIO, NoReturn

from gamma_lsp.ide.workspace import Workspace
from gamma_lsp.server.server import GammaServer

MAX_MESSAGE = 256_000_000


def serve(allowed_hosts: Iterable[str] = ()) -> NoReturn:
    # The protocol gets the real streams to itself, so that a library's stray print cannot corrupt it.
    incoming, outgoing = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    logging.basicConfig(level=logging.WARNING)
    sys.setswitchinterval(0.0005)  # A worker's long loop must not keep the event loop waiting.
    workspace = Workspace(allowed_hosts)

    def leave(status: int) -> NoReturn:
        workspace.close()
        os._exit(status)  # Workers may be in the middle of a query, and nothing of theirs needs saving.

    class Writer:
        def write(self, data: bytes) -> None:
            try:
                outgoing.write(data)
                outgoing.flush()
            except OSError:
                leave(1)

        def close(self) -> None:
            pass

    async def run() -> None:
        loop = asyncio.get_running_loop()
        server = GammaServer(workspace, leave)
        server.protocol.set_writer(Writer())
        for name in ("SIGTERM", "SIGHUP", "SIGINT"):
            with suppress(NotImplementedError, AttributeError):
                loop.add_signal_handler(getattr(signal, name), leave, 1)

        def read() -> None:
            _read_messages(incoming, lambda body: loop.call_soon_threadsafe(server.protocol.receive, body))
            loop.call_soon_threadsafe(loop.call_later, 0.05, server.exit)
            threading.Event().wait(2)
            leave(1)

        threading.Thread(target=read, daemon=True).start()
        await server.session.watch_inputs()

    try:
        asyncio.run(run())
    finally:
        leave(1)


def _read_messages(stream: BinaryIO, deliver: Callable[[bytes], object]) -> None:
    length = None
    with suppress(OSError):
        while line := stream.readline(10_000):
            _, found, value = line.lower().rpartition(b"content-length:")
            if found and value.strip().isdigit() and len(value) < 20:
                length = int(value)
            elif not line.strip() and length is not None:
                if length > MAX_MESSAGE:
                    return
                deliver(stream.read(length))
                length = None
