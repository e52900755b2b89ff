"""A trial division."""

from math import isqrt

from factorkit.grader.exercise.problems import ANY_LENGTH, Dice, Kind, Problem, Table, any_order
from factorkit.reference.shared import challenges
from factorkit.reference.shared.working import conclusion

from .solution import primes_up_to, smallest_factor


def draw(dice: Dice, level: int) -> dict[str, int]:
    least = dice.prime(*((11, 13), (19, 29), (37, 47))[level])
    return {"n": least * dice.prime(1000, 40_000)}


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


PROBLEMS = [Kind("trial", draw, pose), challenges.share(draw_small_prime)]
