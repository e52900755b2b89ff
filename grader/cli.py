"""The command line. Commands import what they need when they run, to keep start-up quick."""

import argparse
import atexit
import gc
import importlib
import os
import sys
from collections.abc import Sequence

import factorkit

from . import console
from .arguments import Parser
from .errors import UserError
from .exercise.folder import has_reference

STUDENT_COMMANDS = ("grader.student.commands",)
STAFF_COMMANDS = ("grader.course.commands", "grader.review.commands", "reference.commands")
OBJECTS_PER_COLLECTION = 50_000
EXIT_BROKEN_PIPE, EXIT_ERROR, EXIT_INTERRUPTED = 1, 2, 130


def build_parser() -> argparse.ArgumentParser:
    """Returns the parser. It has the staff's commands only where the model solutions are."""
    parser = Parser(prog="factorkit", description=factorkit.__doc__)
    parser.add_argument("--version", action="version", version=f"factorkit {factorkit.__version__}")
    subcommands = parser.add_subparsers(title="commands", metavar="COMMAND", dest="command")
    modules = STUDENT_COMMANDS + STAFF_COMMANDS if has_reference() else STUDENT_COMMANDS
    for name in modules:
        importlib.import_module(f"factorkit.{name}").register(subcommands)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    """Runs one command and returns its exit code. An error that a user can fix is one line."""
    console.prepare()
    # Nearly all that a command makes lives until it ends, so looking for garbage is lost time.
    gc.set_threshold(OBJECTS_PER_COLLECTION)
    atexit.register(gc.freeze)
    try:
        return _run(sys.argv[1:] if argv is None else list(argv))
    except BrokenPipeError:  # the reader, such as `head`, has had enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return EXIT_BROKEN_PIPE
    except UserError as error:
        console.warn(f"factorkit: {error}")
    except OSError as error:
        where = f"{error.filename2 or error.filename}: " if error.filename else ""
        console.warn(
            f"factorkit: {where}{error.strerror or error}. Put that right and run it again."
        )
    except KeyboardInterrupt:
        console.warn("factorkit: stopped. Finished work is kept.")
        return EXIT_INTERRUPTED
    return EXIT_ERROR


def _run(words: list[str]) -> int:
    """Runs the command that the words name, or shows the help. Returns the exit code."""
    parser = build_parser()
    args = parser.parse_args([] if words == ["help"] else words)
    if args.command is None:
        parser.print_help()
        return 0
    return int(args.run(args) or 0)
