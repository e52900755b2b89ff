"""Lines that may be missing from the top of a function: an import, or a special case."""

import ast
import math
from collections.abc import Iterator

from .unit import Edit, Unit

IMPORTS = {name: f"import {name}" for name in ("math", "random", "itertools", "functools")}
IMPORTS |= {name: f"from math import {name}" for name in dir(math) if name not in ("e", "pow")}
IMPORTS |= {"randint": "from random import randint", "randrange": "from random import randrange"}
IMPORTS |= {"reduce": "from functools import reduce", "Fraction": "from fractions import Fraction"}
SMALLEST = {
    "number": ("{} == 0", "{} < 2", "{} == 2", "{} % 2 == 0"),
    "collection": ("not {}", "len({}) < 2"),
}
ANSWERS = ("None", "[]", "0", "1", "2", "False", "True")


def opening_edits(unit: Unit) -> Iterator[Edit]:
    function = unit.tree.body[0]
    if not isinstance(function, ast.FunctionDef) or function.body[0].lineno == function.lineno:
        return
    first = function.body[0]
    at, indent = unit.offset(first.lineno), unit.lines[first.lineno - 1][: first.col_offset]
    for node in ast.walk(function):
        if isinstance(node, ast.Name) and node.id in IMPORTS and node.id in unit.undefined:
            line = unit.line + node.lineno - 1
            yield Edit(0.5, "import", line, at, at, f"{indent}{IMPORTS[node.id]}\n")
    for text in _special_cases(unit, function):
        yield Edit(3.1, "special case", unit.line + first.lineno - 1, at, at, f"{indent}{text}\n")


def _special_cases(unit: Unit, function: ast.FunctionDef) -> Iterator[str]:
    for name in (parameter.arg for parameter in function.args.args):
        for test in SMALLEST.get(unit.sorts.get(name, ""), ()):
            for answer in (name, *ANSWERS):
                yield f"if {test.format(name)}: return {answer}"
