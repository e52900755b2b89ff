"""The tuned sieve beside sympy's, and the model solutions against their time limits."""

import math
import time

import sympy

from factorkit.exercises import OPTIONAL
from factorkit.grader.exercise.folder import built_in, submission_sources
from factorkit.grader.exercise.problems.dice import Dice
from factorkit.grader.intake.submission import Submission
from factorkit.grader.sandbox.host.process import Sandbox
from factorkit.grader.scoring.scorer import Scorer
from factorkit.reference.quadratic_sieve.tuned import Sieve

NUMBERS = 3  # of each size
SYMPY_SETTINGS = {30: (6000, 20_000), 40: (20_000, 100_000)}  # its bound, and its half-width
A_TENTH = 0.1


def race(digits: int) -> None:
    dice, ours, theirs = Dice("benchmark", str(digits)), [], []
    for _ in range(NUMBERS):
        top = math.isqrt(10**digits)
        p, q = (dice.prime(top // 3, top) for _ in "pq")
        start = time.process_time()
        found = {Sieve(p * q).split(10**11)}
        ours.append(time.process_time() - start)
        found |= sympy.ntheory.qs(p * q, *SYMPY_SETTINGS[digits])
        theirs.append(time.process_time() - start - ours[-1])
        if found != {p, q}:
            raise RuntimeError(f"{p * q} was split as {found}")
    print(
        f"{digits} digits: factorkit {sum(ours) / NUMBERS:.2f} s (at most {max(ours):.2f} s), "
        f"sympy {sum(theirs) / NUMBERS:.2f} s ({sum(theirs) / sum(ours):.1f} x)"
    )


def checks_that_need_over_a_tenth() -> list[str]:
    """Returns the checks that the model fails when every time limit is cut to a tenth."""
    exercises, sandbox = [built_in(name) for name in OPTIONAL], Sandbox(time_factor=A_TENTH)
    with Scorer(
        Submission(submission_sources(exercises)), exercises, sandbox, "tenth", True
    ) as scorer:
        verdicts = [each for name in scorer.names for each in scorer.unmended(name).run.verdicts]
    return [verdict.check.id for verdict in verdicts if not verdict.passed]


if __name__ == "__main__":
    print(f"Checks that need over a tenth of their limit: {checks_that_need_over_a_tenth()}")
    for size in SYMPY_SETTINGS:
        race(size)
