"""Names the mistake behind a failed check, from what came back and on which inputs."""

import contextlib
import inspect
from collections.abc import Callable
from typing import Any, NamedTuple

from ..exercise.folder import Exercise
from ..sandbox.calls import Call
from . import general_mistakes
from .evidence import Evidence
from .loading import outdated_name

AGREEMENT = 0.75  # the share of a check's misses that a symptom must explain


class Diagnosis(NamedTuple):
    call: Call  # the smallest that shows it
    mistake: str | None = None
    advice: str = ""


def diagnose(exercise: Exercise, seen: Evidence, misses: list[Call]) -> Diagnosis:
    """A function gets one name at most: a second would usually be the same fault, misread."""
    misses = sorted(misses, key=lambda call: call.size)
    if fix := outdated_name(misses[0].error, misses[0].outcome.detail):
        return Diagnosis(misses[0], *fix)
    specific = [
        rule
        for part in ("mistakes", "symptoms")
        for rule in vars(exercise.module(part)).values()
        if seen.runner.function in getattr(rule, "functions", ())
    ]
    if seen.runner.hopeless or misses[0].outcome.ending in ("died", "oversize", "garbled", "slept"):
        specific = []
    for rule in (*general_mistakes.FIRST, *specific, *general_mistakes.LAST):
        if seen.mistake not in (None, _described(rule)[0]):
            continue
        extra = (lambda call: call.args) if rule in specific else (lambda call: (seen,))
        explained, allowance = [], int(len(misses) * (1 - AGREEMENT))
        for call in misses:
            if _holds(rule, call, extra(call)):
                explained.append(call)
            elif (allowance := allowance - 1) < 0:
                break
        else:
            return Diagnosis(explained[0], *_described(rule))
    return Diagnosis(misses[0])


def diagnose_memory_of_calls(misses: list[Call]) -> Diagnosis | None:
    """Does the same call give one answer in a fresh worker and another the second time?"""
    call = misses[0]
    if not call.returned or call.too_much_memory:
        return None
    answers = []
    call.caller.close()
    for _ in range(2):
        call.caller.reseed(call.caller.seed)
        answers.append(call.caller.call(call.function, call.args, call.outcome.seconds))
    first, second = answers
    drifted = isinstance(first.got, list) and first.got != second.got
    differs = first.got != call.got and first.got == call.expected
    if first.returned and (differs or drifted) and not general_mistakes.holds_opaque(first.got):
        return Diagnosis(call, *_described(general_mistakes.remembers_earlier_calls))
    return None


def _holds(rule: Callable[..., object], call: Call, extra: tuple[Any, ...]) -> bool:
    # Rules are written for the shapes they expect; any other shape is simply not their case.
    with contextlib.suppress(TypeError, ValueError, LookupError, ArithmeticError):
        return bool(rule(call, *extra))
    return False


def _described(rule: Callable[..., object]) -> tuple[str, str]:
    return rule.__name__.replace("_", "-"), " ".join((inspect.getdoc(rule) or "").split())
