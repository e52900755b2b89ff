"""A function's share of its points: the method first, then ordinary inputs, then the edges."""

from collections import Counter
from dataclasses import dataclass
from typing import Any, Literal

from ..result import tidy
from ..values import UNKNOWN, plain, show
from .check_files import METHOD, ORDINARY, Check
from .check_runner import Attempt
from .runs import Run, Verdict, is_a_lapse
from .shares import Shares

Band = Literal["right", "edge", "form", "inexact", "partly", "method", "near_miss", "broken"]
MANY_PUBLIC_CASES = 5


@dataclass(frozen=True)
class Mark:
    """How one function was marked: its band, and the share of its points that it keeps."""

    band: Band
    share: float
    correction: str = ""  # the mistake in the form of its results
    lent: tuple[str, ...] = ()  # earlier functions that the model answered for
    misses_an_edge: bool = False
    is_slow: bool = False  # a check of the method ran out of time or memory
    loses_digits: bool = False  # without floats, it would pass the checks of the method
    edits: int = 0  # how many small changes earned it credit,
    mended: "Mark | None" = None  # and for a near miss, the mark that it would then get


def mark(run: Run, shares: Shares, correction: str = "") -> Mark:
    """Returns the band that the run puts a function in, and the share of its points that it keeps.

    `correction` names the mistake of form that was corrected in the results of this run, if any.
    """
    band = _band(run, is_corrected=bool(correction))
    misses_an_edge = any(miss.edge for miss in run.misses)
    is_slow = _is_slow(run)
    if band == "right":
        share = 1.0
    elif band == "broken":
        most = shares.unmended_and_slow if is_slow else shares.unmended
        share = round(most * _part_right(run), 2)
    elif band == "method":
        share = shares.of_band(band, has_another_slip=misses_an_edge or bool(correction))
    else:
        share = shares.of_band(band, has_another_slip=misses_an_edge and bool(correction))
    return Mark(band, share, correction, misses_an_edge=misses_an_edge, is_slow=is_slow)


def _band(run: Run, is_corrected: bool) -> Band:
    """Returns the first band whose description fits the run."""
    if all(verdict.passed for verdict in run.verdicts):
        return "form" if is_corrected else "right"
    if not _is_ever_right(run):
        return "broken"
    if not is_right_on_ordinary_inputs(run):
        return "partly" if _shows_the_method(run) else "broken"
    if not _tier_holds(run, METHOD):
        return "partly" if _shows_the_method(run) else "method"
    return "form" if is_corrected else "edge"


def is_right_on_ordinary_inputs(run: Run) -> bool:
    return _tier_holds(run, ORDINARY)


def _shows_the_method(run: Run) -> bool:
    """Says whether the checks of the method were all run, and nothing failed for its size."""
    verdicts = [verdict for verdict in run.verdicts if verdict.check.tier == METHOD]
    misses = [miss for verdict in verdicts for miss in verdict.misses if not miss.edge]
    if not (_evidence(run, METHOD) and all(verdict.was_run for verdict in verdicts)):
        return False
    if not misses:
        return True
    return all(is_a_lapse(miss, run) for miss in misses) and _large_answers(run) > len(misses)


def _large_answers(run: Run) -> int:
    """Returns how many different right answers it gave to large inputs that it could not know."""
    assert run.runner
    checks = [verdict.check for verdict in _evidence(run, METHOD)]
    passed = (each for each in run.runner.tried if each.passed and each.check in checks)
    return len({show(call.got) for attempt in passed for call in attempt.calls})


def is_learnt_by_heart(run: Run) -> bool:
    """Says whether it passes many public cases without fail, yet only guesses at hidden ones."""
    assert run.runner
    tried = [each for each in run.runner.tried if each.check.tier == ORDINARY]
    public = [attempt.passed for attempt in tried if not attempt.check.hidden]
    is_perfect_in_public = len(public) >= MANY_PUBLIC_CASES and all(public)
    return is_perfect_in_public and not is_right_on_ordinary_inputs(run) and not _part_right(run)


