"""Says why a function got the share of its points that it did."""

from ..result import CheckResult
from ..scoring.marks import SHARES, Mark
from ..scoring.runs import Run
from ..scoring.scorer import Scored

REASONS = {
    "edge": "It is right on ordinary inputs, and wrong only at an edge",
    "form": "Only the form of its result is wrong",
    "partly": "It passes the checks of the method, but some ordinary inputs go wrong",
    "method": "It is right on small inputs, but not on those that need the handout's method",
    "broken": "It goes wrong on ordinary inputs",
}


def marking_of(mark: Mark, run: Run) -> str:
    """Returns the sentences that explain a function's mark, or "" if it needs none."""
    sentences = []
    if mark.lent:
        helpers = " and ".join(mark.lent)
        sentences.append(
            f"Follow-through credit: it was marked with a correct {helpers} in place of yours."
        )
    was_run = mark.lent or (run.runner and not run.unwritten)
    if was_run and mark.band != "right":
        kept = f"it keeps {mark.share:.0%} of its points" if mark.share else "it earns no points"
        sentences.append(f"{_reason(mark)}, so {kept}.")
    return " ".join(sentences)


def _reason(mark: Mark) -> str:
    if mark.band == "form" and mark.share < SHARES["form"][0]:
        return "The form of its result is wrong, and so is an edge"
    if mark.band == "method" and mark.correction:
        return "The form of its result is wrong, and it fails a check of the method"
    return REASONS[mark.band]


def credit_to_come(user: str, helper: str) -> str:
    """Tells a student that staff grading will not hold a faulty helper against its user."""
    return (
        f"Staff grading will give follow-through credit: there {user} is marked with a correct "
        f"{helper}, and loses nothing for yours."
    )


def bare_results(scored: Scored) -> list[CheckResult]:
    """Returns a function's results with their points and marking, but not what went wrong."""
    name, marking = f"{scored.exercise.name}.{scored.function}", marking_of(scored.mark, scored.run)
    return [
        CheckResult(
            check.id,
            name,
            check.title,
            "passed" if passed else "failed",
            score,
            check.terms.points,
            check.hidden,
            band=scored.mark.band,
            marking=marking,
        )
        for check, passed, score in zip(
            (each.check for each in scored.run.verdicts), scored.passes, scored.scores, strict=True
        )
    ]
