"""Names the mistake behind a failing function, but only where what is said has been seen."""

import ast
import contextlib
import inspect
from collections.abc import Callable
from typing import Any, NamedTuple

from ..exercise.stubs import parsed
from ..sandbox.host.calls import BRIEF, Call
from ..scoring.check_runner import CheckRunner
from ..scoring.scorer import Scored
from .general_mistakes import FORMS, OF_ONE_CALL
from .loading import outdated_name

REMEMBERS = (
    "The same call gives another answer when it comes first. Is a list or other value kept "
    "between calls, in a default argument or a global?"
)


class Diagnosis(NamedTuple):
    mistake: str
    advice: str
    calls: list[Call]  # the failing calls that it is true of
    is_from_outputs: bool = False  # an exercise's rule, which a confirmed edit may know better than


def diagnose(scored: Scored, runner: CheckRunner) -> Diagnosis | None:
    """A function gets one name at most. Where two faults show at once it usually gets none."""
    misses = sorted(scored.run.misses, key=lambda miss: miss.call.size)
    ordinary = [miss for miss in misses if not miss.edge and not miss.check.terms.is_method]
    by_method = [miss.call for miss in misses if not miss.edge and miss.check.terms.is_method]
    # Large inputs say little while ordinary ones go wrong, and edges matter less than the method.
    calls = [miss.call for miss in misses if miss.call not in by_method]
    calls = by_method[:1] if by_method and not ordinary else calls
    if fix := outdated_name(calls[0].error, calls[0].outcome.detail):
        return Diagnosis(*fix, [call for call in calls if call.error == calls[0].error])
    if scored.mark.band == "form" and not scored.mark.lent:
        name, example = scored.mark.correction, ordinary[0].call if ordinary else by_method[0]
        if name == "wrong-order" and runner.returns_tuple and len(example.got) == 2:
            name = "pair-the-wrong-way-round"
        return Diagnosis(name, FORMS[name], [example, *(miss.call for miss in ordinary)])
    smallest = {miss.check.id: miss.call for miss in reversed(misses)}
    for rule in OF_ONE_CALL:
        if shown := [call for call in calls[:3] if _holds(rule, call, runner)]:
            shown += [call for call in smallest.values() if _holds(rule, call, runner)]
            return Diagnosis(*_described(rule), shown)
    if _remembers(calls[0]):
        return Diagnosis("remembers-earlier-calls", REMEMBERS, calls[:1])
    for part in ("mistakes", "symptoms"):
        for rule in vars(scored.exercise.module(part)).values():
            if runner.function in getattr(rule, "functions", ()):
                if all(_holds(rule, call, *call.args) for call in calls):
                    return Diagnosis(*_described(rule), calls, is_from_outputs=True)
    return None


def _remembers(call: Call) -> bool:
    """The source suggests it, and a fresh worker confirms it."""
    tree = parsed(call.caller.program.sources[f"{call.caller.module}.py"])
    defaults = [each for node in ast.walk(tree) for each in getattr(node, "defaults", ())]
    is_kept = any(not isinstance(each, ast.Constant) for each in defaults)
    if not call.returned or not (
        is_kept or any(isinstance(node, ast.Assign) for node in tree.body)
    ):
        return False
    if "random" in ast.dump(tree):
        return False
    call.caller.close()
    fresh = call.caller.call(call.function, call.args, BRIEF)
    return fresh.returned and fresh.got != call.got and "Opaque" not in repr(fresh.got)


def _holds(rule: Callable[..., object], call: Call, *extra: Any) -> bool:
    # Rules are written for the shapes they expect; any other shape is simply not their case.
    with contextlib.suppress(TypeError, ValueError, LookupError, ArithmeticError, AttributeError):
        return bool(rule(call, *extra))
    return False


def _described(rule: Callable[..., object]) -> tuple[str, str]:
    return rule.__name__.replace("_", "-"), " ".join((inspect.getdoc(rule) or "").split())
