from collections.abc import Container, Iterator
from math import isqrt

import gmpy2

from factorkit.grader.errors import UserError
from factorkit.grader.exercise.problems import Part, Table, listed
from factorkit.reference.shared.working import Method, Options, conclusion, exhausted

from .solution import allowed_residues, ceil_sqrt, squares_mod

MAX_MODULUS = 10**6


def _search(n: int, m: int, allowed: Container[int], budget: int) -> tuple[Table, int]:
    table, start = Table("x", "x² − n", "a square?"), ceil_sqrt(n)
    for x in range(start, start + budget):
        if x % m in allowed:
            gap = x * x - n
            if gmpy2.is_square(gap):
                table.add(x, gap, f"{isqrt(gap)}²")
                return table, x
            table.add(x, gap, "no")
    raise exhausted(budget, "the factors are too far apart for this method, so try rho")


def _opening(n: int) -> str:
    return f"Look for x² − n = y², because then n = (x − y)(x + y). Start at ⌈√n⌉ = {ceil_sqrt(n)}."


def _ending(n: int, x: int) -> Iterator[str]:
    y = isqrt(x * x - n)
    yield f"{x}² − {n} = {y}², which gives {x} − {y} and {x} + {y}."
    yield conclusion(n, x - y)


def explain(n: int, options: Options) -> Iterator[Part]:
    table, x = _search(n, 1, {0}, options.budget)
    yield from (_opening(n), table, f"Values of x tested: {table.count:,}.")
    yield from _ending(n, x)


def explain_sieved(n: int, options: Options) -> Iterator[Part]:
    if options.modulus and options.modulus > MAX_MODULUS:
        raise UserError(f"--modulus can be at most {MAX_MODULUS:,}.")
    yield _opening(n)
    for m in [options.modulus] if options.modulus else [100, 1000] if n > 10**7 else [20]:
        allowed = allowed_residues(n, m)
        table, x = _search(n, m, set(allowed), options.budget)
        yield (
            f"Mod {m} there are {len(squares_mod(m))} squares, and x² − n is one of them for only "
            f"{len(allowed)} residues of x: {listed(allowed)}."
        )
        yield table
        yield f"Values of x tested: {table.count:,}, in place of {x - ceil_sqrt(n) + 1:,}."
    yield from _ending(n, x)


METHODS = {
    "fermat": Method("Fermat's method", explain, 10**7),
    "golomb": Method("Golomb's sieve", explain_sieved, 10**7),
}
