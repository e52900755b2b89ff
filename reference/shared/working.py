"""What the exercises' worked solutions and worksheet problems have in common."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from factorkit.grader.errors import UserError
from factorkit.grader.exercise.problems import Numbers, Part, Problem


@dataclass(frozen=True)
class Options:
    budget: int = 0
    x0: int = 1
    c: int = 1
    modulus: int | None = None
    bound: int | None = None
    candidates: tuple[int, ...] = ()
    base: int | None = None
    exponent: int | None = None
    ciphertext: int | None = None


class Method(NamedTuple):
    """For `factorkit explain`. An explain.py lists these under METHODS, by their --method."""

    title: str
    work: Callable[[int, Options], Iterator[Part]]
    budget: int  # steps, unless --max-steps says otherwise
    takes_any: bool = False  # it has something to say of primes and even numbers too


def conclusion(n: int, d: int) -> str:
    return f"So {n} = {d} × {n // d}."


def exhausted(budget: int, lesson: str) -> UserError:
    return UserError(f"No factor within {budget:,} steps: {lesson}. --max-steps raises the budget.")


def combined(at_p: int, p: int, at_q: int, q: int) -> int:
    """Returns the number below p*q that has these two residues."""
    return at_p % p + p * ((at_q - at_p % p) * pow(p, -1, q) % q)


def ways_to_split(n: int) -> Callable[[], list[Numbers]]:
    """Returns a function, for `ways`, that lists each proper divisor, and each pair of them."""

    def ways() -> list[Numbers]:
        from sympy import divisors  # slow to import, and only a quiz needs it

        proper = divisors(n)[1:-1]
        return [[d] for d in proper] + [[d, n // d] for d in proper]

    return ways


def ask_factor(problem: Problem, n: int, d: int) -> None:
    """Any true factor is right, and so is the one that the student's own table gave."""
    problem.ask(
        "factor",
        "The factor that this finds.",
        [d],
        accepts=lambda given: given == [d] or splits(n)(given),
        ways=ways_to_split(n),
        count=(1, 2),
    )


def splits(n: int) -> Callable[[Numbers], bool]:
    """One proper divisor of n, or both factors."""
    return lambda given: all(1 < d < n and n % d == 0 for d in given)
