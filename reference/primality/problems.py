"""A fast power, and a chain of squares that exposes a composite."""

from math import gcd, isqrt

import gmpy2

from factorkit.grader.errors import UserError
from factorkit.grader.exercise.problems import Dice, Kind, Problem, Table
from factorkit.reference.shared import sizes
from factorkit.reference.shared.working import Options, combined, splits, ways_to_split

from . import explain as worked
from .solution import split_twos


def make_power(
    dice: Dice, level: int, digits: int = 0, n: int = 0, a: int | None = None, e: int = 0
) -> dict[str, int] | None:
    if n < 0 or n == 1 or e < 0 or e == 1:
        raise UserError("n and e must each be at least 2.")
    n = n or dice.between(*sizes.bounds(digits or 3 + level // 2)) | 1
    if not e:  # every version has as many binary digits, and as many ones among them
        length = 6 + level
        e = 2 ** (length - 1) + sum(2**at for at in dice.sample(range(length - 1), 3))
    if a is None:
        a = dice.between(2, max(2, n - 2))
        squares = {pow(a, 2**at, n) for at in range(e.bit_length())}
        if len(squares) < min(e.bit_length(), isqrt(n) // 8):  # a repeat would shorten the work
            return None
    return {"n": n, "a": a, "e": e}


def pose_power(problem: Problem, n: int, a: int, e: int) -> None:
    count = e.bit_length() - 1
    problem.title, problem.largest = "A fast power", n
    problem.steps = count + e.bit_count() - 1
    problem.text = [f"Find ${a}^{{{e}}} \\bmod {n}$ by repeated squaring."]
    right = [pow(a, 2**at, n) for at in range(count + 1)]
    squares = problem.ask(
        "squares",
        f"The squares mod {n}, from ${a}^2$ to ${a}^{{{2**count}}}$.",
        right[1:],
        rule=lambda earlier: [a, *earlier][-1] ** 2 % n,
    )
    table, power, own = Table("power", f"mod {n}", "needed?", "product so far"), 1, 1
    for at, square in enumerate([a, *squares][: count + 1]):
        if e >> at & 1:
            power, own = power * right[at] % n, own * square % n
        table.add(f"{a}^{2**at}", right[at], *(("yes", power) if e >> at & 1 else ("no", "")))
    problem.working = [f"In binary {e} is {e:b}, which says which squares to multiply.", table]
    problem.ask("power", f"${a}^{{{e}}} \\bmod {n}$.", [own])


def make_witness(
    dice: Dice, level: int, digits: int = 0, n: int = 0, a: int | None = None
) -> dict[str, int] | None:
    if n:
        if n < 5 or n % 2 == 0 or not (a is None or 2 <= a <= n - 2):
            raise UserError("n must be odd and at least 5, and a must be from 2 to n - 2.")
        return {"n": n, "a": a or dice.between(2, min(n - 2, 2 + dice.rolls))}
    if a is not None:
        raise UserError("a base a can be fixed only together with n.")
    squarings = 2 if level == 0 or 0 < digits < 4 else 3
    low, high = sizes.bounds(digits or 5 + level // 2)
    p = _prime_one_mod(2**squarings, dice.between(isqrt(high) // 30, isqrt(high)))
    q = _prime_one_mod(2**squarings, dice.between(low // p, high // p))
    if p == q or not low <= p * q <= high:
        return None
    # A base whose order divides both p - 1 and q - 1 fools Fermat's test.
    shared = gcd(p - 1, q - 1)
    at_p, at_q = (pow(dice.between(1, r - 1), (r - 1) // shared, r) for r in (p, q))
    a = combined(at_p, p, at_q, q)
    terms = worked.chain(a, p * q)
    is_exposed = terms.index(1) == squarings and p * q - 1 not in terms
    return {"n": p * q, "a": a} if is_exposed else None


def _prime_one_mod(step: int, start: int) -> int:
    candidate = start // step * step + 1
    while not gmpy2.is_prime(candidate):
        candidate += step
    return candidate


def pose_witness(problem: Problem, n: int, a: int) -> None:
    first, *rest = worked.chain(a, n)
    if 1 in rest:
        rest = rest[: rest.index(1) + 1]
    problem.title, problem.largest, problem.steps = "Miller and Rabin's test", n, len(rest)
    problem.text = [
        f"Test $n = {n}$ with the base $a = {a}$. Write $n - 1 = 2^s d$ with $d$ odd. To save you "
        f"some work, $a^d \\bmod n = {first}$."
    ]
    problem.working = worked.explain(n, Options(base=a))
    problem.ask("twos", "$s$ and $d$.", list(split_twos(n - 1)), personal=False)
    problem.ask(
        "chain",
        "The next terms of the chain, up to the first 1 among them or else the end.",
        rest,
        rule=lambda earlier: [first, *earlier][-1] ** 2 % n,
        count=(1, len(rest) + split_twos(n - 1)[0]),
    )
    root = [first, *rest][-2]
    if rest[-1] == 1 and root not in (1, n - 1):
        marking = {"accepts": splits(n), "ways": ways_to_split(n), "count": (1, 2)}
        problem.ask("factor", "A factor that the chain gives away.", [gcd(root - 1, n)], **marking)
    else:
        verdict = "no" if rest[-1] == 1 else "yes"
        prompt = "Does this base prove $n$ composite? Write yes or no."
        problem.ask("verdict", prompt, verdict, needs_working=True)


PROBLEMS = [
    Kind("power", make_power, pose_power, make=make_power, step="multiplication"),
    Kind("witness", make_witness, pose_witness, make=make_witness, step="squaring"),
]
