"""A real marimo kernel, driven as marimo's own editor extension does, with no web server or browser in the way."""

import json
import os
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from marimo._ast.app_config import _AppConfig
from marimo._ast.cell import CellConfig
from marimo._config.config import DEFAULT_CONFIG
from marimo._ipc import KernelArgs, QueueManager
from marimo._runtime.commands import AppMetadata, ExecuteCellCommand, ExecuteCellsCommand


@contextmanager
def kernel(folder: Path) -> Iterator[Callable[[str, str], float]]:
    """Yields a function that runs a cell, given its name and code, and gives the milliseconds until its output came."""
    queues, connection = QueueManager.create()
    arguments = KernelArgs(
        configs={name: CellConfig() for name in ("load", "query")},
        app_metadata=AppMetadata(query_params={}, cli_args={}, app_config=_AppConfig()),
        user_config=DEFAULT_CONFIG,
        log_level=40,
        profile_path=None,
        connection_info=connection,
        parent_pid=os.getpid(),
    )

    def run(cell: str, code: str) -> float:
        start, shown = time.perf_counter(), None
        queues.control_queue.put(ExecuteCellsCommand(execution_requests=[ExecuteCellCommand(cell_id=cell, code=code)]))
        while (message := json.loads(queues.stream_queue.get(timeout=120)))["op"] != "completed-run":
            output = message.get("output") or {}
            assert output.get("channel") != "marimo-error", output
            if output.get("data") and shown is None:
                shown = time.perf_counter()
        return ((shown or time.perf_counter()) - start) * 1000

    command = [sys.executable, "-m", "marimo._ipc.launch_kernel"]
    with subprocess.Popen(command, cwd=folder, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        try:
            process.stdin.write(arguments.encode_json())
            process.stdin.close()
            process.stdout.readline()
            yield run
        finally:
            process.kill()
            queues.close_queues()
