"""The `gamma-lsp` command."""

from __future__ import annotations

import sys


def main() -> None:
    arguments = [each for each in sys.argv[1:] if not each.startswith("--clientProcessId")]
    if arguments == ["--stdio"] or not (arguments or sys.stdin.isatty()):
        from gamma_lsp.server.stdio import serve

        serve()
    from gamma_lsp.cli.commands import run_command

    run_command(arguments)


if __name__ == "__main__":
    main()
