"""A Dixon matrix, and a worked Dixon solution with one slip in it."""

import functools
import itertools
from math import gcd, isqrt, prod
from typing import Any

from factorkit.grader.errors import UserError
from factorkit.grader.exercise.problems import Dice, Kind, Numbers, Problem, commas
from factorkit.reference.shared import sizes
from factorkit.reference.shared.working import Options, splits, ways_to_split

from . import explain as worked
from .solution import congruence, exponent_vector, split_by_squares
from fermat import ceil_sqrt

BASE = [2, 3, 5, 7, 11]
SMOOTH = prod(BASE) ** 6  # what divides this has small exponents over the base
# By level: the candidates, and how many dependencies are useless and useful. 629 has 3 and 4.
SHAPES = ((5, (1, 2)), (6, (3, 4)), (6, (3, 4)))
MOST_DIGITS = 10
SLIPS = {  # the line of each, and what the key says of it
    "residues-multiplied": (2, "x is the product of the candidates, not of their squares."),
    "root-of-reduced-product": (3, "Reducing mod n destroys the square: halve the exponents."),
    "exponents-not-halved": (3, "That is y², not y: halve the exponents."),
    "minus-y-overlooked": (4, "A congruence with x ≡ −y is as useless as one with x ≡ y."),
}


def _row(n: int, a: int) -> Numbers:
    return exponent_vector(a * a % n, BASE) or []


def _sets(n: int, candidates: Numbers) -> tuple[list[Numbers], list[Numbers]]:
    """The useless dependencies and the useful ones."""
    found = worked.all_dependencies([_row(n, a) for a in candidates])
    sets = [[candidates[i] for i in sorted(indices)] for indices in found]
    useful = [chosen for chosen in sets if split_by_squares(n, *congruence(n, BASE, chosen))]
    return [chosen for chosen in sets if chosen not in useful], useful


