"""The code cells of a Jupyter notebook, as a module."""

import ast
import json
import re
from collections.abc import Collection

from ..exercise.stubs import parsed
from .readings import without_magics

DEFINITIONS = (ast.FunctionDef, ast.ClassDef)


def cells_of(text: str) -> list[str] | None:
    """None if it is not a notebook."""
    try:
        cells = json.loads(text)["cells"]
        return ["".join(cell["source"]) for cell in cells if cell["cell_type"] == "code"]
    except (ValueError, KeyError, TypeError, RecursionError):
        return None


def module_from(cells: list[str], functions: Collection[str]) -> str:
    """Only what the functions need, because the rest is experiments that may stall or raise.

    A cell that does not parse is kept only if it has the last definition of one of them.
    """
    pieces: list[tuple[ast.stmt | None, set[str], str]] = []
    for cell in cells:
        cell = re.sub("\r\n?", "\n", cell)
        code = cell if parsed(cell).body else without_magics(cell)
        lines = code.split("\n")
        for node in parsed(code).body:
            first = min(each.lineno for each in (node, *getattr(node, "decorator_list", ())))
            text = "\n".join(lines[first - 1 : node.end_lineno])
            pieces.append(
                (node, names_set_by(node), ast.unparse(node) if node.col_offset else text)
            )
        if not parsed(code).body:
            pieces.append((None, set(re.findall(r"(?m)^def (\w+)", code)), code))
    needed, kept = set(functions), set[int]()
    while more := {at for at, (_, sets, _) in enumerate(pieces) if sets & (needed | {"*"})} - kept:
        kept |= more
        needed |= {name for at in more if (read := pieces[at][0]) for name in _reads(read)}
    later: set[str] = set()
    for at in sorted(kept, reverse=True):
        statement, sets, _ = pieces[at]
        kept -= {at} if not statement and sets & needed <= later else set()
        later |= sets
    return "\n\n".join(pieces[at][2] for at in sorted(kept)) + "\n"


def names_set_by(statement: ast.AST) -> set[str]:
    """The global names that it binds, or may change in place."""
    match statement:
        case ast.FunctionDef(name) | ast.ClassDef(name):
            return {name}
        case ast.alias(name, other):
            return {other or name.partition(".")[0]}
        case ast.Name(name, ast.Store()):
            return {name}
        case ast.Subscript(ast.Name(name), _, ast.Store()):
            return {name}
        case ast.Expr(ast.Call(ast.Attribute(ast.Name(name)))):
            return {name}
    return set().union(*map(names_set_by, ast.iter_child_nodes(statement)))


def _reads(statement: ast.stmt) -> set[str]:
    nodes = list(ast.walk(statement))
    names = [node for node in nodes if isinstance(node, ast.Name)]
    if not isinstance(statement, DEFINITIONS):
        return {name.id for name in names}
    own = {name.id for name in names if isinstance(name.ctx, ast.Store)}
    own |= {node.arg for node in nodes if isinstance(node, ast.arg)}
    shared = {name for node in nodes if isinstance(node, ast.Global) for name in node.names}
    return {name.id for name in names} - own | shared
