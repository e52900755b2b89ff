"""The command line. Commands import what they need when they run, to keep start-up quick."""

import argparse
import os
import sys
from collections.abc import Sequence

from factorkit import __version__

from . import console, seam
from .arguments import Parser
from .errors import UserError
from .student import commands


def build_parser() -> argparse.ArgumentParser:
    parser = Parser(prog="factorkit", description="An autograded course kit on integer factoring.")
    parser.add_argument("--version", action="version", version=f"factorkit {__version__}")
    subcommands = parser.add_subparsers(title="commands", metavar="COMMAND", dest="command")
    commands.register(subcommands)
    if seam.has_reference():
        from .course import commands as staff_commands

        staff_commands.register(subcommands)
        seam.reference("commands").register(subcommands)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    console.prepare()
    try:
        parser = build_parser()
        args = parser.parse_args(argv)
        if args.command is None:
            parser.print_help()
            return 0
        return int(args.run(args) or 0)
    except BrokenPipeError:  # the reader, such as `head`, has had enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except UserError as error:
        console.warn(f"factorkit: {error}")
    except OSError as error:
        where = f"{error.filename2 or error.filename}: " if error.filename else ""
        console.warn(
            f"factorkit: {where}{error.strerror or error}. Put that right and run it again."
        )
    except KeyboardInterrupt:
        console.warn("factorkit: stopped. Finished work is kept.")
        return 130
    return 2
