"""Written code that the stub's own `raise NotImplementedError` gets in the way of."""

import ast

from ..exercise.stubs import definitions, is_stubs_raise, parsed, written_in
from ..sandbox.host.calls import Call
from .pointer import Location, quote


def in_the_way(call: Call) -> Location | None:
    """Returns the stub's raise, if the call ended on it although the function has written code."""
    if call.error != "NotImplementedError" or not call.outcome.frames:
        return None
    file, line, name = call.outcome.frames[-1]
    source = call.caller.program.sources.get(file, "")
    found = definitions(source, name)
    if not found or not _has_stubs_raise(source, line):
        return None

    def at(line: int, mistake: str, advice: str) -> Location:
        quoted = quote(file, line, source.split("\n")[line - 1])
        return Location(file, line, [quoted], mistake=mistake, advice=advice)

    if written_in(found[-1]):
        return at(line, *_raise_among_code(found[-1], line))
    if earlier := [each for each in found[:-1] if written_in(each)]:
        advice = f"{name} is defined twice. Python keeps the last definition, and this one is the "
        advice += f"stub, so your code at {file}, line {earlier[-1].lineno} is never used. "
        advice += "Delete the stub."
        return at(found[-1].lineno, "defined-twice", advice)
    return None


def _has_stubs_raise(source: str, line: int) -> bool:
    raises = (node for node in ast.walk(parsed(source)) if is_stubs_raise(node))
    return any(getattr(node, "lineno", 0) == line for node in raises)


def _raise_among_code(function: ast.FunctionDef, line: int) -> tuple[str, str]:
    """Returns the mistake and the advice for a raise on that line of a written function."""
    is_outermost = any(node.lineno == line for node in function.body)
    if is_outermost and any(node.lineno > line for node in written_in(function)):
        advice = "The code under this raise is never reached. Delete the raise."
        return "code-below-the-raise", advice
    advice = "This call gets as far as the stub's raise. What should happen in that case?"
    return "leftover-raise", advice


def defined_twice(file: str, source: str, function: str) -> str:
    """Returns a note if the function has more than one written definition, and otherwise ""."""
    lines = [each.lineno for each in definitions(source, function) if written_in(each)]
    if len(lines) < 2:
        return ""
    first, second = (f"{file}, line {line}" for line in lines[-2:])
    return f"{function} is defined at {first} and again at {second}. Python keeps the last."
