"""Written code that the stub's own `raise NotImplementedError` gets in the way of."""

import ast

from ..exercise.stubs import definitions, is_stubs_raise, parsed, written_in
from ..sandbox.host.calls import Call
from .pointer import Location, look_at


def in_the_way(call: Call) -> Location | None:
    """None for a stub that is only a stub. The call has shown that the raise is what runs."""
    if call.error != "NotImplementedError" or not call.outcome.frames:
        return None
    file, line, name = call.outcome.frames[-1]
    source = call.caller.program.sources.get(file, "")
    found = definitions(source, name)
    raises = [node for node in ast.walk(parsed(source)) if is_stubs_raise(node)]
    if not found or line not in [getattr(node, "lineno", 0) for node in raises]:
        return None

    def at(line: int, mistake: str, advice: str) -> Location:
        return Location(
            file, line, look_at(file, line, source.split("\n")[line - 1]), mistake, advice
        )

    written = written_in(found[-1])
    if earlier := [each for each in found[:-1] if written_in(each) and not written]:
        advice = f"{name} is defined twice. Python keeps the last definition, and this one is the "
        advice += f"stub, so your code at {file}, line {earlier[-1].lineno} is never used. "
        advice += "Delete the stub."
        return at(found[-1].lineno, "defined-twice", advice)
    is_outermost = line in [node.lineno for node in found[-1].body]
    if is_outermost and any(node.lineno > line for node in written):
        advice = "The code under this raise is never reached. Delete the raise."
        return at(line, "code-below-the-raise", advice)
    if written:
        advice = "This call gets as far as the stub's raise. What should happen in that case?"
        return at(line, "leftover-raise", advice)
    return None


def defined_twice(file: str, source: str, function: str) -> str:
    """A note, where a failing function has more than one written definition."""
    lines = [each.lineno for each in definitions(source, function) if written_in(each)]
    if len(lines) < 2:
        return ""
    first, second = (f"{file}, line {line}" for line in lines[-2:])
    return f"{function} is defined at {first} and again at {second}. Python keeps the last."
