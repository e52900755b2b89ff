"""Mistakes that look the same in every function."""

from typing import Any

from ..sandbox.calls import Call
from ..values import Opaque, integers_in
from .evidence import Evidence


def _holds(value: Any, kind: type) -> bool:
    if isinstance(value, list | frozenset):
        return any(_holds(item, kind) for item in value)
    return isinstance(value, kind)


def holds_opaque(value: Any) -> bool:
    return _holds(value, Opaque)


def remembers_earlier_calls() -> None:
    """The answer depends on the calls made before it. Is a list or other value kept between
    calls, in a default argument or a global?"""


def library_shortcut(call: Call, seen: Evidence) -> bool:
    """Writing this one yourself is the exercise. How does the handout compute it?"""
    return call.error == "Forbidden"


def import_not_allowed(call: Call, seen: Evidence) -> bool:
    """Only the standard library and your own files are there when your work is graded. Which
    part of that package do you need, and can you write it?"""
    return call.error == "NotAllowed"


def asks_for_input(call: Call, seen: Evidence) -> bool:
    """Everything the function needs arrives in its parameters. Which one holds this value?"""
    return call.error == "AskedForInput"


def float_result(call: Call, seen: Evidence) -> bool:
    """A float has crept in. Which of /, math.sqrt and ** 0.5 made it, and what does the same
    job in whole numbers?"""
    return _holds(call.got, float) and float not in seen.runner.declared


def boolean_result(call: Call, seen: Evidence) -> bool:
    """A yes or no came back. What exactly does the contract ask for in this case?"""
    return _holds(call.got, bool) and bool not in seen.runner.declared


def lazy_result(call: Call, seen: Evidence) -> bool:
    """The values have been promised but not produced. How do you turn them into a list?"""
    return isinstance(call.got, Opaque) and call.got.kind in ("generator", "map", "filter")


def prints_instead_of_returning(call: Call, seen: Evidence) -> bool:
    """The answer was printed, but the caller got None. Which statement hands a value back?"""
    wanted = integers_in(call.expected)
    shown = call.outcome.printed and all(str(n) in call.outcome.printed for n in wanted[:5])
    return bool(shown) and missing_return(call, seen)


def missing_return(call: Call, seen: Evidence) -> bool:
    """Every call gives None. Does each path through the function end in a return?"""
    return call.got is None and not seen.runner.has_answered


def undefined_name(call: Call, seen: Evidence) -> bool:
    """That line uses a name that has no value yet. Is it misspelt, not imported, or set only
    on another branch?"""
    return call.error in ("NameError", "UnboundLocalError")


def float_overflow(call: Call, seen: Evidence) -> bool:
    """A number was squeezed into a float or a fixed-size integer, and did not fit. Python's own
    integers have no limit: which operation on that line leaves them?"""
    return call.error == "OverflowError"


def float_in_integer_arithmetic(call: Call, seen: Evidence) -> bool:
    """A float reached a place that needs an integer. Where did a / or a square root make it?"""
    return call.error == "TypeError" and "float" in call.outcome.detail


def set_instead_of_list(call: Call, seen: Evidence) -> bool:
    """The right values came back in a set, which has no order. How do you get them in order?"""
    return isinstance(call.got, frozenset) and call.got == frozenset(call.expected)


def pair_the_wrong_way_round(call: Call, seen: Evidence) -> bool:
    """Both numbers are right, in the other order. Which comes first in the contract?"""
    swapped = seen.runner.returns_tuple and len(call.got) == 2 and call.got[::-1] == call.expected
    return swapped and all(miss.got[::-1] == miss.expected for miss in seen.all_misses)


def wrong_order(call: Call, seen: Evidence) -> bool:
    """The values are right, but not their order. Which order does the contract ask for?"""
    reordered = [miss.expected in (sorted(miss.got), miss.got[::-1]) for miss in seen.all_misses]
    return not seen.runner.returns_tuple and all(reordered)


def duplicates_kept(call: Call, seen: Evidence) -> bool:
    """The right values are there, but some appear twice. How can you keep each only once?"""
    return not seen.runner.returns_tuple and sorted(set(call.got)) == call.expected


def wrong_failure_value(call: Call, seen: Evidence) -> bool:
    """There is nothing to find here. Which one value does the contract use to say so?"""
    return call.expected is None and call.got in (-1, 0, 1, [], [None, None], [None] * 3)


def float_precision(call: Call, seen: Evidence) -> bool:
    """Small inputs are right and only numbers beyond 2**53 go wrong, which is where floats start
    to round. Is there a /, a math.sqrt or a ** 0.5 on the way to this answer?"""
    garbled = call.returned or call.error in ("ValueError", "OverflowError")
    # In a long list, a failure may come from its length and not from the size of its numbers.
    return garbled and len(integers_in(call.args)) < 20 and only_huge_inputs_fail(seen)


def only_huge_inputs_fail(seen: Evidence) -> bool:
    rounded = [miss for miss in seen.all_misses if miss.error != "OverflowError"]
    sizes = (integers_in([miss.args, miss.expected]) for miss in rounded)
    return seen.runner.has_passed and all(max(map(abs, each), default=0) > 2**52 for each in sizes)


def runaway_recursion(call: Call, seen: Evidence) -> bool:
    """The calls nest thousands deep. Does this input ever reach your base case, and would a
    loop serve better?"""
    return call.error == "RecursionError"


def endless_loop(call: Call, seen: Evidence) -> bool:
    """It did not finish on any input, however small. What is meant to end the loop on that
    line, and does anything inside the loop change it?"""
    return call.stalled and seen.runner.hopeless


FIRST = (
    library_shortcut,
    import_not_allowed,
    asks_for_input,
    float_result,
    boolean_result,
    lazy_result,
    prints_instead_of_returning,
    missing_return,
    undefined_name,
    float_overflow,
    float_in_integer_arithmetic,
    set_instead_of_list,
    pair_the_wrong_way_round,
    wrong_order,
    duplicates_kept,
)
LAST = (wrong_failure_value, float_precision, runaway_recursion, endless_loop)
