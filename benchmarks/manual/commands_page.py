"""Writes docs/commands.md from the commands' own help: `make commands`."""

import argparse
import textwrap
from pathlib import Path

from factorkit.grader.cli import build_parser

PAGE = Path(__file__).parents[1] / "docs/commands.md"
OPENING = """# Every command

This page is made from `factorkit COMMAND --help`. A student's kit has only the first five commands.
A command exits with 2, and says why, if its input cannot be used.
"""


def page() -> str:
    actions = build_parser()._actions
    (commands,) = (each for each in actions if isinstance(each, argparse._SubParsersAction))
    return "\n".join([OPENING, *(_section(*each) for each in commands.choices.items())])


def _section(name: str, parser: argparse.ArgumentParser) -> str:
    about, _, examples = (parser.description or "").partition("\n\nExample")
    lines = [f"## {name}", "", about]
    if examples:
        lines += ["", "```text", textwrap.dedent(examples.partition("\n")[2]), "```"]
    options = [each for each in parser._actions if each.dest != "help"]
    options.sort(key=lambda each: bool(each.option_strings))
    lines += ["", "| Argument | Meaning |", "|---|---|", *map(_row, options)]
    return "\n".join(lines) + "\n"


def _row(option: argparse.Action) -> str:
    value = "" if option.nargs == 0 else str(option.metavar or option.dest.upper())
    typed = " ".join(filter(None, [*option.option_strings, value]))
    choices = f"one of {', '.join(map(str, option.choices))}" if option.choices else ""
    return f"| `{typed}` | {'; '.join(filter(None, [option.help, choices]))} |"


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
