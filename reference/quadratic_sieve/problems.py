"""A sieve that is short enough to do by hand."""

import itertools
from collections.abc import Iterator
from math import gcd, isqrt, prod

from factorkit.grader.errors import UserError
from factorkit.grader.exercise.problems import Dice, Kind, Numbers, Problem, any_order
from factorkit.reference.shared import sizes
from factorkit.reference.shared.working import splits, ways_to_split

from . import explain as worked
from .solution import factor_base, sieve, square_roots
from dixon import split_by_squares

BOUNDS = (12, 14, 18, 20, 24, 30)
MOST_VALUES, MOST_SMOOTH, MOST_DIGITS = 100, 7, 6


def _congruence(n: int, chosen: Numbers) -> tuple[int, int]:
    return prod(chosen) % n, isqrt(abs(prod(x * x - n for x in chosen))) % n


def _useful_sets(n: int, smooth: Numbers) -> Iterator[Numbers]:
    """Yields each set of the smooth values that makes a square, and splits n with it."""
    for size in range(1, len(smooth) + 1):
        for chosen in itertools.combinations(smooth, size):
            product = prod(x * x - n for x in chosen)
            if isqrt(product) ** 2 == product and split_by_squares(n, *_congruence(n, [*chosen])):
                yield [*chosen]


def _divisions(n: int, base: Numbers, length: int) -> int:
    """Returns how many places the primes visit, which is the work of the sieve."""
    start = isqrt(n) + 1
    return sum((x * x - n) % p == 0 for p in base for x in range(start, start + length))


def make(dice: Dice, level: int, digits: int = 0, n: int = 0) -> dict[str, int] | None:
    sizes.require_at_most(digits or len(str(n)), MOST_DIGITS)
    if n:
        return _shortest_sieve(n)
    size = digits or dice.choice([4, 5, 5])
    p = sizes.smaller_prime(dice, 23, 313, size)
    n, bound, length = p * sizes.partner(dice, p, size), dice.choice(BOUNDS), 10 + 4 * level
    base = factor_base(n, bound)
    if len(base) != 4 or any(n % prime == 0 for prime in base) or isqrt(n) ** 2 == n:
        return None
    smooth = sieve(n, base, isqrt(n) + 1, length)
    if not 3 <= len(smooth) <= 5 or len(next(_useful_sets(n, smooth), [])) < 2:
        return None
    is_usual = length + 1 <= _divisions(n, base, length) <= 1.25 * (length + 1)
    return {"n": n, "bound": bound, "length": length} if is_usual or digits else None


def _shortest_sieve(n: int) -> dict[str, int]:
    sizes.require_odd_composite(n)
    for length, bound in itertools.product(range(5, MOST_VALUES + 1, 5), (6, 8, *BOUNDS)):
        base = factor_base(n, bound)
        smooth = sieve(n, base, isqrt(n) + 1, length)
        is_usable = len(smooth) <= MOST_SMOOTH and all(n % p for p in base)
        if is_usable and next(_useful_sets(n, smooth), None):
            return {"n": n, "bound": bound, "length": length}
    raise UserError(f"no sieve of {MOST_VALUES} values and a few primes splits {n}. Change n.")


def pose(problem: Problem, n: int, bound: int, length: int) -> None:
    base, start = factor_base(n, bound), isqrt(n) + 1
    smooth = sieve(n, base, start, length)
    useful = list(_useful_sets(n, smooth))
    problem.title, problem.largest = "The quadratic sieve", n
    problem.steps = _divisions(n, base, length)
    problem.text = [
        f"Split $n = {n}$ by sieving $x^2 - n$ for $x = {start}$ to {start + length - 1}, with the "
        f"primes up to {bound}."
    ]
    problem.working = worked.worked_window(n, bound, length)
    prompt = "The primes mod which $n$ has a square root."
    problem.ask("base", prompt, base, accepts=any_order(base), count=(1, 10), personal=False)
    roots = square_roots(n, base[-1])
    prompt = "The square roots of $n$ mod the largest of them."
    problem.ask("roots", prompt, roots, accepts=any_order(roots), count=(1, 2), personal=False)
    prompt = "Each $x$ whose value is smooth."
    problem.ask("smooth", prompt, smooth, accepts=any_order(smooth), count=(1, length))
    chosen = problem.ask(
        "chosen",
        "Any one set of those $x$ whose values multiply to a square that splits $n$.",
        useful[0],
        accepts=lambda given: sorted(given) in useful,
        ways=useful.copy,
        count=(1, length),
    )
    x, y = _congruence(n, chosen)
    marking = {"accepts": splits(n), "ways": ways_to_split(n), "count": (1, 2)}
    problem.ask("factor", "The factor that this finds.", [gcd(x - y, n)], **marking)


PROBLEMS = [Kind("sieve", make, pose, make=make, step="place that a prime visits")]
