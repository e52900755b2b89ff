"""A function's share of its points: the method first, then ordinary inputs, then the edges."""

from dataclasses import dataclass
from typing import Literal

from ..result import tidy
from .check_files import METHOD, ORDINARY
from .runs import Run, Verdict

Band = Literal["right", "edge", "form", "method", "partly", "broken"]
# By band: the share, and the share if there is a second small slip as well.
SHARES: dict[Band, tuple[float, float]] = {
    "right": (1, 1),
    "edge": (0.8, 0.8),
    "form": (0.8, 0.65),
    "partly": (0.5, 0.5),  # the method is shown, but some ordinary inputs fail
    "method": (0.35, 0.3),
}
MOST_IF_BROKEN = 0.25


@dataclass(frozen=True)
class Mark:
    band: Band
    share: float
    correction: str = ""  # the mistake in the form of its results
    lent: tuple[str, ...] = ()  # earlier functions that the model answered for


def mark(run: Run, correction: str = "") -> Mark:
    ordinary = [verdict for verdict in run.verdicts if verdict.check.tier == ORDINARY]
    methods = [verdict for verdict in run.verdicts if verdict.check.tier == METHOD]
    slips = bool(correction) + any(miss.edge for miss in run.misses)
    shown = run.runner.passed_ordinary if run.runner else set()

    def holds(verdict: Verdict) -> bool:
        """Away from the edges."""
        return verdict.was_run and all(miss.edge for miss in verdict.misses)

    def telling(verdicts: list[Verdict]) -> list[Verdict]:
        """Public inputs can be learnt by heart, so they tell only where there are no others."""
        has_hidden = any(verdict.check.hidden for verdict in run.verdicts)
        return [verdict for verdict in verdicts if verdict.check.hidden == has_hidden]

    band: Band = "broken"
    works = any(verdict.check.id in shown for verdict in telling(ordinary + methods))
    if all(verdict.passed for verdict in run.verdicts):
        band = "form" if correction else "right"
    elif works and all(map(holds, ordinary)):
        band = "method" if not all(map(holds, methods)) else "form" if correction else "edge"
    elif works and telling(methods) and all(map(holds, methods)):
        band = "partly"
    if band == "broken":
        held = [v for v in telling(ordinary) if holds(v) and v.check.id in shown]
        return Mark(band, MOST_IF_BROKEN * _worth(held) / (_worth(telling(ordinary)) or 1))
    return Mark(band, SHARES[band][slips > (band != "method")], correction)


def scores(verdicts: list[Verdict], share: float) -> list[float]:
    """Each check's part of the function's points. The checks that failed lose theirs first."""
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
