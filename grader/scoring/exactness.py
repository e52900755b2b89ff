"""Rewrites a student's code to work without rounding, to see whether floats are its only fault."""

import ast
import copy
from collections.abc import Mapping

from ..exercise.stubs import parsed
from .reach import reachable

# The library's functions that make floats, and their stand-ins in sandbox/child/exact.py.
STAND_INS = {"sqrt": "root", "math.sqrt": "root", "float": "number", "math.pow": "power"}


def without_floats(sources: Mapping[str, str], module: str, function: str) -> dict[str, str] | None:
    """Returns the files with the function's floats made exact, or None if it has none."""
    trees: dict[str, list[ast.stmt]] = {}
    for file, statement in reachable(sources, module, function):
        rewriter = _Rewriter(_imported_names(sources[file]))
        exact = rewriter.visit(copy.deepcopy(statement))
        if rewriter.has_changed:
            body = trees.setdefault(file, list(parsed(sources[file]).body))
            body[:] = [exact if each.lineno == statement.lineno else each for each in body]
    texts = {file: "\n".join(map(ast.unparse, body)) for file, body in trees.items()}
    return {**sources, **texts} if texts else None


def _imported_names(source: str) -> dict[str, str]:
    """Returns what each imported name stands for: `import math as m` gives {"m": "math"}."""
    found = {}
    for node in ast.walk(parsed(source)):
        if isinstance(node, ast.Import | ast.ImportFrom):
            package = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
            for alias in node.names:
                found[alias.asname or alias.name] = package + alias.name
                if package + alias.name == "math.*":  # which hides Python's own pow
                    found["pow"] = "math.pow"
    return found


class _Rewriter(ast.NodeTransformer):
    def __init__(self, imported: Mapping[str, str]) -> None:
        self.imported = imported
        self.has_changed = False

    def _full_name(self, function: ast.expr) -> str:
        first, dot, rest = ast.unparse(function).partition(".")
        return self.imported.get(first, first) + dot + rest

    def _exactly(self, name: str, *values: ast.expr) -> ast.expr:
        self.has_changed = True
        return ast.Call(ast.Name("__exactly__", ast.Load()), [ast.Constant(name), *values], [])

    def visit_BinOp(self, node: ast.BinOp) -> ast.expr:
        self.generic_visit(node)
        if isinstance(node.op, ast.Div):
            return self._exactly("divide", node.left, node.right)
        if isinstance(node.op, ast.Pow):
            if _is_a_float(node.left) or _may_be_a_fraction(node.right):
                return self._exactly("power", node.left, node.right)
        elif _is_a_float(node.left):
            node.left = self._exactly("number", node.left)
        elif _is_a_float(node.right):
            node.right = self._exactly("number", node.right)
        return node

    def visit_AugAssign(self, node: ast.AugAssign) -> ast.stmt:
        self.generic_visit(node)
        if not isinstance(node.op, ast.Div):
            return node
        quotient = self._exactly("divide", node.target, node.value)
        return ast.copy_location(ast.Assign([node.target], quotient), node)

    def visit_Call(self, node: ast.Call) -> ast.expr:
        self.generic_visit(node)
        name = self._full_name(node.func)
        if name == "pow" and len(node.args) == 2 and _may_be_a_fraction(node.args[1]):
            return self._exactly("power", *node.args)
        is_fixed = all(isinstance(each, ast.Constant) for each in node.args)  # as float("inf") is
        if name in STAND_INS and not is_fixed:
            return self._exactly(STAND_INS[name], *node.args)
        return node


def _is_a_float(node: ast.expr) -> bool:
    return isinstance(node, ast.Constant) and type(node.value) is float


def _may_be_a_fraction(exponent: ast.expr) -> bool:
    """Says whether the exponent has a float in it, or a division that has been rewritten."""
    values = (node.value for node in ast.walk(exponent) if isinstance(node, ast.Constant))
    return any(type(value) is float or value == "divide" for value in values)
