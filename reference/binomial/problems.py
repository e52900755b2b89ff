"""One Newton step, and what is wrong with the argument for polynomial time."""

from collections.abc import Callable
from math import isqrt
from typing import Any

from factorkit.grader.errors import UserError
from factorkit.grader.exercise.problems import Dice, Kind, Numbers, Problem, commas
from factorkit.reference.shared import sizes

from .solution import terms_needed
from trial_division import smallest_factor

# In each list, the first is the answer.
CLAIMS = (
    "A Newton step is three multiplications of polynomials, so its time is polynomial in $L$.",
    "Every odd prime of $k$ bits divides the binomial for $m = 2^{k-1}$.",
    "A gcd with $n$ needs the binomial only mod $n$, so no coefficient need exceed $n$.",
    "About $k$ Newton steps make the coefficient of the binomial for $k$ bits right.",
    "There are at most $L$ values of $k$ to try.",
    "A gcd of two numbers of $L$ bits takes time polynomial in $L$.",
)
REASONS = (
    "Both primes lie between the same $m$ and $2m$, so they first divide the same binomial.",
    "Reducing the series mod $n$ has spoilt that coefficient.",
    "Too few Newton steps were taken, so that coefficient is not right yet.",
    "The binomial is larger than $n$, and every number larger than $n$ has a gcd of $n$ with it.",
    "$n$ is odd and the binomial is even, so the gcd cannot tell the primes apart.",
)


