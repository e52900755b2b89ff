"""A function's share of its points: the method first, then ordinary inputs, then the edges."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

from ..result import tidy
from .check_files import METHOD, ORDINARY
from .runs import Run, Verdict

Band = Literal["right", "edge", "form", "method", "partly", "broken"]


class Shares(NamedTuple):
    """The share of its points that a function in one band keeps."""

    usual: float
    with_another_slip: float  # a slip is a miss at an edge, or a result in the wrong form


SHARES: dict[Band, Shares] = {
    "right": Shares(usual=1, with_another_slip=1),
    "edge": Shares(usual=0.8, with_another_slip=0.8),
    "form": Shares(usual=0.8, with_another_slip=0.65),
    # The method is shown, but some ordinary inputs fail.
    "partly": Shares(usual=0.5, with_another_slip=0.5),
    "method": Shares(usual=0.35, with_another_slip=0.3),
}
MOST_IF_BROKEN = 0.25


@dataclass(frozen=True)
class Mark:
    """How one function was marked: its band, and the share of its points that it keeps."""

    band: Band
    share: float
    correction: str = ""  # the mistake in the form of its results
    lent: tuple[str, ...] = ()  # earlier functions that the model answered for


def mark(run: Run, correction: str = "") -> Mark:
    """Returns the band that the run puts a function in, and the share of its points that it keeps.

    `correction` names the mistake of form that was corrected in the results of this run, if any.
    """
    band = _band(run, is_corrected=bool(correction))
    if band == "broken":
        return Mark(band, _share_if_broken(run))
    misses_an_edge = any(miss.edge for miss in run.misses)
    if band == "method":
        has_another_slip = misses_an_edge or bool(correction)
    else:
        has_another_slip = misses_an_edge and bool(correction)
    if has_another_slip:
        return Mark(band, SHARES[band].with_another_slip, correction)
    return Mark(band, SHARES[band].usual, correction)


def _band(run: Run, is_corrected: bool) -> Band:
    """Returns the first band whose description fits the run."""
    if all(verdict.passed for verdict in run.verdicts):
        return "form" if is_corrected else "right"
    if not _is_ever_right(run):
        return "broken"
    ordinary_holds, method_holds = _tier_holds(run, ORDINARY), _tier_holds(run, METHOD)
    if ordinary_holds and method_holds:
        return "form" if is_corrected else "edge"
    if ordinary_holds:
        return "method"
    if method_holds and _evidence(run, METHOD):
        return "partly"
    return "broken"


def _share_if_broken(run: Run) -> float:
    """Returns a part of MOST_IF_BROKEN, by the worth of the ordinary checks that hold."""
    ordinary = _evidence(run, ORDINARY)
    held = [verdict for verdict in ordinary if _holds(verdict) and _passed_an_input(run, verdict)]
    return MOST_IF_BROKEN * _worth(held) / (_worth(ordinary) or 1)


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


def scores(verdicts: list[Verdict], share: float) -> list[float]:
    """Returns each check's part of the points that the function keeps.

    The checks that failed lose theirs first.
    """
    left, found = tidy(share * _worth(verdicts)), {}
    for passed in (True, False):
        group = [verdict for verdict in verdicts if verdict.passed == passed]
        for index, verdict in enumerate(group):
            part = min(1, left / (_worth(group[index:]) or 1))
            found[verdict.check.id] = tidy(part * verdict.check.terms.points)
            left = max(0, left - found[verdict.check.id])
    return [found[verdict.check.id] for verdict in verdicts]


def _worth(verdicts: list[Verdict]) -> float:
    return sum(verdict.check.terms.points for verdict in verdicts)
