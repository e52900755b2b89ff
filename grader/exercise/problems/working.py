"""The pieces of a worked solution, and how they look in a terminal."""

import textwrap
from collections import deque
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from ...console import width
from ...values import show

HEAD, TAIL = 10, 4


class Table:
    """Keeps the first and last rows of a trace, however long it gets."""

    def __init__(self, *headings: str) -> None:
        self.headings = headings
        self.count = 0
        self._head: list[tuple[Any, ...]] = []
        self._tail: deque[tuple[Any, ...]] = deque(maxlen=TAIL)

    def add(self, *row: Any) -> None:
        (self._head if self.count < HEAD else self._tail).append(row)
        self.count += 1

    @property
    def rows(self) -> list[list[str]]:
        """The rows as text. A row of one cell stands for those left out."""
        left_out = self.count - len(self._head) - len(self._tail)
        gap = [(f"… {left_out:,} more …",)] if left_out else []
        rows = (*self._head, *gap, *self._tail)
        return [[cell if isinstance(cell, str) else show(int(cell), 0) for cell in r] for r in rows]


@dataclass
class Figure:
    """A macro of an exercise's pictures.html.j2, and its arguments. Terminals go without."""

    macro: str
    args: list[Any] = field(default_factory=list)


Part = str | Table | Figure


def listed(numbers: Iterable[int], most: int = 16) -> str:
    """Returns the numbers with commas between, leaving out the middle of a long list."""
    shown = [str(number) for number in numbers]
    return ", ".join(shown if len(shown) <= most else [*shown[: most - 4], "…", *shown[-2:]])


def as_text(title: str, parts: list[Part]) -> str:
    """Returns a worked solution for a terminal, without its figures."""
    blocks = [title]
    for part in parts:
        if isinstance(part, str):
            blocks.append(textwrap.fill(part, width(), break_long_words=False))
        elif isinstance(part, Table):
            rows = [list(part.headings), *part.rows]
            full = [row for row in rows if len(row) == len(part.headings)]
            widths = [max(map(len, column)) + 3 for column in zip(*full, strict=True)]
            lines = (
                "".join(map(str.rjust, row, widths)) if row in full else f"   {row[0]}"
                for row in rows
            )
            blocks.append("\n".join(line.rstrip() for line in lines))
    return "\n\n".join(blocks)
