"""Derives a stub from its model solution, so that the two cannot drift apart."""

import ast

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
