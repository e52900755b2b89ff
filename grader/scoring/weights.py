"""What a course says that a module, a function, a problem or a question is worth."""

from collections.abc import Mapping, Sequence

from ..result import CheckResult, Result, tidy


def weigh(result: Result, points: Mapping[str, float]) -> None:
    """Rescales the result's checks to the points that the course gives to each item.

    Wholes come before their parts, so that a part's worth moves the total of its whole.
    A part that is worth nothing is removed.
    """
    for item, total in sorted(points.items(), key=lambda pair: pair[0].count(".")):
        checks = result.checks_of(item)
        if total == 0 and "." in item:
            result.checks = [check for check in result.checks if check not in checks]
        elif any(check.max_score for check in checks):
            _rescale(checks, total)


def _rescale(checks: Sequence[CheckResult], total: float) -> None:
    """Makes the checks worth `total` together. Each keeps the share that it had earned."""
    for check, worth in zip(checks, shared_out(total, checks), strict=True):
        share = check.score / check.max_score if check.max_score else 0
        check.score, check.max_score = tidy(share * worth), worth


def shared_out(total: float, checks: Sequence[CheckResult]) -> list[float]:
    """Returns each check's part of the total, in proportion to what it is worth now.

    Rounding the running sum makes the parts add up exactly.
    """
    natural, running, parts = sum(check.max_score for check in checks) or 1, 0.0, list[float]()
    for check in checks:
        running += check.max_score
        parts.append(tidy(tidy(total * running / natural) - sum(parts)))
    return parts
