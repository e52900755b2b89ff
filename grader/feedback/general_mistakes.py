"""Mistakes that look the same in every function. Each rule's docstring is what a student reads."""

import ast
import re
from collections import Counter
from typing import Any

from ..exercise.stubs import definitions
from ..repair.steps import record
from ..sandbox.host.calls import Call
from ..scoring.check_runner import CheckRunner
from ..values import integers_in

NUMBERS_SOUGHT = 5  # of the right answer, in what a call printed
# For a function that a rerun has shown to be right once the form of its results is corrected.
FORMS = {
    "wrong-failure-value": "There is nothing to find here. How does the contract say so?",
    "not-a-list": "The values are right, but they do not come as a list. How do you make one?",
    "wrong-order": "The values are right, but not their order. Which order is asked for?",
    "pair-the-wrong-way-round": "Both values are right, in the other order. Which comes first?",
    "duplicates-kept": "The right values are there, with repeats. How can you keep each only once?",
    "more-than-was-asked": "The result holds more than the answer. Which one value is wanted?",
    "counts-instead-of-repeats": "These are values with counts. How should a repeat be given?",
    "text-result": "The digits are right, but they come as text. Which type is wanted?",
    "float-result": "The values are right, but they come as floats. Which operation makes them?",
}


def _contains(value: Any, kind: type) -> bool:
    if isinstance(value, list | frozenset):
        return any(_contains(item, kind) for item in value)
    return isinstance(value, kind)


def library_shortcut(call: Call, runner: CheckRunner) -> bool:
    """Writing this one yourself is the exercise. How does the handout compute it?"""
    return call.error == "Forbidden"


def import_not_allowed(call: Call, runner: CheckRunner) -> bool:
    """That package is not there when your work is graded. Which part of it do you need, and can
    you write that?"""
    return call.error == "NotAllowed"


def asks_for_input(call: Call, runner: CheckRunner) -> bool:
    """Everything the function needs arrives in its parameters. Which one holds this value?"""
    return call.error == "AskedForInput"


def float_result(call: Call, runner: CheckRunner) -> bool:
    """A float came back. Which operation made it, and what does the same job in whole numbers?"""
    return _contains(call.got, float) and float not in runner.declared


def boolean_result(call: Call, runner: CheckRunner) -> bool:
    """A yes or no came back. What exactly does the contract ask for in this case?"""
    return _contains(call.got, bool) and bool not in runner.declared


def prints_instead_of_returning(call: Call, runner: CheckRunner) -> bool:
    """The answer's numbers were printed, but the caller got None. Which statement hands a value
    back?"""
    wanted = integers_in(call.expected)[:NUMBERS_SOUGHT]
    printed = re.findall(r"-?\d+", call.outcome.printed)
    were_all_printed = Counter(map(str, wanted)) <= Counter(printed)
    return bool(wanted) and were_all_printed and missing_return(call, runner)


def missing_return(call: Call, runner: CheckRunner) -> bool:
    """This call left the function without returning a value, so the caller got None. Does each
    path through the function end in a return?"""
    if not call.returned or call.got is not None:
        return False
    steps = record(call)
    own = [step for step in steps if step.frame == steps[0].frame]
    if len(own) < 2 or own[-1].line or own[0].function != call.function:
        return False
    source, last_line = call.caller.program.sources[own[0].file], own[-2].line
    return not runner.has_answered and not _returns_a_value(source, call.function, last_line)


def _returns_a_value(source: str, function: str, line: int) -> bool:
    """Says whether that line of the function is part of a `return` that has a value."""
    found = definitions(source, function)
    if not found:
        return False
    returns = (node for node in ast.walk(found[-1]) if isinstance(node, ast.Return) and node.value)
    return any(node.lineno <= line <= (node.end_lineno or 0) for node in returns)


def undefined_name(call: Call, runner: CheckRunner) -> bool:
    """That line uses a name that has no value yet. Is it misspelt, not imported, or set only
    on another branch?"""
    return call.error in ("NameError", "UnboundLocalError")


def float_overflow(call: Call, runner: CheckRunner) -> bool:
    """A number was too large for a float. Python's integers have no limit: which operation on
    that line leaves them?"""
    return call.error == "OverflowError" and "float" in call.outcome.detail


def float_in_integer_arithmetic(call: Call, runner: CheckRunner) -> bool:
    """A float reached a place that needs an integer. Which operation made it?"""
    said = (
        r"'float' object cannot be interpreted|indices must be .*float|by non-int of type 'float'"
    )
    return call.error == "TypeError" and bool(re.search(said, call.outcome.detail))


# Each speaks only of the call that it holds for, so one such call is enough.
OF_ONE_CALL = (
    library_shortcut,
    import_not_allowed,
    asks_for_input,
    float_result,
    boolean_result,
    prints_instead_of_returning,
    missing_return,
    undefined_name,
    float_overflow,
    float_in_integer_arithmetic,
)
