"""Fermat's table, plain and sieved."""

from math import isqrt

import gmpy2

from factorkit.grader.errors import UserError
from factorkit.grader.exercise.problems import ANY_LENGTH, Dice, Kind, Problem, any_order, commas
from factorkit.reference.shared import challenges, sizes
from factorkit.reference.shared.working import Options

from . import explain as worked
from .solution import allowed_residues, ceil_sqrt, fermat, golomb, squares_mod

MODULUS, MOST_MODULUS = 20, 100
BUDGET = 1000


def _near_primes(dice: Dice, steps: int, digits: int = 0) -> tuple[int, int]:
    """Fermat's method needs about (sqrt(q) - sqrt(p))**2 / 2 steps."""
    if digits:
        least, most = map(isqrt, sizes.bounds(digits))
        p = sizes.prime_near(dice, least // 4, most)
    else:
        p = dice.prime(300, 9000)
    low, high = (p + 2 * s + isqrt(8 * p * s) for s in (steps - 1, steps))
    return p, int(gmpy2.next_prime(dice.between(low, high)))


def draw_table(dice: Dice, level: int) -> dict[str, int] | None:
    rows = (4, 6, 9)[level]
    p, q = _near_primes(dice, rows)
    return {"n": p * q} if (p + q) // 2 - ceil_sqrt(p * q) + 1 == rows else None


def _require_close_factors(n: int) -> None:
    sizes.require_odd_composite(n)
    start = ceil_sqrt(n)
    if not any(gmpy2.is_square(x * x - n) for x in range(start, start + BUDGET)):
        raise UserError(f"{n} would take over {BUDGET:,} steps, which is absurd by hand. Try rho.")


def make_table(
    dice: Dice, level: int, digits: int = 0, steps: int = 0, n: int = 0
) -> dict[str, int] | None:
    if n:
        _require_close_factors(n)
        return {"n": n}
    rows = steps or (2 if digits == 2 else (4, 6, 9)[level])
    p, q = _near_primes(dice, rows, digits)
    return {"n": p * q} if (p + q) // 2 - ceil_sqrt(p * q) + 1 == rows else None


def pose_table(problem: Problem, n: int) -> None:
    problem.title, problem.largest = "Fermat's method", n
    problem.text = [
        f"Split $n = {n}$ by finding the least $x$ for which $x^2 - n$ is a square $y^2$."
    ]
    problem.working = worked.explain(n, Options(BUDGET))
    p, q = fermat(n)
    last = (p + q) // 2
    problem.steps = last - ceil_sqrt(n) + 1

    rounded_down = ([isqrt(n)], "What is the sign of x*x - n for your x?")
    (start,) = problem.ask(
        "start", "The first $x$ to try.", [ceil_sqrt(n)], traps={"root-rounded-down": rounded_down}
    )
    gaps = [x * x - n for x in range(start, last + 1)]
    prompt = "The values of $x^2 - n$, up to and including the first that is a square."
    problem.ask("gaps", prompt, gaps, count=ANY_LENGTH)
    x, y = problem.ask("x_y", "That $x$, then $y$.", [last, last - p])
    problem.ask("factors", "Both factors.", [x - y, x + y], accepts=any_order([x - y, x + y]))


def draw_sieve(dice: Dice, level: int) -> dict[str, int] | None:
    tested = (4, 5, 8)[level]
    p, q = _near_primes(dice, 5 * tested + dice.between(-4, 4))
    fair = len(allowed_residues(p * q, MODULUS)) == 4 and len(golomb(p * q, MODULUS)) == tested
    return {"n": p * q, "m": MODULUS} if fair else None


def make_sieve(
    dice: Dice, level: int, digits: int = 0, steps: int = 0, n: int = 0, m: int = MODULUS
) -> dict[str, int] | None:
    if not 2 <= m <= MOST_MODULUS:
        raise UserError(f"m must be from 2 to {MOST_MODULUS}.")
    if n:
        _require_close_factors(n)
        return {"n": n, "m": m}
    tested = steps or (4, 5, 8)[level]
    p, q = _near_primes(dice, dice.between(tested, min(7 * tested, BUDGET - 100)), digits)
    is_fair = m != MODULUS or len(allowed_residues(p * q, m)) == 4
    return {"n": p * q, "m": m} if is_fair and len(golomb(p * q, m)) == tested else None


def pose_sieve(problem: Problem, n: int, m: int) -> None:
    problem.title, problem.largest = "Golomb's sieve", n
    problem.text = [
        f"Split $n = {n}$ by Fermat's method, skipping each $x$ that is ruled out mod {m}. "
        f"The squares mod {m} are {commas(squares_mod(m))}."
    ]
    problem.working = worked.explain_sieved(n, Options(BUDGET, modulus=m))
    p, q = fermat(n)
    problem.steps = len(golomb(n, m))

    right = allowed_residues(n, m)
    allowed = problem.ask(
        "residues",
        f"Each $x$ from 0 to {m - 1} for which $x^2 - n$ is a square mod {m}.",
        right,
        accepts=any_order(right),
        personal=False,
        count=ANY_LENGTH,
    )
    problem.ask(
        "tested",
        "Each $x \\ge \\sqrt{n}$ that is left, up to the first for which $x^2 - n$ is a square.",
        [x for x in range(ceil_sqrt(n), (p + q) // 2 + 1) if x % m in allowed],
        count=ANY_LENGTH,
    )
    problem.ask("factors", "Both factors.", [p, q], accepts=any_order([p, q]))


def draw_close_primes(dice: Dice) -> list[challenges.Number]:
    p = challenges.large_prime(dice)
    q = int(gmpy2.next_prime(p + isqrt(8 * p * dice.between(100_000, 120_000))))
    return [challenges.number("close primes: Fermat", (p + q) // 2 - isqrt(p * q), p, dice, q)]


PROBLEMS = [
    Kind("fermat", draw_table, pose_table, make=make_table, step="x tested"),
    Kind("golomb", draw_sieve, pose_sieve, make=make_sieve, step="x tested"),
    challenges.share(draw_close_primes),
]
