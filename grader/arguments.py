"""What the commands' parsers share."""

import argparse
import inspect
from collections.abc import Callable
from pathlib import Path
from typing import Any, NoReturn

from .errors import UserError

Arguments = argparse.Namespace
MOST_DIGITS = 18
UNCONFINED = "grade even where the sandbox cannot hide the solutions from students' code"


class Parser(argparse.ArgumentParser):
    """An argument parser that raises UserError, where argparse's own would exit."""

    def error(self, message: str) -> NoReturn:
        raise UserError(f"{message}. See `{self.prog} --help`.")


def command(subcommands: Any, run: Callable[[Arguments], int | None]) -> argparse.ArgumentParser:
    """Adds a command and returns its parser. The function gives its name and its help."""
    text = inspect.getdoc(run) or ""
    parser: argparse.ArgumentParser = subcommands.add_parser(
        run.__name__.rstrip("_").replace("_", "-"),
        help=text.partition("\n")[0],
        description=text,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.set_defaults(run=run)
    return parser


def positive(text: str) -> int:
    """Returns a typed whole number above 0, which may have commas or underscores in it."""
    digits = text.replace(",", "").replace("_", "")
    if not digits.isdecimal() or len(digits) > MOST_DIGITS or int(digits) < 1:
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number above 0")
    return int(digits)


def add_outputs(parser: argparse.ArgumentParser) -> None:
    """Adds the options that write the result to files."""
    group = parser.add_argument_group("files to write the result to")
    for flag, meaning in (
        ("--json", "write the whole result as JSON"),
        ("--html", "write a report with pictures"),
        ("--junit", "write JUnit XML"),
        ("--summary", "append a summary in Markdown, as for $GITHUB_STEP_SUMMARY"),
        ("--classroom50", "write Classroom 50's result.json"),
    ):
        group.add_argument(flag, type=Path, metavar="FILE", help=meaning)
