"""Each rule must hold for every failing call, and its docstring must say only what it tests."""

from math import comb

from factorkit.grader.checks import symptom
from factorkit.grader.sandbox.host.calls import Call


@symptom("prime_block")
def smaller_primes_included(call: Call, k: int) -> bool:
    """Primes with fewer than k bits are in the product too. What is the least k-bit number?"""
    return bool(call.got % (6 * call.expected) == 0 and call.ask(4).got == 2 * 3 * 5 * 7 * 11 * 13)


@symptom("central_binomial")
def pascal_without_memory(call: Call, k: int) -> bool:
    """Measured on small k, the work grows with the answer itself, as when Pascal's rule works out
    the same entries again. Can you get there by multiplying and dividing?"""
    return call.stalled and call.growth((3,), (6,)) > 20


@symptom("newton_step")
def not_halved(call: Call, x: list[int], n: int) -> bool:
    """Every coefficient is twice what it should be, mod n. Which number acts as 1/2 mod n?"""
    return bool(call.got == [2 * value % n for value in call.expected])


@symptom("newton_step")
def halved_by_floor_division(call: Call, x: list[int], n: int) -> bool:
    """Each wrong coefficient is what comes of halving an odd number by rounding down. Mod n,
    dividing by 2 is multiplying: which number, doubled, gives 1 mod n?"""
    wrong = [(a, b) for a, b in zip(call.got, call.expected, strict=True) if a != b]
    return all((2 * b - 2 * a) % n == 1 for a, b in wrong)


@symptom("newton_step", "central_series")
def inverse_assumes_prime_modulus(call: Call, first: list[int] | int, n: int) -> bool:
    """It goes wrong only where n is composite, or no larger than the number of terms. Which of
    your divisions needs an inverse that may not exist, or that only a prime's formula gives?"""
    small = call.function == "central_series" and isinstance(first, int) and n <= first
    if not small and all(n % d for d in range(2, min(n, 1000))):
        return False
    if call.function == "newton_step":
        return bool(call.ask([1, 1], 101).got == [1, 2, 55, 56, 2])
    return bool(call.ask(12, 101).got == [comb(2 * k, k) % 101 for k in range(12)])


@symptom("central_series")
def iterate_trusted_too_far(call: Call, terms: int, n: int) -> bool:
    """We also asked for nine terms, and they first go wrong at an index that is a power of 2.
    After s Newton steps only those below t^(2^s) are right: have you taken enough steps?"""
    got = call.ask(9, 10**9 + 7).got
    right = [value == comb(2 * k, k) for k, value in enumerate(got)]
    return call.returned and len(got) == 9 and right.index(False) in (4, 8)


@symptom("binomial_factor")
def least_prime_instead_of_gcd(call: Call, n: int) -> bool:
    """Your divisor is only a part of the gcd. The binomial holds every prime of that length: what
    does it share with n?"""
    (d, k), (whole, right_k) = call.got, call.expected
    return bool(k == right_k and 1 < d < whole and whole % d == 0)


@symptom("terms_needed")
def constant_term_not_counted(call: Call, bits: int) -> bool:
    """Your result is the coefficient's index. The list starts at index 0, so how long is it?"""
    return bool(call.got == call.expected - 1 and call.ask(5).got == 16)


@symptom("terms_needed")
def upper_number_taken_as_index(call: Call, bits: int) -> bool:
    """Your result is too large. In the handout, what is m for that many bits, and
    C(2m, m) is the coefficient of which power of t?"""
    return call.got in (2**bits, 2**bits + 1)


@symptom("terms_needed")
def counts_steps_not_terms(call: Call, bits: int) -> bool:
    """Your result grows like the number of bits, and so like the number of Newton steps. How far
    along the series is the binomial that you need?"""
    return all(abs(call.ask(k).got - k) <= 2 for k in (5, 20, 40))
