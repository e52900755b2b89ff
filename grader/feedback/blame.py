"""Decides whether a failed call is really the fault of another function that it used."""

import contextlib
from collections.abc import Callable, Sequence
from typing import Any

from ..checks import plain
from ..exercise.folder import Exercise
from ..result import CheckResult
from ..sandbox.calls import BRIEF, Call, Session
from ..sandbox.process import Program
from ..sandbox.wire import encode

Verdicts = Callable[[str], list[CheckResult]]  # the results for a "module.function"


def culprit(
    call: Call, exercises: Sequence[Exercise], verdicts: Verdicts, hopeless: bool
) -> str | None:
    session = call.session
    arity = {
        f"{exercise.name}.{function}": len(parameters)
        for exercise in exercises
        for function, (parameters, _) in exercise.signatures.items()
    }
    del arity[f"{session.module}.{call.function}"]

    def faults(name: str) -> list[CheckResult]:
        return [check for check in verdicts(name) if check.status != "passed"]

    for frame in reversed(call.outcome.frames):
        name = f"{frame.file.removesuffix('.py')}.{frame.function}"
        if name in arity and any(_breaks_alike(call, fault) for fault in faults(name)):
            return name
    if hopeless:
        return None

    session.close()  # a cache would hide the calls
    seen = session.call(call.function, call.args, BRIEF, watch=arity).outcome.seen
    for name in dict.fromkeys(name for name, _, _ in seen):
        if name in arity and faults(name):
            answers = [(args, result) for each, args, result in seen if each == name]
            if _answered_wrongly(name, answers, exercises, session):
                return str(name)
    return None


def _breaks_alike(call: Call, fault: CheckResult) -> bool:
    """The call ended inside a function whose own checks end in the same way."""
    if call.error == "NotImplementedError":
        return fault.status in ("todo", "blocked")
    clue = "still running" if call.outcome.ending == "stalled" else call.error
    return bool(clue) and clue.replace("RecursionError", "recursed") in fault.finding


def _answered_wrongly(
    name: str, answers: list[tuple[Any, Any]], exercises: Sequence[Exercise], student: Session
) -> bool:
    module, _, function = name.partition(".")
    sources = {f"{each.name}.py": each.solution for each in exercises if each.solution}
    if f"{module}.py" not in sources:
        return True  # a kit has no model to ask, and the function does fail its own checks
    # The student's code chose these arguments, so even the model meets them in a sandbox.
    with contextlib.closing(Session(Program(sources), student.sandbox, module, "")) as model:
        for args, result in answers:
            right = model.call(function, tuple(args), BRIEF)
            if right.stalled:
                break
            if right.returned and encode(right.got) != encode(plain(result)):
                return True
    return False
