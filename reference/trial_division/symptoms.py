"""Each rule must hold for every failing call, and its docstring must say only what it tests."""

from math import isqrt

from factorkit.grader.checks import symptom
from factorkit.grader.sandbox.host.calls import Call


@symptom("primes_up_to")
def one_counted_as_prime(call: Call, bound: int) -> bool:
    """1 is listed, and the rest is right. What is the smallest prime?"""
    return bool(call.got == [1, *call.expected])


@symptom("primes_up_to")
def stops_short_of_the_root(call: Call, bound: int) -> bool:
    """The square of a prime is listed as a prime. Do you try the root itself?"""
    extra = set(call.got) - set(call.expected)
    has_square = any(p * p in extra for p in call.expected)
    has_no_smaller_factor = all(n % d for n in extra for d in range(2, isqrt(n)))
    return has_square and has_no_smaller_factor and sorted([*call.expected, *extra]) == call.got


@symptom("smallest_factor")
def bound_stops_short_of_the_root(call: Call, n: int) -> bool:
    """Your code takes a composite for a prime when its smallest factor is its square root, rounded
    down. Is the root itself among the divisors that you try?"""
    at_root = call.got == n and call.expected == isqrt(n)
    return bool(at_root and call.ask(call.expected * 1009).got == call.expected)


@symptom("smallest_factor", "factorize")
def no_square_root_cutoff(call: Call, n: int) -> bool:
    """Measured on small primes, the work grows with n and not with its square root. If n = a × b,
    how large can the smaller of the two be?"""
    return call.stalled and call.growth((1009,), (16001,)) > 10


@symptom("smallest_factor")
def sieve_built_first(call: Call, n: int) -> bool:
    """Measured on powers of 2, the work grows with n although the first divisor is the answer.
    What do you need to know about the other numbers, once 2 divides n?"""
    return call.stalled and call.growth((2**10,), (2**20,)) > 8


@symptom("factorize")
def bound_ignores_shrinking_cofactor(call: Call, n: int) -> bool:
    """Measured on numbers whose factors are tiny, the work follows the size of the original n.
    Once a factor is divided out, which number's square root limits the search?"""
    return call.stalled and call.growth((2**8 * 3,), (2**20 * 3,)) > 10


@symptom("factorize")
def last_factor_lost(call: Call, n: int) -> bool:
    """The last factor is missing. When the divisor passes the root, what is left in n?"""
    return bool(call.got == call.expected[:-1] and call.ask(21).got == [3])


@symptom("factorize")
def bound_stops_short_of_the_cofactors_root(call: Call, n: int) -> bool:
    """The last entry is the square of a prime. Is the root itself among the divisors that you
    try?"""
    *start, p, q = call.expected
    return bool(p == q and call.got == [*start, p * p])
