"""docs/commands.md, made from the commands' own help."""

import argparse
import textwrap

from factorkit.grader.cli import build_parser

OPENING = """# Every command

This page is made from `factorkit COMMAND --help`. A student's kit has only the first five commands.
Every command ends with one of these statuses:

| Status | Meaning |
|---|---|
| 0 | The command did its job, however low the grades are. For `check`, everything passed. |
| 1 | `check` or `selftest` found a failure, or `return` could not send some mail. |
| 2 | The input could not be used, and one line says why. Or the grader failed during `grade`. |
| 130 | The command was interrupted. |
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
    choices = f": {', '.join(map(str, option.choices))}" if option.choices else ""
    return f"| `{typed}` | {option.help}{choices} |"
