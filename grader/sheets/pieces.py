"""Splits a problem's text into prose and formulas, in the same way for every format."""

import re
from collections.abc import Iterator
from typing import NamedTuple

FORMULA = re.compile(
    r"""(?<!\\) (?:
        \$\$ (?P<displayed> .+? ) \$\$
      | \\\[ (?P<bracketed> .+? ) \\\]
      | \$ (?P<inline> (?: \\. | [^$\\] )+ ) \$
      | \\\( (?P<parenthesised> .+? ) \\\)
    )""",
    re.VERBOSE | re.DOTALL,
)


class Piece(NamedTuple):
    text: str
    is_formula: bool = False
    is_displayed: bool = False  # on a line of its own


def pieces_of(text: str) -> Iterator[Piece]:
    """Yields the prose and the formulas in turn. A dollar sign with no partner is prose."""
    position = 0
    for found in FORMULA.finditer(text):
        yield _prose(text[position : found.start()])
        displayed = found["displayed"] or found["bracketed"]
        latex = displayed or found["inline"] or found["parenthesised"]
        yield Piece(latex, is_formula=True, is_displayed=bool(displayed))
        position = found.end()
    yield _prose(text[position:])


def _prose(text: str) -> Piece:
    return Piece(text.replace(r"\$", "$"))
