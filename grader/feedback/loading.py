"""Explains a module that does not load, or a function that cannot be called."""

import difflib
import re
import sys
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from ..intake.cell_labels import in_cell
from ..notices import Kind, Notice, to_marker, to_student
from ..sandbox.host.calls import Skipped
from ..sandbox.host.outcome import Frame, Outcome
from .findings import own_code, own_lines, what_happened
from .newer_python import NEW_F_STRING

GUARD = 'Move that code under `if __name__ == "__main__":`, which the grader does not run.'
PYTHON_2 = re.compile(r"Missing parentheses in call|<>|\b\d+L\b|except \w+, \w+:|\bprint [^(=]")
IMPORTS_NOTED = SKIPS_NOTED = 5
Fix = tuple[str, str]  # a mistake's name, and the advice for it


class Problem(NamedTuple):
    """The fields of a check's result that say why its function could not be called."""

    finding: str
    lines: list[str]
    mistake: str | None
    advice: str


def load_problem(module: str, outcome: Outcome, sources: Mapping[str, str]) -> Problem:
    """Explains a module that does not load."""
    lines = own_lines(outcome.frames, sources)
    mistake, advice = _load_fix(outcome, own_code(outcome.frames, sources))
    happened = what_happened(outcome)
    if outcome.frames:  # Python's own message can name a line too
        source = sources.get(outcome.frames[-1].file, "")
        happened = re.sub(
            r"(?<=line )\d{1,7}", lambda n: str(in_cell(source, int(n[0]))[1]), happened
        )
    return Problem(f"Loading {module}.py {happened}.", lines, mistake, advice)


def _load_fix(outcome: Outcome, code: list[str]) -> Fix:
    """Explains why a module did not load, given the student's lines that led there."""
    if outcome.error in ("IndentationError", "TabError"):
        return "indentation", "Indent each block by four spaces, and do not mix in tabs."
    if outcome.error == "SyntaxError":
        return _syntax_fix(outcome.detail, code[-1] if code else "")
    return _running_fix(outcome.error, outcome.detail, "\n".join(code))


def _syntax_fix(detail: str, line: str) -> Fix:
    """Explains a SyntaxError, given Python's message and the line that it is about."""
    if PYTHON_2.search(f"{detail} {line}"):
        return "python-2", "This is Python 2. Write print(...), != and `except E as e`, and no L."
    if re.search("invalid (non-printable )?character|null bytes", detail):
        return "syntax-error", "Text pasted from a page or PDF can hide odd characters. Retype it."
    if re.match("<{7}|={7}|>{7}", line):
        return "merge-markers", "This is a merge conflict. Keep one side, and delete the markers."
    if NEW_F_STRING.search(line) and sys.version_info < (3, 12):
        return (
            "newer-python",
            "Before Python 3.12, an f-string's braces cannot hold its own quotes or a backslash.",
        )
    return "syntax-error", "Look at that line and the one above for a missing : ) ] or quote."


def _running_fix(error: str, detail: str, code: str) -> Fix:
    """Explains an error that the module's top level raised, given the lines that led to it."""
    if fix := outdated_name(error, detail):
        return fix
    if error == "NotAllowed":
        return "import-not-allowed", "Remove that import, or hand in the file if it is your own."
    if error == "AskedForInput":
        return "input-at-import", GUARD
    if "argv" in code or "parse_args" in code:
        return "command-line-at-import", f"The grader passes no command line. {GUARD}"
    if "partially initialized" in detail:
        return "circular-import", "Two files import each other. Import only from earlier modules."
    if error in ("ImportError", "ModuleNotFoundError"):
        return "missing-import", "Check the spelling, and that the other file defines that name."
    if error == "NameError":
        return "undefined-name", "Define or import that name above the line that uses it."
    return "code-at-import", f"Everything outside a function runs when the file loads. {GUARD}"


def root_cause(skipped: Sequence[Skipped], failure: Outcome) -> Skipped | None:
    """Returns the statement that was left out first, if the failure is only for want of it."""
    if failure.error not in ("NameError", "ImportError", "AttributeError"):
        return None
    wanted = set(re.findall(r"'(\w+)'", failure.detail))
    for at, each in enumerate(skipped):
        if wanted & each.names:
            return root_cause(skipped[:at], each.outcome) or each
    return None


