from collections.abc import Iterator
from math import exp, gcd, isqrt, log, prod, sqrt

import gmpy2

from factorkit.grader.errors import UserError
from factorkit.grader.exercise.problems import Figure, Part, Table, listed
from factorkit.reference.shared.working import Method, Options, conclusion, exhausted

from .solution import congruence, dependencies, exponent_vector, split_by_squares
from trial_division import primes_up_to

MAX_BOUND = 5000
HANDOUT_INPUTS: dict[int, tuple[int, tuple[int, ...]]] = {629: (12, (73, 59, 62, 80, 87, 94))}


def factored(base: list[int], row: list[int]) -> str:
    powers = [f"{p}^{e}" if e > 1 else str(p) for p, e in zip(base, row, strict=True) if e]
    return " · ".join(powers) or "1"


def all_dependencies(rows: list[list[int]]) -> list[set[int]]:
    """Every sum of basis sets, or only the basis where there would be too many."""
    basis = [set(indices) for indices in dependencies(rows)]
    if len(basis) > 3:
        return basis
    sums: list[set[int]] = [set()]
    for indices in basis:
        sums += [other ^ indices for other in sums]
    return sums[1:]


def neatest(sets: list[list[int]], first_candidate: int) -> list[int]:
    return min(sets, key=lambda each: (first_candidate not in each, len(each), each))


def explain(n: int, options: Options) -> Iterator[Part]:
    if gmpy2.is_power(n) and any(
        exact and gmpy2.is_prime(root)
        for root, exact in (gmpy2.iroot(n, k) for k in range(2, n.bit_length()))
    ):
        raise UserError(f"{n} is a power of one prime, so every congruence of squares is trivial.")
    balanced = min(MAX_BOUND, max(12, round(exp(min(20, 0.6 * sqrt(log(n) * log(log(n))))))))
    bound, given = HANDOUT_INPUTS.get(n, (balanced, ()))
    bound, given = options.bound or bound, options.candidates or (() if options.bound else given)
    if not 2 <= bound <= MAX_BOUND:
        raise UserError(f"--bound must be from 2 to {MAX_BOUND:,}.")
    base = primes_up_to(bound)
    yield f"The base is the primes up to {bound}: {listed(base)}."
    yield "Keep each candidate a, coprime to n, whose square mod n factors over the base."

    rows, sets = _collect(n, base, given, options.budget)
    smooth, table = list(rows), Table("a", "a² mod n", "factors", *["row"] * (len(base) <= 10))
    for a, row in rows.items():
        table.add(
            *[a, a * a % n, factored(base, row), " ".join(map(str, row))][: len(table.headings)]
        )
    yield table
    yield "Elimination mod 2 finds the sets whose exponents sum to even. Each gives x² ≡ y²."
    table, useful = Table("set", "x", "y", "outcome"), []
    for chosen in sets:
        x, y = congruence(n, base, chosen)
        d = split_by_squares(n, x, y)
        table.add(
            listed(chosen, 7), x, y, f"splits n: {d}" if d else "x ≡ y" if x == y else "x ≡ −y"
        )
        useful += [chosen] * bool(d)
    yield table

    chosen = neatest(useful, smooth[0])
    if len(base) <= 10 and len(rows) <= 14:
        yield Figure("matrix", [n, base, smooth, list(rows.values()), chosen])
    halves = [sum(column) // 2 for column in zip(*(rows[a] for a in chosen), strict=True)]
    x, y = congruence(n, base, chosen)
    whole = prod(p**e for p, e in zip(base, halves, strict=True))
    y_in_full = f"{factored(base, halves)} = {whole}" if whole < 10**20 else "their product"
    yield (
        f"Take {listed(chosen)}. Their product is x ≡ {x}. Halve the summed exponents: "
        f"y = {y_in_full} ≡ {y}. Then gcd(x − y, n) = gcd({abs(x - y)}, {n}) = {gcd(x - y, n)}."
    )
    yield conclusion(n, gcd(x - y, n))


def _collect(
    n: int, base: list[int], given: tuple[int, ...], budget: int
) -> tuple[dict[int, list[int]], list[list[int]]]:
    """Smooth candidates with their rows, and dependencies of which at least one is useful."""
    rows: dict[int, list[int]] = {}
    primorial, modulus = gmpy2.mpz(prod(base)), gmpy2.mpz(n)
    candidates = given or range(isqrt(n) + 1, min(n, isqrt(n) + 1 + budget))
    wanted = len(given) or len(base) // 2
    for a in candidates:
        value = a * a % modulus
        if value and pow(primorial, value.bit_length(), value) == 0 and gcd(a, n) == 1:
            rows[a] = exponent_vector(int(value), base) or []
        if len(rows) >= wanted or a == candidates[-1]:
            smooth = list(rows)
            sets = [[smooth[i] for i in sorted(s)] for s in all_dependencies([*rows.values()])]
            if any(split_by_squares(n, *congruence(n, base, chosen)) for chosen in sets):
                return rows, sets
            wanted += 1 + len(base) // 20
    if given:
        raise UserError(
            f"No subset of those candidates splits {n}. Give more, or a larger --bound."
        )
    raise exhausted(budget, f"only {len(rows)} candidates were smooth, so try another --bound")


METHODS = {"dixon": Method("Dixon's method", explain, 2 * 10**6)}
