"""Says why a function got the share of its points that it did."""

from ..result import CheckResult
from ..scoring.marks import Mark
from ..scoring.scorer import Scored, Scorer

MAY_GIVE_MORE = "Staff grading may give more, if a few small changes mend it."


def marking_of(scored: Scored, scorer: Scorer) -> str:
    """Returns the sentences that explain a function's mark, or "" if it needs none."""
    mark, run, sentences = scored.mark, scored.run, []
    if mark.lent:
        helpers = " and ".join(mark.lent)
        sentences.append(
            f"Follow-through credit: it was marked with a correct {helpers} in place of yours."
        )
    was_run = mark.lent or mark.mended or (run.runner and not run.unwritten)
    if not was_run or mark.band == "right":
        return " ".join(sentences)
    reason = _near_miss(mark, scorer) if mark.mended else _what_it_does(mark)
    takes_a_shortcut = any(miss.call.error == "Forbidden" for miss in run.misses)
    if takes_a_shortcut and mark.band == "broken" and not mark.lent:
        reason = "it uses a library function that it must do without"
    if mark.correction and not mark.mended:
        reason = f"once the form of its result is corrected, {reason}"
    if mark.lent:
        reason = f"marked that way, {reason}"
    kept = f"it keeps {_percent(mark.share)} of its points" if mark.share else "it earns no points"
    sentences.append(f"{reason[0].upper()}{reason[1:]}, so {kept}.")
    if mark.band == "inexact" and not mark.mended and mark.share < scorer.shares.inexact:
        most = _percent(scorer.shares.inexact)
        sentences.append(f"If it went wrong only on huge numbers, it would keep {most}.")
    if not scorer.hidden and mark.band in ("broken", "partly"):
        if mark.share < scorer.shares.near_miss and not takes_a_shortcut:
            sentences.append(MAY_GIVE_MORE)
    return " ".join(sentences)


def _what_it_does(mark: Mark) -> str:
    """Returns what the checks found, for any band but a near miss."""
    if mark.band == "broken" and mark.edits:
        found = f"The best that the grader found was {_changes(mark)}, which would mend some"
        return f"it goes wrong on ordinary inputs. {found}"
    if mark.band == "broken" and mark.share:
        return "it is right on only some ordinary inputs"
    if mark.band == "broken":
        return "it fails on too many ordinary inputs"
    if mark.band == "partly":
        return "it solves at least one large input that tests the method, but fails on other inputs"
    if mark.band in ("edge", "form") and mark.misses_an_edge:
        return "the checks find it wrong only at an edge"
    if mark.band in ("edge", "form"):
        return "it passes every check"
    small = "it is right on the small inputs that were tried"
    if mark.misses_an_edge:
        small = "it fails at an edge. It is right on the other small inputs that were tried"
    return f"{small}, but {_at_size(mark)}"


def _at_size(mark: Mark) -> str:
    if mark.band == "inexact":
        return "floats cannot hold huge numbers exactly. The method is right"
    if mark.loses_digits:
        return "floats cannot hold huge numbers exactly. Being exact is what this function is for"
    if mark.is_slow:
        return "it runs out of time or memory on those that need the handout's method"
    return "it goes wrong on the large ones that test the handout's method"


def _near_miss(mark: Mark, scorer: Scorer) -> str:
    mended = mark.mended
    assert mended
    changes = _changes(mark)
    if mended.band == "right":
        return f"{changes} would make it pass every check"
    part = _percent(scorer.shares.after_edits(mark.edits))
    flaw = where_it_fails(mended)
    return (
        f"{changes} would make it pass the ordinary checks. It would then fail {flaw}, and "
        f"earn {_percent(mended.share)}. A near miss gets {part} of that"
    )


def where_it_fails(mended: Mark) -> str:
    """Says where a function that is right on ordinary inputs still goes wrong."""
    if mended.band == "edge":
        return "at an edge"
    return "at an edge and on large inputs" if mended.misses_an_edge else "on large inputs"


def _changes(mark: Mark) -> str:
    return "one small change" if mark.edits == 1 else f"{mark.edits} small changes"


def _percent(share: float) -> str:
    return f"{round(100 * share, 1):g}%"


def credit_to_come(user: str, helper: str) -> str:
    """Tells a student that staff grading will not hold a faulty helper against its user."""
    return (
        f"Staff grading will give follow-through credit: there {user} is marked with a correct "
        f"{helper}, and loses nothing for yours."
    )


def bare_results(scored: Scored, scorer: Scorer) -> list[CheckResult]:
    """Returns a function's results with their points and marking, but not what went wrong."""
    name, marking = f"{scored.exercise.name}.{scored.function}", marking_of(scored, scorer)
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
