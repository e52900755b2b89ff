from collections.abc import Iterator
from math import exp, gcd, isqrt, log, prod, sqrt

import gmpy2

from factorkit.grader.console import ticker
from factorkit.grader.errors import UserError
from factorkit.grader.exercise.problems import Figure, Part, Table, listed
from factorkit.reference.shared.working import Method, Options, conclusion, exhausted

from .solution import factor_base, sieve, square_roots
from dixon import dependencies, exponent_vector, split_by_squares

PLAIN_DIGITS, MOST_DIGITS = 14, 70  # beyond the first, the tuned sieve takes over
LEAST_BOUND, MOST_PLAIN_BOUND, MOST_BOUND = 30, 20_000, 500_000
MOST_PLAIN_VALUES = 10**6
DRAWN_PRIMES, DRAWN_VALUES = 8, 20


def explain(n: int, options: Options) -> Iterator[Part]:
    if gmpy2.is_power(n):
        roots = (gmpy2.iroot(n, k) for k in range(2, n.bit_length()))
        root = next(int(root) for root, is_exact in roots if is_exact)
        yield f"n is a power of {root}. Taking roots finds that at once, so no sieve is needed."
        yield conclusion(n, root)
    elif len(str(n)) > MOST_DIGITS:
        raise UserError(f"Past {MOST_DIGITS} digits this sieve would take hours. Give a smaller N.")
    elif len(str(n)) > PLAIN_DIGITS:
        yield from _tuned(n, options)
    else:
        yield from _plain(n, options)


def _bound(options: Options, most: int) -> int:
    if (options.bound or 0) > most:
        raise UserError(f"For a number of this size, --bound can be at most {most:,}.")
    return options.bound or 0


def _plain(n: int, options: Options) -> Iterator[Part]:
    usual = max(LEAST_BOUND, round(exp(0.65 * sqrt(log(n) * log(log(n))))))
    bound = _bound(options, MOST_PLAIN_BOUND) or usual
    length = 100
    while True:
        base = factor_base(n, bound)
        if divisors := [p for p in base if n % p == 0]:
            yield f"While making the base, we find that {divisors[0]} divides n."
            yield conclusion(n, divisors[0])
            return
        if _useful(n, base, sieve(n, base, isqrt(n) + 1, length)):
            yield from worked_window(n, bound, length)
            return
        if length >= min(options.budget, MOST_PLAIN_VALUES):
            raise exhausted(length, "too few values were smooth, so raise --bound")
        length *= 2
        if not options.bound and length > 50 * bound:
            bound *= 2


def _useful(n: int, base: list[int], smooth: list[int]) -> list[int]:
    """Returns the xs of the first dependency that splits n, or none."""
    for indices in dependencies([exponent_vector(x * x - n, base) or [] for x in smooth]):
        chosen = [smooth[index] for index in indices]
        if split_by_squares(n, prod(chosen), isqrt(prod(x * x - n for x in chosen))):
            return chosen
    return []


def worked_window(n: int, bound: int, length: int) -> Iterator[Part]:
    """Yields the working of a sieve of so many values, which must be enough to split n."""
    base, start = factor_base(n, bound), isqrt(n) + 1
    yield f"Of the primes up to {bound}, n has square roots mod {listed(base)}. These are the base."
    table = Table("p", "roots", "first x that it divides")
    for p in base:
        roots = square_roots(n, p)
        table.add(p, listed(roots), listed(sorted(start + (root - start) % p for root in roots)))
    yield table
    if len(base) <= DRAWN_PRIMES and start < 1000:
        yield Figure("hits", [n, base, start, min(length, DRAWN_VALUES)])
    smooth = sieve(n, base, start, length)
    yield f"Sieving {length:,} values of x² − n from x = {start} leaves {len(smooth)} as smooth."
    table = Table("x", "x² − n", "factored")
    for x in smooth:
        row = zip(base, exponent_vector(x * x - n, base) or [], strict=True)
        table.add(x, x * x - n, " · ".join(f"{p}^{e}" if e > 1 else str(p) for p, e in row if e))
    yield table
    chosen = _useful(n, base, smooth)
    x, y = prod(chosen) % n, isqrt(prod(each * each - n for each in chosen)) % n
    yield (
        f"The values at {listed(chosen)} multiply to a square. Mod n, its root is Y = {y} and the "
        f"product of those x is X = {x}. Then gcd(X − Y, n) = {gcd(x - y, n)}."
    )
    yield conclusion(n, gcd(x - y, n))


def _tuned(n: int, options: Options) -> Iterator[Part]:
    from .tuned import HALF_WIDTH, Sieve  # which imports sympy

    bound = _bound(options, MOST_BOUND)
    tuned = Sieve(n, bound and max(bound, 500))
    yield f"The bound is {tuned.bound:,}, and the base has {len(tuned.base):,} primes."
    with ticker("Sieving", f"of about {len(tuned.base):,} rows") as tick:
        d = tuned.split(options.budget, tick)
    if d == 1:
        raise exhausted(options.budget, "too few values were smooth")
    if not tuned.polynomials:
        yield f"One of them, {d}, divides n."
    else:
        yield (
            "For a number this large, x² − n soon grows too big to be smooth. So we sieve "
            "(ax + b)² − n for many a and b, chosen so that a divides every value and what is left "
            "stays small. In place of dividing, we add up rough logarithms. Two values that are "
            "smooth but for the same large prime make one row together."
        )
        table = Table("polynomials", "values sieved", "smooth values", "pairs")
        sieved, whole = 2 * HALF_WIDTH * tuned.polynomials, len(tuned.relations) - tuned.paired
        counts = tuned.polynomials, sieved, whole, tuned.paired
        table.add(*(f"{count:,}" for count in counts))
        yield table
        yield f"Elimination on those rows gives a congruence of squares, and its gcd is {d}."
    yield conclusion(n, d)


METHODS = {"qs": Method("the quadratic sieve", explain, 10**11)}
