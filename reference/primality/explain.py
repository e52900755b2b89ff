from collections.abc import Iterator
from math import gcd

from factorkit.grader.errors import UserError
from factorkit.grader.exercise.problems import Dice, Figure, Part, Table
from factorkit.reference.shared.working import Method, Options, conclusion

from .solution import split_twos

MOST_DRAWN_TERMS, MOST_DRAWN_N = 6, 10**6


def chain(a: int, n: int) -> list[int]:
    """Returns a to the power d, and its squares up to the power n - 1."""
    s, d = split_twos(n - 1)
    terms = [pow(a, d, n)]
    for _ in range(s):
        terms.append(terms[-1] ** 2 % n)
    return terms


def explain(n: int, options: Options) -> Iterator[Part]:
    if n < 5 or n % 2 == 0:
        yield f"The test is for odd numbers from 5 up. {n} is {'' if n < 4 else 'not '}prime."
        return
    if options.base is not None and not 2 <= options.base <= n - 2:
        raise UserError(f"The base must be from 2 to {n - 2}.")
    s, d = split_twos(n - 1)
    yield f"First take the twos out of n − 1: {n - 1} = 2^{s} · {d}."
    dice = Dice(str(n), "bases")
    bases = [2, *(dice.between(2, n - 2) for _ in range(options.budget - 1))]
    for number, a in enumerate([options.base] if options.base else bases):
        terms = chain(a, n)
        is_witness = terms[0] != 1 and n - 1 not in terms[:-1]
        if is_witness or number == 0:
            yield from _working(a, n, terms)
            yield from _proof(a, n, terms) if is_witness else [_no_proof(a, terms)]
        if is_witness:
            return
    if not options.base:
        yield (
            f"Nor does any of {len(bases) - 1} more bases, drawn at random. A composite would get "
            f"so far with chance at most 4^−{len(bases) - 1}, so {n} is probably prime."
        )


def _working(a: int, n: int, terms: list[int]) -> Iterator[Part]:
    yield f"With the base {a}, the chain begins at {a}^d mod n, and each term is squared in turn."
    table = Table("power", "mod n")
    for squarings, term in enumerate(terms):
        table.add(f"2^{squarings} · d" if squarings else "d", "−1" if term == n - 1 else term)
    yield table
    if len(terms) <= MOST_DRAWN_TERMS and n < MOST_DRAWN_N:
        yield Figure("chains", [[(a, n, terms)]])


def _no_proof(a: int, terms: list[int]) -> str:
    reason = "begins with 1" if terms[0] == 1 else "reaches 1 from −1"
    return f"The chain {reason}, as a prime's would. The base {a} does not prove n composite."


def _proof(a: int, n: int, terms: list[int]) -> Iterator[Part]:
    if terms[-1] != 1:
        yield f"The last term is not 1, so even Fermat's test shows that {n} is composite."
        return
    root = terms[terms.index(1) - 1]
    yield (
        f"The last term is 1, so Fermat's test is fooled. But the chain reaches 1 from {root}, and "
        f"mod a prime only 1 and −1 have the square 1. Hence {n} is composite, and "
        f"gcd({root} − 1, n) = {gcd(root - 1, n)}."
    )
    yield conclusion(n, gcd(root - 1, n))


METHODS = {"miller-rabin": Method("Miller and Rabin's test", explain, 21, takes_any=True)}
