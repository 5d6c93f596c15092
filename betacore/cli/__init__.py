"""The betacore command. Each module of COMMANDS has a SUMMARY, `add_arguments` and `run`."""

import argparse
import io
import os
import sys
from collections.abc import Sequence
from importlib import import_module
from typing import NoReturn

from betacore.cli.serve import serve
from betacore.errors import BetaError, with_flag

COMMANDS = ("beta", "lookup", "portfolio", "refresh")


class Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise BetaError(f"{message}.", flag=f"{self.prog} --help")


def _server_parser(*, add_help: bool) -> Parser:
    parser = Parser(prog="betacore", description="With no command, opens the dashboard.", add_help=add_help)
    parser.add_argument("--port", type=int, help="the port to serve on (default: 8501, or the next free one)")
    parser.add_argument("--address", default="127.0.0.1", help="the address to serve on (default: %(default)s)")
    return parser


def build_parser() -> Parser:
    parser = _server_parser(add_help=True)
    commands = parser.add_subparsers(dest="command")
    for name in COMMANDS:
        command = import_module(f"betacore.cli.{name}")
        command.add_arguments(own := commands.add_parser(name, help=command.SUMMARY))
        own.set_defaults(run=command.run)
    return parser


def main(arguments: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        given = sys.argv[1:] if arguments is None else arguments
        # The commands take a second to load, and the dashboard needs none of them.
        if set(COMMANDS).isdisjoint(given):
            options, others = _server_parser(add_help=False).parse_known_args(given)
            if not others:
                return serve(options.address, options.port)
        options = build_parser().parse_args(given)
        if options.command is None:
            return serve(options.address, options.port)
        if options.format != "table" and isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(encoding="utf-8", errors="backslashreplace")  # a program reads it, not a console
        print(options.run(options), flush=True)
    except BetaError as error:
        print(f"betacore: {with_flag(str(error), error.flag)}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return 0
