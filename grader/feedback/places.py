"""Rewrites each "FILE, line N" in a result as a location that its reader can go to."""

import re
from collections.abc import Callable, Mapping
from dataclasses import replace

from ..intake.cell_labels import in_cell, is_from_cells
from ..result import Result

LOCATION = re.compile(r"(?<![\w/])([\w/]+\.(?:py|txt)), line (\d{1,7})\b")
Wording = Callable[[str, int], str | None]  # gives other words for a file and a line, or None


def reworded(text: str, wording: Wording) -> str:
    """Returns the text with each location in it reworded."""
    return LOCATION.sub(lambda found: wording(found[1], int(found[2])) or found[0], text)


def reword_places(result: Result, wording: Wording) -> None:
    """Rewords each location in the result. Where `wording` gives None, the words stay."""
    result.set_notices(replace(n, text=reworded(n.text, wording)) for n in result.notices)
    for check in (each for each in result.checks if each.status != "passed"):
        check.finding, check.pointer, check.advice = (
            reworded(text, wording) for text in (check.finding, check.pointer, check.advice)
        )
        check.lines = [reworded(line, wording) for line in check.lines]
        check.observations = [reworded(text, wording) for text in check.observations]
        check.trace = [reworded(row, wording) for row in check.trace]
        check.pointer_quotes = [
            {part: reworded(text, wording) for part, text in quote.items()}
            for quote in check.pointer_quotes
        ]


def name_cells(result: Result, sources: Mapping[str, str]) -> None:
    """Names cells in place of files, since a notebook's author never saw the module made of it."""

    def wording(file: str, line: int) -> str | None:
        label, within = in_cell(sources.get(file, ""), line)
        return label and f"{label}, line {within}"

    if any(map(is_from_cells, sources.values())):
        reword_places(result, wording)
