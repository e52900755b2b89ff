from collections.abc import Iterator
from itertools import count
from math import gcd

import gmpy2

from factorkit.grader.exercise.problems import Part, Table, listed
from factorkit.reference.shared.working import Method, Options, conclusion, exhausted

from .solution import newton_step, terms_needed


def explain(n: int, options: Options) -> Iterator[Part]:
    yield (
        "Every k-bit prime divides C(2^k, 2^(k−1)), a coefficient of 1/√(1 − 4t). Newton's method "
        f"finds that series mod {n}, doubling the coefficients that are right at each step:"
    )
    iterates, x = Table("step", "right coefficients"), [1]
    for step in range(1, 4):
        x = newton_step(x, n)[: 2**step]
        iterates.add(step, listed(x))
    yield iterates
    yield "Take the gcd of n with each binomial in turn (computed directly here, to save time)."
    table = Table("k", "coefficients needed", "binomial mod n", "gcd")
    for k in count(2):
        if terms_needed(k) > options.budget:
            raise exhausted(
                options.budget, f"a {k}-bit prime needs {terms_needed(k):,} coefficients"
            )
        residue = int(gmpy2.comb(2**k, 2 ** (k - 1)) % n)
        table.add(k, terms_needed(k), residue, d := gcd(residue, n))
        if d > 1:
            break
    yield table
    yield f"The series doubled with each bit, to {terms_needed(k):,} coefficients at k = {k}."
    if d == n:
        yield f"The gcd is n itself: all its primes have {k} bits and come out together, unsplit."
    else:
        yield conclusion(n, d)


METHODS = {"binomial": Method("central binomials", explain, 2**21)}
