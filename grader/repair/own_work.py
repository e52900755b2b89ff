"""Tells a repair from a rewrite: most of the mended function must be the student's own work."""

import ast
import re
from collections import Counter
from collections.abc import Sequence

from .repair import Repair
from .unit import Unit

OPERATIONS = (ast.BinOp, ast.AugAssign, ast.Compare, ast.Call, ast.Subscript, ast.comprehension)
WORD = re.compile(r"\w+|[-+*/%<>=!^&|]+")
MOST_ADDED = 0.6  # words, for each of the student's own


def has_something_to_mend(units: Sequence[Unit]) -> bool:
    """Says whether the code works anything out. A constant or an echo does not."""
    statements = (statement for unit in units for statement in _statements(unit))
    return any(isinstance(node, OPERATIONS) for each in statements for node in ast.walk(each))


def is_small(repair: Repair) -> bool:
    before, after = _words(repair.before), _words(repair.after)
    return (after - before).total() <= max(2, MOST_ADDED * before.total())


def _statements(unit: Unit) -> list[ast.stmt]:
    """Returns the unit's statements, without a function's first line."""
    return [each for node in unit.tree.body for each in getattr(node, "body", [node])]


def _words(units: Sequence[Unit]) -> Counter[str]:
    texts = (ast.unparse(statement) for unit in units for statement in _statements(unit))
    return Counter(word for text in texts for word in WORD.findall(text))