def _is_slow(run: Run) -> bool:
    large = (miss.call for miss in run.misses if miss.check.tier == METHOD and not miss.edge)
    return any(call.endless or call.too_much_memory for call in large)


def _part_right(run: Run) -> float:
    """Returns the part of the ordinary cases that it gets right, beyond what guessing would."""
    if not run.runner:
        return 0
    checks = [verdict.check for verdict in _evidence(run, ORDINARY)]
    tried = [attempt for attempt in run.runner.tried if attempt.check in checks]
    # After a few calls that never ended, the other cases are not tried, and count as wrong.
    untried = sum(check.case_count for check in checks) - len(tried)
    cases = _unseen_ordinary(run, tried) if any(attempt.passed for attempt in tried) else []
    right, guessed = sum(attempt.passed for attempt in cases), _most_guessed(cases)
    return (right - guessed) / (len(cases) + untried - guessed) if right > guessed else 0


def _unseen_ordinary(run: Run, attempts: list[Attempt]) -> list[Attempt]:
    """Leaves out the cases at an edge, and hidden ones that are public examples too."""
    assert run.runner
    public = {
        str(call) for each in run.runner.tried if not each.check.hidden for call in each.calls
    }
    return [
        attempt
        for attempt in attempts
        if attempt.calls and not run.runner.is_at_an_edge(attempt)
        if not (attempt.check.hidden and str(attempt.calls[-1]) in public)
    ]


def _most_guessed(attempts: list[Attempt]) -> int:
    """Returns how many cases the best constant, or echo of an argument, would get right."""
    guesses: Counter[tuple[str, Any]] = Counter()
    for attempt in attempts:
        call = attempt.calls[-1]
        answer = call.got if attempt.passed else call.expected
        if answer is not UNKNOWN:
            guesses["constant", show(answer)] += 1
            for position, argument in enumerate(map(plain, call.args)):
                if answer in (argument, [argument]):
                    guesses["echo", position] += 1
    return max(guesses.values(), default=0)


def _evidence(run: Run, tier: int) -> list[Verdict]:
    """Returns the verdicts of one tier that can show that the function works.

    Public inputs can be learnt by heart, so they count only where there are no hidden ones.
    """
    verdicts = [verdict for verdict in run.verdicts if verdict.check.tier == tier]
    if any(verdict.check.hidden for verdict in run.verdicts):
        return [verdict for verdict in verdicts if verdict.check.hidden]
    return verdicts


def _is_ever_right(run: Run) -> bool:
    """Says whether the function passed any input that counts as evidence."""
    verdicts = _evidence(run, ORDINARY) + _evidence(run, METHOD)
    return any(_passed_an_input(run, verdict) for verdict in verdicts)


def _passed_an_input(run: Run, verdict: Verdict) -> bool:
    """Says whether the function passed at least one ordinary input of that check."""
    return run.runner is not None and verdict.check.id in run.runner.passed_ordinary


def _tier_holds(run: Run, tier: int) -> bool:
    """Says whether every check of that tier holds, public or hidden."""
    return all(_holds(verdict) for verdict in run.verdicts if verdict.check.tier == tier)


def _holds(verdict: Verdict) -> bool:
    """Says whether the check was run, and went wrong at most at the edges."""
    return verdict.was_run and all(miss.edge for miss in verdict.misses)


def scores(checks: list[Check], passes: list[bool], share: float) -> list[float]:
    """Returns each check's part of the points that the function keeps.

    The checks that failed lose theirs first.
    """
    left, found = tidy(share * _worth(checks)), {}
    for wanted in (True, False):
        group = [check for check, passed in zip(checks, passes, strict=True) if passed == wanted]
        for index, check in enumerate(group):
            part = min(1, left / (_worth(group[index:]) or 1))
            found[check.id] = tidy(part * check.terms.points)
            left = max(0, left - found[check.id])
    return [found[check.id] for check in checks]


def _worth(checks: list[Check]) -> float:
    return sum(check.terms.points for check in checks)
