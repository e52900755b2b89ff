"""Rewrites each "FILE, line N" in a result as a place that its reader can go to."""

import re
from collections.abc import Callable, Mapping
from dataclasses import replace

from ..intake.cell_labels import in_cell, is_from_cells
from ..result import Result

PLACE = re.compile(r"(?<![\w/])([\w/]+\.(?:py|txt)), line (\d{1,7})\b")
Placing = Callable[[str, int], str | None]


def reworded(text: str, place: Placing) -> str:
    return PLACE.sub(lambda found: place(found[1], int(found[2])) or found[0], text)


def reword_places(result: Result, place: Placing) -> None:
    """Where `place` gives None, the words stay."""
    result.set_notices(replace(n, text=reworded(n.text, place)) for n in result.notices)
    for check in (each for each in result.checks if each.status != "passed"):
        check.finding, check.pointer, check.advice = (
            reworded(text, place) for text in (check.finding, check.pointer, check.advice)
        )
        check.lines = [reworded(line, place) for line in check.lines]
        check.trace = [reworded(row, place) for row in check.trace]


def name_cells(result: Result, sources: Mapping[str, str]) -> None:
    """Whoever wrote a notebook has never seen the module that was made of it."""

    def place(file: str, line: int) -> str | None:
        label, within = in_cell(sources.get(file, ""), line)
        return label and f"{label}, line {within}"

    if any(map(is_from_cells, sources.values())):
        reword_places(result, place)
