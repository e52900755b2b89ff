"""Writes the files that `check` and `grade` were asked for."""

import os
from collections.abc import Sequence
from pathlib import Path

from .. import files
from ..arguments import Arguments
from ..exercise.folder import Exercise
from ..result import Result


def write_outputs(
    result: Result, args: Arguments, exercises: Sequence[Exercise] = (), worked: str = ""
) -> None:
    """Writes the result in each format that the arguments give a path for."""
    if args.json:
        files.write(args.json, files.as_json(result.to_json()))
    if args.html:
        from .html import feedback_page

        files.write(args.html, feedback_page(result, exercises, worked))
    if not (args.junit or args.summary or args.classroom50):
        return
    from . import ci

    if args.junit:
        files.write(args.junit, ci.junit(result))
    if args.summary:
        append(args.summary, ci.step_summary(result))
    if args.classroom50 and not result.faulty:
        files.write(args.classroom50, files.as_json(ci.classroom50(result, os.environ)))


def append(path: Path, text: str) -> None:
    """Adds the text to the end of a file, which is made if need be."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("a", encoding="utf-8") as file:
        file.write(text)
