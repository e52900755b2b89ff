"""Small edits that make a file that is not Python into one that is, such as a missing colon."""

import re
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from ..exercise.stubs import syntax_error
from ..scoring.salvage import without_unreadable_part

MOST_ROUNDS = 12
LONGEST_FILE = 40_000  # characters; each edit that is tried has the whole file parsed
PASTED = str.maketrans("“”‘’−–\u00a0", "\"\"''-- ", "\u200b")
# What was typed, and what was meant.
RESPELLINGS = (
    (r"\belse\s+if\b|\belseif\b", "elif"),
    (r"(?<![<>=!:])=(?![=<>])", "=="),
    ("=<", "<="),
    ("=>", ">="),
    ("<>", "!="),
    ("&&", " and "),
    (r"\|\|", " or "),
    (r"\+\+$", " += 1"),
    (r"\bprint\s+([^(].*)", r"print(\1)"),
    (r"(\d)([A-Za-z(])", r"\1 * \2"),
    (r"[;.,]?$", ":"),
    (r":?$", r")\g<0>"),
    (r":?$", r"]\g<0>"),
    (r"[)\]](:?)$", r"\1"),
    (r":$", ""),
)


class SyntaxEdit(NamedTuple):
    file: str
    line: int
    before: str
    after: str


def mended(sources: Mapping[str, str]) -> tuple[dict[str, str], list[SyntaxEdit]]:
    """Returns the files with their syntax mended, and without what no small edit mends."""
    files, edits = dict(sources), []
    for file, source in sources.items():
        for _ in range(MOST_ROUNDS if len(source) < LONGEST_FILE else 0):
            if not (error := syntax_error(files[file])):
                break
            if edit := _first_that_helps(file, files[file], error.lineno or 1):
                files[file] = _with_line(files[file], edit.line, edit.after)
                edits.append(edit)
            else:
                files[file], _ = without_unreadable_part(files[file])
    return files, edits


def _first_that_helps(file: str, source: str, line: int) -> SyntaxEdit | None:
    """Returns an edit that leaves no error, or else the one whose next error comes last."""
    best, furthest = None, line
    for edit in _edits(file, source.split("\n"), line):
        error = syntax_error(_with_line(source, edit.line, edit.after))
        if not error:
            return edit
        if (error.lineno or 0) > furthest:
            best, furthest = edit, error.lineno or 0
    return best


def _edits(file: str, lines: list[str], line: int) -> Iterator[SyntaxEdit]:
    """Yields edits of the line that Python blames, and of the line of code above it."""
    numbers = [n for n, text in enumerate(lines[:line], 1) if text.partition("#")[0].strip()]
    for at in range(len(numbers) - 1, max(len(numbers) - 3, -1), -1):
        text = lines[numbers[at] - 1]
        above = lines[numbers[at - 1] - 1] if at else ""
        for other in _other_spellings(text.partition("#")[0].rstrip(), above):
            yield SyntaxEdit(file, numbers[at], text, other)


def _other_spellings(code: str, above: str) -> Iterator[str]:
    yield code.translate(PASTED)
    for typed, meant in RESPELLINGS:
        yield re.sub(typed, meant, code, count=1)
    yield code.expandtabs(4)
    own, indent = len(code) - len(code.lstrip()), above[: len(above) - len(above.lstrip())]
    indents = [indent[: max(0, len(indent) - less)] for less in (0, 4, 8, 12)] + [f"{indent}    "]
    for other in sorted(indents, key=lambda each: abs(len(each) - own)):
        yield other + code.lstrip()


def _with_line(source: str, number: int, text: str) -> str:
    lines = source.split("\n")
    lines[number - 1] = text
    return "\n".join(lines)
