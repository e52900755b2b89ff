"""The comments by which a module that was made from a notebook remembers its cells."""

import re
from collections.abc import Collection

CELL = "# From a notebook: "


def label_of(cell: str, functions: Collection[str]) -> str:
    """Returns words by which a student can find the cell, such as "the gcd cell"."""
    defined = re.findall(r"(?m)^(?:def|class) +(\w+)", cell)
    if defined:
        name = next((name for name in defined if name in functions), defined[0])
        return f"the {name} cell"
    first_line = re.search(r"(?m)^[^#\s].{0,29}", cell)
    return f"the cell with `{first_line[0] if first_line else ''}`"


def is_from_cells(source: str) -> bool:
    """Says whether the module was made from a notebook."""
    return source.startswith(CELL)


def cells_in(source: str) -> list[tuple[str, str]]:
    """Returns the label and code of each cell that a module was made from."""
    return re.findall(rf"(?ms)^{CELL}(.*?)\n(.*?)(?=^{CELL}|\Z)", source)


def in_cell(source: str, line: int) -> tuple[str, int]:
    """Returns the label of the cell that a line is in, and the line's number within it.

    A source that was not made from cells gives "" and the same line.
    """
    above = source.split("\n")[:line] if is_from_cells(source) else []
    for distance, text in enumerate(reversed(above)):
        if text.startswith(CELL):
            return text.removeprefix(CELL)[:60], distance
    return "", line
