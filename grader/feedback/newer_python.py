"""Code that needs a later Python than the one that grades it."""

import ast
import re
from collections.abc import Iterator, Mapping

from ..exercise.stubs import parsed
from ..notices import dispensable

Version = tuple[int, int]
OLDEST = "3.10"
NEEDS = re.compile(r"L(\d+)[^:]*: (.+?) requires? .*\b3\.(\d+)$")
# The same quotes again, or a backslash, inside the braces of an f-string.
NEW_F_STRING = re.compile(
    r"""\b[rR]?[fF][rR]?(["'])(?!\1)(?:(?!\1)[^{\n]|\{[^{}"'\\\n]*\})*\{[^{}\n]*?(\1|\\)"""
)


def version_of(text: str) -> Version:
    major, minor = text.split(".")[:2]
    return int(major), int(minor)


def too_new(sources: Mapping[str, str], python: str) -> Iterator[tuple[str, str]]:
    """Each file that it cannot run, and a sentence that says why."""
    for file, source in sources.items():
        for line, what, minor in sorted(_needs(source, version_of(python)))[:1]:
            yield (
                file,
                (
                    f"{file}, line {line}: {what} needs Python 3.{minor}, but your work "
                    f"is graded on Python {python}. Write it another way."
                ),
            )


def _needs(source: str, python: Version) -> list[tuple[int, str, int]]:
    if not (tree := parsed(source)).body:  # perhaps this interpreter is too old for it as well
        lines = enumerate(source.split("\n"), 1)
        found = [(at, "that f-string", 12) for at, line in lines if NEW_F_STRING.search(line)]
        return found * (python < (3, 12))
    try:
        ast.parse(source, feature_version=python)
    except SyntaxError as error:
        minor = re.search(r"3\.(\d+)", error.msg)
        return [(error.lineno or 1, "that syntax", int(minor[1]) if minor else python[1] + 1)]
    guarded = {
        line
        for node in ast.walk(tree)
        if isinstance(node, ast.Try) or (isinstance(node, ast.If) and _asks_python(node.test))
        for line in range(node.lineno, (node.end_lineno or 0) + 1)
    }
    needs = ((int(m[1]), m[2], int(m[3])) for m in map(NEEDS.match, _report(source)) if m)
    return [each for each in needs if each[2] > python[1] and each[0] not in guarded]


def _asks_python(test: ast.expr) -> bool:
    return bool(re.search("hasattr|version_info", ast.unparse(test)))


def _report(source: str) -> list[str]:
    import vermin

    config = vermin.Config()
    config.set_verbose(3)
    with dispensable("finding out which Python the code needs"):
        visitor = vermin.visit(source, config)
        visitor.minimum_versions()
        return list(visitor.output_text().splitlines())
    return []
