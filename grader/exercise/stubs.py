"""Derives a stub from its model solution, so that the two cannot drift apart."""

import ast
import contextlib
import functools
import warnings

TYPING_MODULES = ("collections.abc", "typing", "__future__")


def public_functions(source: str) -> list[ast.FunctionDef]:
    """Returns the top-level functions whose names do not start with an underscore."""
    nodes = ast.parse(source).body
    return [n for n in nodes if isinstance(n, ast.FunctionDef) and not n.name.startswith("_")]


def make_stub(solution: str) -> str:
    """Returns the solution's docstrings and signatures, with a raise for each body.

    No helper, import or comment is kept that could give a hint.
    """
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
    """Says whether the last definition, which is the one that counts, has nothing written."""
    if "NotImplementedError" not in source:
        return False
    found = definitions(source, function)
    return bool(found) and not written_in(found[-1])


def definitions(source: str, function: str) -> list[ast.FunctionDef]:
    """Returns each top-level definition of that function, in order."""
    return [n for n in parsed(source).body if isinstance(n, ast.FunctionDef) and n.name == function]


def written_in(function: ast.FunctionDef) -> list[ast.stmt]:
    """Returns the function's statements, but for a docstring, `pass` and the stub's raise."""
    return [
        node
        for node in function.body
        if not (isinstance(node, ast.Pass) or is_stubs_raise(node))
        if not (isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant))
    ]


def is_stubs_raise(node: ast.AST) -> bool:
    """Says whether the statement raises NotImplementedError."""
    error = getattr(node, "exc", None)
    return getattr(getattr(error, "func", error), "id", "") == "NotImplementedError"


@functools.lru_cache(32)
def parsed(source: str) -> ast.Module:
    """Returns student code as a tree, which is empty if it does not parse. None of it is run."""
    with (
        warnings.catch_warnings(),
        contextlib.suppress(SyntaxError, ValueError, RecursionError, MemoryError),
    ):
        warnings.simplefilter("ignore")
        return ast.parse(source)
    return ast.Module([], [])


def syntax_error(source: str, is_whole: bool = True) -> SyntaxError | None:
    """Returns why student code is not Python, if it is not. None of it is run.

    Only a whole file is held to rules such as that `return` must be in a function.
    """
    flags = 0 if is_whole else ast.PyCF_ONLY_AST
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            compile(source, "<student>", "exec", flags, dont_inherit=True)
        except SyntaxError as error:
            return error
        except (ValueError, RecursionError, MemoryError) as error:
            return SyntaxError(str(error))
    return None
