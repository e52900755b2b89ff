"""Derives a stub from its model solution, so that the two cannot drift apart."""

import ast
import contextlib
import functools
import warnings

TYPING_MODULES = ("collections.abc", "typing", "__future__")


def public_functions(source: str) -> list[ast.FunctionDef]:
    nodes = ast.parse(source).body
    return [n for n in nodes if isinstance(n, ast.FunctionDef) and not n.name.startswith("_")]


def make_stub(solution: str) -> str:
    """The docstrings and signatures; no helper, import or comment that could give a hint."""
    tree, lines = ast.parse(solution), solution.split("\n")
    head = [
        ast.get_source_segment(solution, node) or ""
        for index, node in enumerate(tree.body)
        if (index == 0 and ast.get_docstring(tree))
        or (isinstance(node, ast.ImportFrom) and node.module in TYPING_MODULES)
    ]
    parts = ["\n\n".join(head)] if head else []
    for function in public_functions(solution):
        if not ast.get_docstring(function):
            raise ValueError(f"{function.name} needs a docstring that states its contract")
        kept = lines[function.lineno - 1 : function.body[0].end_lineno]
        parts.append("\n".join([*kept, "    raise NotImplementedError"]))
    return "\n\n\n".join(parts) + "\n"


def is_stub(source: str, function: str) -> bool:
    """Whether the definition that counts, the last, has nothing in it but the stub's raise."""
    if "NotImplementedError" not in source:
        return False
    found = definitions(source, function)
    return bool(found) and not written_in(found[-1])


def definitions(source: str, function: str) -> list[ast.FunctionDef]:
    return [n for n in parsed(source).body if isinstance(n, ast.FunctionDef) and n.name == function]


def written_in(function: ast.FunctionDef) -> list[ast.stmt]:
    """Its statements, but for a docstring, a `pass` and the stub's raise."""
    return [
        node
        for node in function.body
        if not (isinstance(node, ast.Pass) or is_stubs_raise(node))
        if not (isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant))
    ]


def is_stubs_raise(node: ast.AST) -> bool:
    error = getattr(node, "exc", None)
    return getattr(getattr(error, "func", error), "id", "") == "NotImplementedError"


@functools.lru_cache(32)
def parsed(source: str) -> ast.Module:
    """Student code as a tree, which is empty if it cannot be parsed. Parsing runs none of it."""
    with (
        warnings.catch_warnings(),
        contextlib.suppress(SyntaxError, ValueError, RecursionError, MemoryError),
    ):
        warnings.simplefilter("ignore")
        return ast.parse(source)
    return ast.Module([], [])