def skipped_problem(skipped: Skipped, sources: Mapping[str, str]) -> Problem:
    """Explains why a statement stopped its file from loading."""
    frames = [frame for frame in skipped.outcome.frames if frame.function == "<module>"]
    from_there = skipped.outcome.frames[skipped.outcome.frames.index(frames[-1]) :]
    outcome = replace(skipped.outcome, frames=from_there)
    return load_problem(skipped.file.removesuffix(".py"), outcome, sources)


def skipped_notices(skipped: Sequence[Skipped], sources: Mapping[str, str]) -> Iterator[Notice]:
    """Tells the student and a marker of each fault that a module was loaded in spite of."""
    causes = [each for at, each in enumerate(skipped) if not root_cause(skipped[:at], each.outcome)]
    for each in causes[:SKIPS_NOTED]:
        problem = skipped_problem(each, sources)
        where = "".join(f" See {line}" for line in problem.lines[:1])
        text = (
            f"{problem.finding} {problem.advice} The grader left that statement out, and ran the "
            f"rest as you wrote it.{where}"
        )
        yield to_student(Kind.DOES_NOT_LOAD, text, each.file)
        text = f"{each.file} does not load. It was graded without the statements at fault."
        yield to_marker(Kind.DOES_NOT_LOAD, text, each.file)


def import_notes(failed_imports: list[Any]) -> list[str]:
    """Returns a note for each import that the sandbox refused while the module still loaded."""
    return [
        f"{each[0]}, line {each[1]} imports {each[2]}, which is not the standard library or a file "
        "you handed in. Only the functions that use it are affected."
        for each in failed_imports[:IMPORTS_NOTED]
        if isinstance(each, list) and [type(part) for part in each] == [str, int, str]
    ]


def outdated_name(error: str, detail: str) -> Fix | None:
    """Explains an error that comes of using a name which Python no longer has."""
    if "'fractions'" in detail and "'gcd'" in detail:
        return "fractions-gcd", "fractions.gcd left Python in 3.9. Use math.gcd, or your own gcd."
    if error == "NameError" and re.search("'(xrange|raw_input|long|unicode)'", detail):
        return "python-2", "That name is Python 2. Python 3 has range, input, int and str."
    return None


def function_problem(
    module: str,
    function: str,
    signatures: Mapping[str, tuple[list[str], str]],
    defined: dict[str, Any],
    sources: Mapping[str, str],
) -> Problem:
    """Explains a function that the loaded module lacks."""
    wanted = f"def {function}({', '.join(signatures[function][0])})"
    finding = f"{module}.py has no function {function}."
    spare = {
        name.lower(): name
        for name, where in defined.items()
        if where and isinstance(name, str) and name not in signatures
    }
    same_parameters = [
        key for key, name in spare.items() if _parameters(defined[name]) == signatures[function][0]
    ]
    likely = difflib.get_close_matches(function, spare, n=1) or same_parameters
    if not likely:
        return Problem(finding, [], "missing-function", f"Put it back, unindented: `{wanted}`.")
    name = spare[likely[0]]
    lines = definition_line(module, defined[name], sources)
    return Problem(finding, lines, "renamed-function", f"Is {name} meant? It must be `{wanted}`.")


def parameter_problem(
    module: str,
    function: str,
    wanted: list[str],
    outcome: Outcome,
    where: Any,
    sources: Mapping[str, str],
) -> Problem | None:
    """Explains a failed call, if the function's parameter list is the cause."""
    actual = _parameters(where)[: len(wanted)]
    unbound = outcome.error == "TypeError" and not outcome.frames and "argument" in outcome.detail
    if not unbound and not (actual != wanted and sorted(actual) == sorted(wanted)):
        return None
    return Problem(
        f"{function} is called as {function}({', '.join(wanted)}), but its parameters differ.",
        definition_line(module, where, sources),
        "changed-parameters",
        "Keep the stub's parameters in their order. Extra ones go last and need a default value.",
    )


def definition_line(module: str, where: Any, sources: Mapping[str, str]) -> list[str]:
    """Returns the `def` line as a result shows it. `where` is what the worker said of the name."""
    match where:
        case [int(line), _]:
            return own_lines([Frame(f"{module}.py", line, "")], sources)
    return []


def _parameters(where: Any) -> list[str]:
    match where:
        case [_, [*names]]:
            return [name for name in names if isinstance(name, str)]
    return []
