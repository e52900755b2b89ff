"""Chooses between the readings of a notebook, by grading each."""

from collections.abc import Callable, Collection

from ..intake.work import Submission

Marker = Callable[[Submission, str], tuple[float, float]]  # a module's score, and its maximum


def with_best_readings(work: Submission, modules: Collection[str], mark: Marker) -> Submission:
    """Returns the work with each of these modules read in the way that scores most.

    Of readings that score the same, the likelier is taken.
    """
    for module in modules:
        file = f"{module}.py"
        best, best_score = work, -1.0
        for reading in work.readings.get(file, ()):
            tried = work.read_as(file, reading)
            score, most = mark(tried, module)
            if score > best_score:
                best, best_score = tried, score
            if score >= most:
                break
        work = best
    return work