def draw_with_cost(dice: Dice, level: int) -> dict[str, int]:
    low, high = ((3, 13), (7, 31), (17, 61))[level]
    n = dice.prime(low, high) * dice.prime(high + 1, 3 * high)
    return {"n": n, "a": dice.between(n // 3, n - 3), "bits": dice.between(18, 33)}


def draw_step(dice: Dice, level: int) -> dict[str, int]:
    return {name: number for name, number in draw_with_cost(dice, level).items() if name != "bits"}


def make_step(dice: Dice, level: int, digits: int = 0, n: int = 0, a: int = 0) -> dict[str, int]:
    if n:
        sizes.require_odd_composite(n)
    elif digits:
        p = sizes.smaller_prime(dice, 7, 10**digits, digits)
        n = p * sizes.partner(dice, p, digits)
    else:
        n = draw_step(dice, level)["n"]
    return {"n": n, "a": a or dice.between(n // 3, n - 3)}


def _times(f: Numbers, constant: int, slope: int, n: int) -> Numbers:
    return [(constant * low + slope * high) % n for low, high in zip([*f, 0], [0, *f], strict=True)]


def pose_step(problem: Problem, n: int, a: int, bits: int = 0) -> None:
    """The first edition asks about the cost for `bits` too, where later ones have the trap."""
    problem.title, problem.largest = "The binomial method", n
    problem.text = [
        f"Take one step of the binomial handout's Newton method from $x = 1 + {a}t$, a polynomial "
        f"in $t$, with coefficients mod $n = {n}$. Write each answer in $t$, or as its "
        "coefficients with the constant term first."
    ]

    def congruent(right: Numbers) -> Callable[[Numbers], bool]:
        return lambda given: [each % n for each in given] == right

    def ask(name: str, prompt: str, right: Numbers) -> Numbers:
        problem.steps += len(right)
        points = 1 if bits or name == "step" else 0.5
        return problem.ask(
            name,
            prompt,
            right,
            points=points,
            accepts=congruent(right),
            ways=lambda: [right],
            letter="t",
            modulus=n,
        )

    square = ask("square", "$x^2$.", _times([1, a], 1, a, n))
    constant, *rest = _times(square, -1, 4, n)
    bracket = ask("bracket", "$b = 3 - (1 - 4t)x^2$.", [(3 + constant) % n, *rest])
    half = (n + 1) // 2
    step = ask("step", "The next iterate, $xb/2$.", _times(bracket, half, half * a, n))

    working = [
        f"x² has coefficients {commas(square)}, and b has {commas(bracket)}. Halving mod {n} is "
        f"multiplying by {half}, so xb/2 has {commas(step)}."
    ]
    if bits:
        terms = _ask_terms(problem, bits, terms_needed(bits), points=1)
        prompt = (
            "At 8 bytes each, how many whole megabytes (millions of bytes, rounded down) is that?"
        )
        problem.ask("megabytes", prompt, [8 * terms // 10**6])
        working.append(
            f"The binomial for {bits} bits has index 2^{bits - 1}, "
            f"so it takes {terms} coefficients."
        )
    problem.working = working


def _ask_terms(problem: Problem, bits: int, terms: int, **options: Any) -> int:
    prompt = f"How many coefficients of the series does it take to catch a prime of {bits} bits?"
    return problem.ask("terms", prompt, [terms], personal=False, **options)[0]


def draw_trap(dice: Dice, level: int) -> dict[str, Any] | None:
    k = dice.between(9, 12)
    p, q = sorted(dice.prime(2 ** (k - 1), 2**k) for _ in "pq")
    claims, reasons = (dice.sample(range(len(each)), len(each)) for each in (CLAIMS, REASONS))
    given = {"n": p * q, "p": p, "bits": dice.between(18, 33), "claims": claims, "reasons": reasons}
    return given if p < q else None


def make_trap(dice: Dice, level: int, digits: int = 0, n: int = 0) -> dict[str, Any] | None:
    given = draw_trap(dice, level)
    if not (given and (digits or n)):
        return given
    sizes.require_at_most(digits or len(str(n)), 12)
    if n:
        p = smallest_factor(max(n, 2))
        q = n // p
    else:
        p, q = sorted(sizes.prime_near(dice, *map(isqrt, sizes.bounds(digits))) for _ in "pq")
    if 2 < p < q and p.bit_length() == q.bit_length() and smallest_factor(q) == q:
        return given | {"n": p * q, "p": p}
    if n:
        raise UserError(f"n = {n} will not do. It needs two different primes of one bit length.")
    return None


def pose_trap(
    problem: Problem, n: int, p: int, bits: int, claims: Numbers, reasons: Numbers
) -> None:
    problem.title, problem.largest = "Is RSA broken?", n
    k, false_claim, reason = p.bit_length(), claims.index(0) + 1, reasons.index(0) + 1
    problem.text = [
        "The binomial handout argues that its method factors a number $n$ of $L$ bits in time "
        "polynomial in $L$. It tries the primes of $k$ bits all at once, by a gcd of $n$ with a "
        "binomial $\\binom{2m}{m}$, which it gets as the coefficient of $t^m$ in a power series. "
        "These are the steps of that argument, shuffled. One is false.",
        *(f"Step {at}. {CLAIMS[index]}" for at, index in enumerate(claims, 1)),
        f"The method also fails to split $n = {n}$, which is ${p} \\times {n // p}$. One of these "
        "says why.",
        *(f"Reason {at}. {REASONS[index]}" for at, index in enumerate(reasons, 1)),
    ]
    problem.ask("step", "The number of the false step.", [false_claim], personal=False)
    prompt = "How many coefficients does it take to catch a prime of $L$ bits? A formula in $L$."
    values = problem.ask_formula("formula", prompt, "2^(L-1)+1", "L", points=0.5)
    right = terms_needed(bits)
    _ask_terms(problem, bits, values[bits], points=0.5)
    prompt = f"For {n}, the first $k$ at which the gcd is above 1, then that gcd."
    problem.ask("k_gcd", prompt, [k, n], points=0.5)
    problem.ask("reason", "The number of the true reason.", [reason], points=0.5, personal=False)
    problem.steps = len(problem.questions)
    problem.working = [
        f"Step {false_claim} is false. The number of Newton steps is small, but each one doubles "
        "the length of the polynomials. The binomial for L bits has index 2^(L−1), so the last "
        f"step handles 2^(L−1) + 1 coefficients: {right} for {bits} bits.",
        f"Reason {reason}. Both {p} and {n // p} lie between {2 ** (k - 1)} and {2**k}. They "
        f"divide no earlier binomial, and both divide the one for k = {k}, so the gcd goes from "
        f"1 to {n}. The two primes of an RSA modulus have the same length too.",
    ]


PROBLEMS = [
    Kind("newton", draw_with_cost, pose_step, editions=[1]),
    Kind("newton", draw_step, pose_step, editions=[2, 3], make=make_step, step="coefficient"),
    Kind("trap", draw_trap, pose_trap, editions=[2, 3], make=make_trap, step="question"),
]