def _candidates(dice: Dice, size: int) -> tuple[int, Numbers]:
    """Smooth ones with small exponents. None is a square, and no two have the same odd columns."""
    while True:
        n = dice.prime(13, 61) * dice.prime(67, 199)
        by_parity: dict[tuple[int, ...], Numbers] = {}
        for a in range(isqrt(n) + 1, min(n // 2, 1000)):
            if SMOOTH % (a * a % n) == 0 and gcd(a, n) == 1 and sum(row := _row(n, a)) <= 6:
                by_parity.setdefault(tuple(e % 2 for e in row), []).append(a)
        by_parity.pop((0,) * len(BASE), None)
        if len(by_parity) >= size:
            groups = dice.sample(list(by_parity.values()), size)
            return n, sorted(dice.sample(group, 1)[0] for group in groups)


def draw_matrix(dice: Dice, level: int) -> dict[str, Any] | None:
    size, counts = SHAPES[level]
    n, candidates = _candidates(dice, size)
    useless, useful = _sets(n, candidates)
    divisions = sum(sum(_row(n, a)) for a in candidates)
    fair = 4 * size <= divisions <= 5 * size and (len(useless), len(useful)) == counts
    return {"n": n, "candidates": candidates} if fair and min(map(len, useful)) == 3 else None


@functools.cache
def _smooth_squares(n: int) -> list[Numbers]:
    """Returns the candidates below n / 2 with small exponents, in groups by their odd columns.

    They are found as square roots of smooth numbers, since a search is too slow for a large n.
    """
    from sympy import sqrt_mod  # slow to import

    groups: dict[tuple[int, ...], Numbers] = {}
    for primes in itertools.combinations_with_replacement([1, *BASE], 6):
        residue = prod(primes)
        if residue < n and gcd(residue, n) == 1:
            roots = [int(a) for a in sqrt_mod(residue, n, all_roots=True) if isqrt(n) < a < n / 2]
            if roots:
                groups.setdefault(tuple(primes.count(p) % 2 for p in BASE), []).extend(roots)
    return [sorted(group) for _, group in sorted(groups.items())]


def make_matrix(
    dice: Dice, level: int, digits: int = 0, n: int = 0, candidates: Numbers | None = None
) -> dict[str, Any] | None:
    sizes.require_at_most(digits or len(str(n)), MOST_DIGITS)
    if candidates and not n:
        raise UserError("give n with the candidates.")
    if n:
        return {"n": n, "candidates": _candidates_for(n, dice, candidates)}
    if not digits:
        return draw_matrix(dice, level)
    if digits < 3:
        raise UserError("it needs at least 3 digits.")
    p = sizes.prime_near(dice, max(13, isqrt(sizes.bounds(digits)[0]) // 2), isqrt(10**digits))
    n = p * sizes.partner(dice, p, digits)
    found = _fair_candidates(n, dice, level) if len(str(n)) == digits else None
    return {"n": n, "candidates": found} if found else None


def _fair_candidates(n: int, dice: Dice, level: int) -> Numbers | None:
    """Returns candidates like those of the handout's example, if a few tries find any."""
    size, counts = SHAPES[level]
    groups = [group for group in _smooth_squares(n) if any(e % 2 for e in _row(n, group[0]))]
    for _ in range(60 if len(groups) >= size else 0):
        chosen = sorted(dice.sample(group, 1)[0] for group in dice.sample(groups, size))
        useless, useful = _sets(n, chosen)
        if (len(useless), len(useful)) == counts and min(map(len, useful)) == 3:
            return chosen
    return None


def _candidates_for(n: int, dice: Dice, given: Numbers | None) -> Numbers:
    """Returns candidates for an instructor's n, with a useless dependency and a useful one."""
    sizes.require_odd_composite(n)
    if given:
        if len(set(given)) < len(given) or len(given) > 8:
            raise UserError("give at most 8 candidates, all different.")
        if unfit := [a for a in given if gcd(a, n) != 1 or not _row(n, a)]:
            raise UserError(f"{unfit[0]} shares a prime with n, or its square is not 11-smooth.")
        if not _has_both_outcomes(n, given):
            raise UserError(
                "the candidates need a dependency that splits n, and one that does not."
            )
        return given
    is_first_try = not dice.rolls
    dice.between(0, 1)  # so that the next try knows that it is not the first
    if n in worked.HANDOUT_INPUTS and is_first_try:
        return list(worked.HANDOUT_INPUTS[n][1])
    if fair := _fair_candidates(n, dice, 1):
        return fair
    every = [a for group in _smooth_squares(n) for a in group]
    for _ in range(500 if len(every) > 1 else 0):
        chosen = sorted(dice.sample(every, dice.between(2, min(6, len(every)))))
        if _has_both_outcomes(n, chosen):
            return chosen
    raise UserError(f"the primes up to {BASE[-1]} give too few relations to split {n}.")


def _has_both_outcomes(n: int, candidates: Numbers) -> bool:
    return all(_sets(n, candidates))


def pose_matrix(problem: Problem, n: int, candidates: Numbers) -> None:
    problem.title, problem.largest = "Dixon's method", n
    problem.text = [
        f"Split $n = {n}$ with the base of primes {commas(BASE)} and the candidates "
        f"{commas(candidates)}. The row of a candidate $a$ is the five exponents in "
        "$a^2 \\bmod n$. A dependency is a set of candidates whose rows add up to an even number "
        "in every column. Let $x$ be the product of those candidates, mod $n$. To get $y$, halve "
        "each column's sum, raise its prime to that power, and multiply these powers, mod $n$."
    ]
    problem.working = worked.explain(n, Options(bound=BASE[-1], candidates=tuple(candidates)))
    problem.steps = sum(sum(_row(n, a)) for a in candidates)
    rows = {
        a: problem.ask(f"row_{a}", f"The row of {a}.", _row(n, a), points=0.5) for a in candidates
    }

    def x_and_y(chosen: Numbers) -> Numbers:
        sums = map(sum, zip(*(rows[a] for a in chosen), strict=True))
        y = prod(pow(p, total // 2, n) for p, total in zip(BASE, sums, strict=True))
        return [prod(chosen) % n, y % n]

    def is_dependency(chosen: Numbers, trivial: bool) -> bool:
        if len(set(chosen) & set(rows)) < len(chosen):
            return False
        x, y = x_and_y(chosen)
        even = all(
            sum(column) % 2 == 0 for column in zip(*map(rows.__getitem__, chosen), strict=True)
        )
        return even and (y in (x, -x % n)) == trivial

    def every_subset() -> list[Numbers]:
        lengths = range(1, len(candidates) + 1)
        return [list(s) for k in lengths for s in itertools.combinations(sorted(candidates), k)]

    useless, useful = _sets(n, candidates)
    problem.ask(
        "useless",
        "The candidates of a dependency with $x \\equiv y$ or $x \\equiv -y$, mod $n$.",
        worked.neatest(useless, candidates[0]),
        accepts=lambda chosen: is_dependency(chosen, trivial=True),
        ways=every_subset,
        count=(1, len(rows)),
    )
    chosen = problem.ask(
        "useful",
        "The candidates of a dependency that splits $n$.",
        worked.neatest(useful, candidates[0]),
        accepts=lambda chosen: is_dependency(chosen, trivial=False),
        ways=every_subset,
        count=(1, len(rows)),
    )
    x, y = _ask_x_and_y(
        problem,
        n,
        "The $x$, then the $y$, of your dependency that splits $n$, both mod $n$.",
        x_and_y(chosen),
    )
    problem.ask(
        "factor",
        "$\\gcd(x - y, n)$.",
        [gcd(x - y, n)],
        accepts=lambda given: given == [gcd(x - y, n)] or splits(n)(given),
        ways=ways_to_split(n),
        count=(1, 2),
    )


def _ask_x_and_y(problem: Problem, n: int, prompt: str, answer: Numbers) -> Numbers:
    x, y = answer
    advice = "Is the product of the residues still a square once you reduce it mod n?"
    return problem.ask(
        "x_y",
        prompt,
        answer,
        accepts=lambda given: given[0] % n in (x, -x % n) and given[1] % n in (y, -y % n),
        ways=lambda: [[a, b] for a in (x, -x % n) for b in (y, -y % n)],
        traps={"root-of-reduced-product": ([x, ceil_sqrt(x * x % n)], advice)},
    )


def _slipped(n: int, chosen: Numbers, slip: str) -> tuple[int, int]:
    x, y = congruence(n, BASE, chosen)
    square = x * x % n
    return {
        "residues-multiplied": (square, y),
        "root-of-reduced-product": (x, ceil_sqrt(square)),
        "exponents-not-halved": (x, square),
    }.get(slip, (x, y))


def draw_error(dice: Dice, level: int) -> dict[str, Any] | None:
    (slip,) = dice.sample(list(SLIPS), 1)
    while True:
        if given := _with_a_slip(*_candidates(dice, 6), slip):
            return given


def _with_a_slip(n: int, candidates: Numbers, slip: str) -> dict[str, Any] | None:
    useless, useful = _sets(n, candidates)
    for chosen in useless if slip == "minus-y-overlooked" else useful:
        x, y = _slipped(n, chosen, slip)
        if len(chosen) == 3 and gcd(x - y, n) == 1 and (x + y == n) == (chosen in useless):
            return {"n": n, "chosen": chosen, "slip": slip}
    return None


def make_error(dice: Dice, level: int, digits: int = 0, n: int = 0) -> dict[str, Any] | None:
    if not (digits or n):
        return draw_error(dice, level)
    (slip,) = dice.sample(list(SLIPS), 1)
    matrix = make_matrix(dice, 1, digits, n)
    return _with_a_slip(matrix["n"], matrix["candidates"], slip) if matrix else None


def pose_error(problem: Problem, n: int, chosen: Numbers, slip: str) -> None:
    problem.title, problem.largest, problem.steps = "Find the error", n, len(chosen)
    residues = [a * a % n for a in chosen]
    exponents = exponent_vector(prod(residues), BASE) or []
    x, y = _slipped(n, chosen, slip)

    def powers(divisor: int) -> str:
        pairs = zip(BASE, exponents, strict=True)
        return " \\cdot ".join(f"{p}^{{{e // divisor}}}" for p, e in pairs if e)

    multiplied = " \\cdot ".join(map(str, residues if slip == "residues-multiplied" else chosen))
    y_line = f"$y = {powers(1 if slip == 'exponents-not-halved' else 2)} \\equiv {y}$"
    if slip == "root-of-reduced-product":
        r = x * x % n
        y_line = f"$y = {y}$, the root of {r} rounded up, as the product is {r} mod $n$"
    tested = "$x \\not\\equiv y$" + ("" if x + y == n else " and $x \\not\\equiv -y$")
    problem.text = [
        f"This attempt to split $n = {n}$ goes wrong somewhere. "
        "The sign $\\not\\equiv$ says that they do not.",
        f"Line 1. Mod $n$, the squares of {commas(chosen)} are {commas(residues)}, "
        f"and their product is ${powers(1)}$.",
        f"Line 2. Take $x = {multiplied} \\equiv {x}$.",
        f"Line 3. Take {y_line}.",
        f"Line 4. As {tested}, this congruence of squares must split $n$.",
        "Line 5. Yet $\\gcd(x - y, n) = 1$.",
    ]
    line, lesson = SLIPS[slip]
    right = congruence(n, BASE, chosen)
    problem.working = [f"Line {line}. {lesson} Here x ≡ {right[0]} and y ≡ {right[1]}."]
    problem.ask("line", "The number of the first wrong line.", [line])
    _ask_x_and_y(
        problem, n, "The true $x$, then the true $y$, of these candidates, both mod $n$.", [*right]
    )


PROBLEMS = [
    Kind("dixon", draw_matrix, pose_matrix, make=make_matrix, step="prime divided out"),
    Kind("error", draw_error, pose_error, make=make_error, step="candidate"),
]
