"""A trial division."""

from math import isqrt

import gmpy2

from factorkit.grader.errors import UserError
from factorkit.grader.exercise.problems import ANY_LENGTH, Dice, Kind, Problem, Table, any_order
from factorkit.reference.shared import challenges, sizes
from factorkit.reference.shared.working import conclusion

from .solution import primes_up_to, smallest_factor

LEAST_FACTORS = ((11, 13), (19, 29), (37, 47))  # by level
MOST_DIGITS = 12


def draw(dice: Dice, level: int) -> dict[str, int]:
    least = dice.prime(*LEAST_FACTORS[level])
    return {"n": least * dice.prime(1000, 40_000)}


def make(dice: Dice, level: int, digits: int = 0, steps: int = 0, n: int = 0) -> dict[str, int]:
    sizes.require_at_most(digits or len(str(n)), MOST_DIGITS)
    if n:
        p = smallest_factor(max(n, 2))
        if not gmpy2.is_prime(n // p):
            raise UserError(f"n = {n} will not do. It must be a product of two primes.")
        return {"n": n}
    if not (digits or steps):
        return draw(dice, level)
    digits = digits or 6
    p = sizes.smaller_prime(dice, *LEAST_FACTORS[level], digits)
    if steps:
        p = primes_up_to(600)[steps - 1]
    return {"n": p * sizes.partner(dice, p, digits)}


def pose(problem: Problem, n: int) -> None:
    problem.title, problem.largest = "Trial division", n
    problem.text = [f"$n = {n}$ has two prime factors. Divide it by each prime in turn: 2, 3, 5, …"]
    p = smallest_factor(n)
    tried, table = primes_up_to(p), Table("prime", "remainder")
    for prime in tried:
        table.add(prime, n % prime)
    problem.steps = len(tried)
    problem.working = [
        table,
        conclusion(n, p),
        f"The root of {n // p} rounds down to {isqrt(n // p)}.",
    ]

    remainders = [n % prime for prime in tried]
    problem.ask("remainders", "Each remainder, through the first 0.", remainders, count=ANY_LENGTH)
    factors = problem.ask("factors", "Both factors.", [p, n // p], accepts=any_order([p, n // p]))
    problem.ask(
        "last_prime",
        "The largest prime you would have to try to be sure that the larger factor is prime.",
        primes_up_to(isqrt(min(max(factors), n)))[-1:],
    )


def draw_small_prime(dice: Dice) -> list[challenges.Number]:
    p = dice.prime(2_000_000, 2_400_000)
    return [challenges.number("a small prime: trial division", p, p, dice)]


PROBLEMS = [
    Kind("trial", draw, pose, make=make, step="division"),
    challenges.share(draw_small_prime),
]
