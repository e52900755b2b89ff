"""Code that needs a later Python than the one that grades it."""

import ast
import builtins
import re
import sys
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from ..exercise.stubs import parsed
from ..notices import dispensable

Version = tuple[int, int]
OLDEST = "3.10"
NEEDS = re.compile(r"L(\d+)[^:]*: (.+?) requires? .*\b3\.(\d+)$")
# The same quotes again, or a backslash, inside the braces of an f-string.
NEW_F_STRING = re.compile(
    r"""\b[rR]?[fF][rR]?(["'])(?!\1)(?:(?!\1)[^{\n]|\{[^{}"'\\\n]*\})*\{[^{}\n]*?(\1|\\)"""
)


class Need(NamedTuple):
    """Something on a line that needs Python 3.`minor`."""

    line: int
    what: str
    minor: int


def version_of(text: str) -> Version:
    """Returns (3, 10) for "3.10" or "3.10.4"."""
    major, minor = text.split(".")[:2]
    return int(major), int(minor)


def too_new(sources: Mapping[str, str], python: str) -> Iterator[tuple[str, str]]:
    """Yields each file that this version of Python cannot run, and a sentence that says why."""
    for file, source in sources.items():
        if needs := _needs(source, version_of(python)):
            line, what, minor = min(needs)
            text = (
                f"{file}, line {line}: {what} needs Python 3.{minor}, but your work "
                f"is graded on Python {python}. Write it another way."
            )
            yield file, text


def _needs(source: str, python: Version) -> list[Need]:
    """Returns whatever in the source needs a later version than `python`."""
    tree = parsed(source)
    if not tree.body:  # perhaps this interpreter is too old for it as well
        return _new_f_strings(source) if python < (3, 12) else []
    try:
        ast.parse(source, feature_version=python)
    except SyntaxError as error:
        minor = re.search(r"3\.(\d+)", error.msg)
        return [Need(error.lineno or 1, "that syntax", int(minor[1]) if minor else python[1] + 1)]
    guarded = _guarded_lines(tree)
    needs = _library_needs(source)
    if sys.version_info >= (3, 14):  # an earlier Python shows this fault itself, as a NameError
        needs += undefined_annotations(tree)
    return [need for need in needs if need.minor > python[1] and need.line not in guarded]


def undefined_annotations(tree: ast.Module) -> list[Need]:
    """Returns the names in signatures that nothing defines. Python 3.14 never looks them up."""
    nodes = list(ast.walk(tree))
    defined = {*dir(builtins), *(getattr(node, "name", "") for node in nodes)}
    defined |= {n.id for n in nodes if isinstance(n, ast.Name) and isinstance(n.ctx, ast.Store)}
    defined |= {n.asname or n.name.partition(".")[0] for n in nodes if isinstance(n, ast.alias)}
    if defined & {"*", "annotations"}:
        return []
    written = [node.annotation for node in nodes if isinstance(node, ast.arg)]
    written += [node.returns for node in nodes if isinstance(node, ast.FunctionDef)]
    names = (node for each in filter(None, written) for node in ast.walk(each))
    return [
        Need(name.lineno, f"an annotation with the undefined name {name.id}", 14)
        for name in names
        if isinstance(name, ast.Name) and name.id not in defined
    ]


def _new_f_strings(source: str) -> list[Need]:
    lines = enumerate(source.split("\n"), 1)
    return [Need(at, "that f-string", 12) for at, line in lines if NEW_F_STRING.search(line)]


def _guarded_lines(tree: ast.Module) -> set[int]:
    """Returns the lines under a `try`, or under an `if` that asks what this Python has."""
    return {
        line
        for node in ast.walk(tree)
        if isinstance(node, ast.Try) or (isinstance(node, ast.If) and _asks_python(node.test))
        for line in range(node.lineno, (node.end_lineno or 0) + 1)
    }


def _library_needs(source: str) -> list[Need]:
    matches = map(NEEDS.match, _report(source))
    return [Need(int(found[1]), found[2], int(found[3])) for found in matches if found]


def _asks_python(test: ast.expr) -> bool:
    return bool(re.search("hasattr|version_info", ast.unparse(test)))


def _report(source: str) -> list[str]:
    """Returns the lines of vermin's report on the source."""
    import vermin

    config = vermin.Config()
    config.set_verbose(3)
    with dispensable("finding out which Python the code needs"):
        visitor = vermin.visit(source, config)
        visitor.minimum_versions()
        return list(visitor.output_text().splitlines())
    return []
