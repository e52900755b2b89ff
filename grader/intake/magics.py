"""Turns a cell into plain Python. IPython reads its own syntax, and lines keep their numbers."""

import ast
import difflib
import functools
import importlib
import re
import textwrap
from typing import Any, NamedTuple

from ..exercise.stubs import parsed
from .readings import without_magics

RUN_THEIR_CODE = ("time", "capture", "prun", "debug")  # as if the magic were not there
WRITE_A_FILE = ("writefile", "file")
MOST_NESTED = 3
# IPython reads a cell again for each command in it, so this bounds commands times characters.
MOST_WORK = 400_000


class Plain(NamedTuple):
    code: str  # that the cell runs
    file: str = ""  # that it writes instead,
    content: str = ""  # with this text
    appends: bool = False


@functools.lru_cache(256)
def as_plain(source: str, depth: int = 0) -> Plain:
    """Returns what running the cell does. Code that IPython cannot read comes back as it is."""
    if parsed(source).body and "get_ipython" not in source:
        return Plain(source)
    code = _transformed(source)
    for statement in parsed(code).body[:1]:
        if (call := _magic(statement, "run_cell_magic")) and depth < MOST_NESTED:
            return _from_cell_magic(call, statement.lineno, depth)
    return Plain(_with_timed_code_unwrapped(code))


def _transformed(source: str) -> str:
    if parsed(source).body:
        return source
    commands = len(re.findall(r"(?m)(?:^|=)[ \t]*[%!?,;/]|\?$", source))
    transformer = _transformer() if commands * len(source) <= MOST_WORK else None
    if not transformer:
        return _without_ipython(source)
    try:
        code = transformer.transform_cell(source)
    except Exception:  # its tokenizer has many ways to refuse what is not Python
        return source
    return _on_the_same_lines(source, code)


@functools.cache
def _transformer() -> Any:
    """Returns IPython's reader, or None in a student's terminal that has no IPython."""
    try:
        return importlib.import_module("IPython.core.inputtransformer2").TransformerManager()
    except ImportError:
        return None


def _without_ipython(source: str) -> str:
    """Reads the commonest commands, in the form that IPython gives them."""
    if found := re.match(r"(\s*?)%%(\w+) ?(.*)\n", source):
        body = source[found.end() :]
        return f"{found[1]}get_ipython().run_cell_magic({found[2]!r}, {found[3]!r}, {body!r})"
    return without_magics(textwrap.dedent(source))


def _on_the_same_lines(source: str, code: str) -> str:
    """Puts back, as blanks, the lines that IPython dropped or joined."""
    old, new = source.rstrip().split("\n"), code.rstrip().split("\n")
    if len(old) == len(new):
        return code
    matcher = difflib.SequenceMatcher(None, [*map(str.strip, old)], [*map(str.strip, new)])
    lines = [""] * (len(old) - len(source.strip().split("\n")))
    for _, start, _, first, last in matcher.get_opcodes():
        if first < last:
            lines += [""] * (start - len(lines)) + new[first:last]
    return "\n".join(lines)


def _magic(node: ast.AST, method: str) -> list[str] | None:
    """Returns the arguments, if the node is IPython's call of a line magic or a cell magic."""
    match getattr(node, "value", None):
        case ast.Call(ast.Attribute(ast.Call(ast.Name("get_ipython")), attr), args):
            texts = [getattr(each, "value", None) for each in args]
            wanted = 3 if attr == "run_cell_magic" else 2
            if attr == method and [type(text) for text in texts] == [str] * wanted:
                return [str(text) for text in texts]
    return None


def _from_cell_magic(call: list[str], line: int, depth: int) -> Plain:
    name, options, body = call
    words = options.split()
    if name in WRITE_A_FILE and words:
        appends = bool({"-a", "--append"}.intersection(words))
        return Plain("", words[-1].strip("'\""), body, appends)
    if name in RUN_THEIR_CODE:
        inner = as_plain(body, depth + 1)
        return inner._replace(code="\n" * line + inner.code)
    return Plain("")  # such as %%timeit or %%script, after which nothing is defined


def _with_timed_code_unwrapped(code: str) -> str:
    """Returns the code with `%time x = f()` as `x = f()`, and `%run a.py` as an import."""
    lines = code.split("\n")
    for node in ast.walk(parsed(code)):
        call = _magic(node, "run_line_magic") if isinstance(node, ast.Expr | ast.Assign) else None
        if not (call and isinstance(node, ast.Expr | ast.Assign) and (inner := _inner(*call))):
            continue
        before = lines[node.lineno - 1].encode()[: node.value.col_offset].decode(errors="ignore")
        if node.lineno == node.end_lineno and parsed((before + inner).strip()).body:
            lines[node.lineno - 1] = before + inner
    return "\n".join(lines)


def _inner(name: str, rest: str) -> str:
    """Returns the Python that a line magic runs in the notebook's own scope, if any."""
    if name == "run" and (file := re.search(r"(\w+)(\.py|\.ipynb)?\s*$", rest)):
        return f"from {file[1]} import *"
    return rest.strip() if name in RUN_THEIR_CODE else ""
