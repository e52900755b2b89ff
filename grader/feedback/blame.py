"""Decides whether a failed call is really the fault of another function that it used."""

import contextlib
from typing import Any

from ..sandbox.calls import BRIEF, Call, Caller
from ..sandbox.process import Program
from ..sandbox.wire import encode
from ..scoring.scorer import Scored, Scorer
from ..values import plain


def culprit(call: Call, scorer: Scorer, hopeless: bool) -> str | None:
    caller = call.caller
    arity = {
        f"{exercise.name}.{function}": len(parameters)
        for exercise in scorer.exercises.values()
        for function, (parameters, _) in exercise.signatures.items()
    }
    del arity[f"{caller.module}.{call.function}"]
    for frame in reversed(call.outcome.frames):
        name = f"{frame.file.removesuffix('.py')}.{frame.function}"
        if name in arity and _breaks_alike(call, scorer.scored(name)):
            return name
    if hopeless:
        return None

    caller.close()  # a cache would hide the calls
    seen = caller.call(call.function, call.args, BRIEF, watch=arity).outcome.seen
    for name in dict.fromkeys(name for name, _, _ in seen):
        if name in arity and scorer.scored(name).mark.share < 1:
            answers = [(args, result) for each, args, result in seen if each == name]
            if _answered_wrongly(name, answers, scorer):
                return str(name)
    return None


def _breaks_alike(call: Call, other: Scored) -> bool:
    """The call ended inside a function whose own checks end alike, and not in a circle."""
    theirs = [miss.call for miss in other.run.misses]
    if any(frame.function == call.function for each in theirs for frame in each.outcome.frames):
        return False
    ending = call.outcome.ending, call.error
    return any((each.outcome.ending, each.error) == ending for each in theirs)


def _answered_wrongly(name: str, answers: list[tuple[Any, Any]], scorer: Scorer) -> bool:
    module, _, function = name.partition(".")
    sources = {f"{each.name}.py": each.solution for each in scorer.exercises.values()}
    if not sources[f"{module}.py"]:
        return True  # a kit has no model to ask, and the function does fail its own checks
    # The student's code chose these arguments, so even the model meets them in a sandbox.
    with contextlib.closing(Caller(Program(sources), scorer.sandbox, module, "")) as model:
        for args, result in answers:
            right = model.call(function, tuple(args), BRIEF)
            if right.stalled:
                break
            if right.returned and encode(right.got) != encode(plain(result)):
                return True
    return False
