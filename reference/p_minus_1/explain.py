from collections.abc import Iterator
from math import factorial, gcd

import gmpy2

from factorkit.grader.console import ticker
from factorkit.grader.errors import UserError
from factorkit.grader.exercise.problems import Figure, Part, Table
from factorkit.reference.shared.working import Method, Options, conclusion, exhausted

from .solution import order

MOST_DRAWN_STEPS, MOST_DRAWN_PRIME = 10, 10_000
TICK = 10_000


def explain(n: int, options: Options) -> Iterator[Part]:
    base = 2 if options.base is None else options.base
    if not 2 <= base < n:
        raise UserError(f"The base must be from 2 to {n - 1}.")
    a, bound = base, options.bound or options.budget
    while (d := gcd(a, n)) == 1:
        yield f"Start from a = {a}. At step k, raise the last value to the power k, mod {n}."
        table, d = _attempt(n, a, bound)
        yield table
        k = table.count
        if d == 1 and options.bound:
            raise UserError(f"No prime comes out within the bound {bound}. Raise --bound.")
        if d == 1:
            raise exhausted(bound, "each p − 1 has a large factor, as a safe prime's does")
        if d < n:
            yield f"The order of {a} mod {d} divides {k}!, but its order mod {n} does not."
            yield from _picture(a, k, [d, n // d])
            break
        a = pow(a, k, n)
        if a == 1:
            a = base = base + 1
            yield "The gcd is n, and this base has nothing more to give. Take the next one."
        else:
            yield f"The gcd is n: every prime came out at step {k}. So take that step first."
    else:
        yield f"The base {a} shares the factor {d} with n."
    yield conclusion(n, d)


def _attempt(n: int, a: int, bound: int) -> tuple[Table, int]:
    table, power, d = Table("k", "a^(k!) mod n", "gcd(a^(k!) − 1, n)"), gmpy2.mpz(a), 1
    with ticker("Raising") as tick:
        while d == 1 and table.count < bound:
            power = pow(power, table.count + 1, n)
            d = int(gmpy2.gcd(power - 1, n))
            table.add(table.count + 1, power, d)
            if table.count % TICK == 0:
                tick(table.count)
    return table, d


def _picture(a: int, steps: int, factors: list[int]) -> Iterator[Figure]:
    if steps <= MOST_DRAWN_STEPS and all(p < MOST_DRAWN_PRIME for p in factors):
        if all(map(gmpy2.is_prime, factors)):
            exponents = [factorial(k) for k in range(1, steps + 1)]
            rows = [(p, [order(pow(a, e, p), p) for e in exponents]) for p in factors]
            yield Figure("orders", [a, rows])


METHODS = {"p-1": Method("Pollard's p − 1 method", explain, 10**6)}
