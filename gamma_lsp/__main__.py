"""The `gamma-lsp` command."""

from __future__ import annotations

import sys


def main() -> None:
    arguments = [each for each in sys.argv[1:] if not each.startswith("--clientProcessId")]
    allowed_hosts: list[str] = []
    if arguments != ["--stdio"] and (arguments or sys.stdin.isatty()):  # An editor should not wait for click to load.
        from gamma_lsp.cli.commands import run_command

        allowed_hosts = run_command(arguments)
    from gamma_lsp.server.stdio import serve

    serve(allowed_hosts)


if __name__ == "__main__":
    main()
