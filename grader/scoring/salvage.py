"""Loads a module that does not load, by leaving out the top-level statements that stop it.

Lines keep their numbers. The functions that do not need those statements are graded as written.
"""

import ast
import re
from collections.abc import Iterator

from ..exercise.stubs import parsed, syntax_error
from ..intake.names import names_set_by
from ..sandbox.host.calls import Caller, Skipped
from ..sandbox.host.outcome import Outcome

MOST_SKIPPED, MOST_HANGS = 20, 2
MOST_JOINED = 40  # lines at the margin, such as a long string's, that may be one statement
STARTS_A_STATEMENT = re.compile(r"(?!(else|elif|except|finally)\b)[^\s#)\]}]")
DEFINES = re.compile(r"(?m)^(?:(?:def|class)\s+(\w+)|(\w+)\s*=[^=])")


def salvaged(first: Caller) -> Caller:
    """Returns a caller that loads, with what it left out in `skipped`. Failing that, `first`."""
    caller, skipped = first, list[Skipped]()
    while caller.loaded.ending != "returned":
        caller.close()
        hangs = sum(each.outcome.ending != "raised" for each in skipped)
        sources = dict(caller.program.sources)
        if len(skipped) == MOST_SKIPPED or hangs == MOST_HANGS:
            return first
        if not (left_out := _leave_out(caller.loaded, sources)):
            return first
        skipped.append(left_out)
        caller = caller.with_sources(sources)
    caller.skipped = skipped
    return caller


def _leave_out(outcome: Outcome, sources: dict[str, str]) -> Skipped | None:
    """Takes the statement at which loading stopped out of the sources."""
    at_top = [frame for frame in outcome.frames if frame.function == "<module>"]
    if not at_top or at_top[-1].file not in sources:
        return None
    file, line, _ = at_top[-1]
    source = sources[file]
    if parsed(source).body:
        sources[file], names = _without_statement(source, line, outcome.detail)
    else:
        sources[file], names = without_unreadable_part(source)
    return Skipped(file, frozenset(names), outcome) if sources[file] != source else None


def _without_statement(source: str, line: int, detail: str) -> tuple[str, set[str]]:
    """Returns the source without the statements on that line, and the names that they set."""
    lines, names = source.split("\n"), set[str]()
    for statement in parsed(source).body:
        first = min(each.lineno for each in (statement, *getattr(statement, "decorator_list", ())))
        last = statement.end_lineno or first
        if first <= line <= last:
            rest, lost = _rest_of_import(statement, detail)
            names |= lost
            lines[first - 1 : last] = [rest, *[""] * (last - first)]
    return "\n".join(lines), names


def _rest_of_import(statement: ast.stmt, detail: str) -> tuple[str, set[str]]:
    """Returns what can stay of the statement, and the names that are lost with the remainder."""
    missing = re.match(r"cannot import name '(\w+)'", detail)
    if missing and isinstance(statement, ast.ImportFrom):
        kept = [alias for alias in statement.names if alias.name != missing[1]]
        if 0 < len(kept) < len(statement.names):
            rest = ast.ImportFrom(statement.module, kept, statement.level)
            return ast.unparse(rest), names_set_by(statement) - names_set_by(rest)
    names = names_set_by(statement)
    is_definition = isinstance(statement, ast.FunctionDef | ast.ImportFrom)
    return _forgetting(names) if is_definition else "", names


def without_unreadable_part(source: str) -> tuple[str, set[str]]:
    """Returns the source without its first part that is not Python, and the names in that part."""
    lines = source.split("\n")
    for start, end in _unreadable_parts(lines):
        found = DEFINES.findall("\n".join(lines[start:end]))
        functions = {function for function, _ in found if function.isidentifier()}
        lines[start:end] = [_forgetting(functions), *[""] * (end - start - 1)]
        return "\n".join(lines), {function or variable for function, variable in found}
    return source, set()


def _unreadable_parts(lines: list[str]) -> Iterator[tuple[int, int]]:
    """Yields the first and the next line of each part from which no statement can be read."""
    starts = sorted({0, *(at for at, line in enumerate(lines) if STARTS_A_STATEMENT.match(line))})
    bounds, at = [*starts, len(lines)], 0
    while at < len(starts):
        ends = range(at + 1, min(at + MOST_JOINED, len(starts)) + 1)
        texts = ((end, "\n".join(lines[bounds[at] : bounds[end]])) for end in ends)
        end = next((end for end, text in texts if not syntax_error(text, is_whole=False)), None)
        if end is None:
            yield bounds[at], bounds[at + 1]
        at = end or at + 1


def _forgetting(functions: set[str]) -> str:
    """Returns a line that undoes an earlier definition, which the student meant to replace."""
    return "; ".join(f"globals().pop({name!r}, None)" for name in sorted(functions))
