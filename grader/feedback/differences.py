"""Says how a wrong answer differs from the right one, where that is more than meets the eye."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

from ..sandbox.host.calls import Call
from ..values import UNKNOWN, show

MOST_LISTED = 4
LEAST_TELLING_MODULUS = 50  # with a smaller one, a single number can agree by chance
LEAST_FOR_A_PATTERN = 2  # items that differ in the same way


def how_it_differs(call: Call, others: Sequence[Call] = ()) -> str:
    """Returns a sentence that is true of this very call, or "".

    Short lists fall into a pattern by chance, so a pattern must fit the `others` that failed too.
    """
    got, right = call.got, call.expected
    if not call.returned or right is UNKNOWN or got == right:
        return ""
    if type(got) is int and type(right) is int:
        return _as_numbers([got], [right], call)
    if not _gives_a_list(call):
        return ""
    calls = [call, *filter(_gives_a_list, others)]
    are_numbers = len(got) == len(right) and all(type(each) is int for each in got + right)
    by_place = ""
    if are_numbers:
        by_place = _as_numbers(got, right, call) or _pattern_of_numbers(calls)
    if isinstance(call.outcome.value, tuple):  # each place in it has a meaning of its own
        return by_place
    if are_numbers and not (_is_increasing(right) and len(right) > 2):
        return _in_another_order(calls) or by_place
    return _in_another_order(calls) or by_place or _extra_and_missing(got, right)


def _gives_a_list(call: Call) -> bool:
    return isinstance(call.got, list) and isinstance(call.expected, list)


def _as_numbers(got: list[int], right: list[int], call: Call) -> str:
    """Compares the numbers place by place."""
    pairs = list(zip(got, right, strict=True))
    subject = "It is" if len(got) == 1 else "These are"
    if all(abs(ours) == abs(theirs) for ours, theirs in pairs):
        return f"{subject} right but for the sign."
    for modulus in (each for each in call.args if type(each) is int and each > 2):
        is_reduced = all(0 <= theirs < modulus for theirs in right)
        is_telling = len(got) > 1 or modulus > LEAST_TELLING_MODULUS
        if is_reduced and is_telling and all(ours % modulus == theirs for ours, theirs in pairs):
            return f"{subject} right mod {show(modulus)}, but not reduced."
    return ""


def _pattern_of_numbers(calls: list[Call]) -> str:
    """Returns a way in which the first call's numbers all differ, and the other calls' too."""
    got = calls[0].got
    pairs = [pair for call in calls for pair in zip(call.got, call.expected, strict=False)]
    if not all(type(ours) is int and type(theirs) is int for ours, theirs in pairs):
        return ""
    if set(got) == {0, 1} and all(ours == theirs % 2 for ours, theirs in pairs):
        return "These are the right values mod 2."
    gaps = {ours - theirs for ours, theirs in pairs}
    if len(got) >= LEAST_FOR_A_PATTERN and len(gaps) == 1:
        gap = gaps.pop()
        return f"Each is too {'large' if gap > 0 else 'small'} by {show(abs(gap))}."
    return ""


def _is_increasing(values: list[int]) -> bool:
    return values == sorted(set(values))


def _in_another_order(calls: list[Call]) -> str:
    if all(_tally(call.got) == _tally(call.expected) for call in calls):
        return "These are the right items, in another order."
    return ""


def _extra_and_missing(got: list[Any], right: list[Any]) -> str:
    ours, theirs = _tally(got), _tally(right)
    if all(type(each) is int for each in right) and right != sorted(right):
        return ""  # each place in it has a meaning of its own
    if ours == theirs or not ours & theirs:
        return ""  # then the two lists say it all
    repeated = [item for item in ours - theirs if item in theirs]
    extra = [item for item in ours - theirs if item not in theirs]
    too_few = [item for item in theirs - ours if item in ours]
    missing = [item for item in theirs - ours if item not in ours]
    parts = [
        _listed(extra, "is extra", "are extra"),
        _listed(repeated, "comes too often", "come too often"),
        _listed(missing, "is missing", "are missing"),
        _listed(too_few, "does not come often enough", "do not come often enough"),
    ]
    return f"Here {', and '.join(filter(None, parts))}."


def _tally(items: list[Any]) -> Counter[str]:
    return Counter(show(item, 10**5) for item in items)


def _listed(items: list[str], of_one: str, of_several: str) -> str:
    shown = [
        item if len(item) < 50 else f"{item[:23]}...{item[-23:]}" for item in items[:MOST_LISTED]
    ]
    if len(items) > MOST_LISTED:
        shown.append(f"{len(items) - MOST_LISTED:,} more")
    if len(shown) < 2:
        return f"{shown[0]} {of_one}" if shown else ""
    return f"{', '.join(shown[:-1])} and {shown[-1]} {of_several}"
