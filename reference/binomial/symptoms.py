from math import comb, factorial, gcd

from factorkit.grader.checks import symptom
from factorkit.grader.sandbox.calls import Call


@symptom("prime_block")
def smaller_primes_included(call: Call, k: int) -> bool:
    """Primes with fewer than k bits are in the product too. What is the least k-bit number?"""
    return bool(call.ask(4).got == 2 * 3 * 5 * 7 * 11 * 13)


@symptom("prime_block")
def bit_length_off_by_one(call: Call, k: int) -> bool:
    """These primes are one bit too long or too short. Between which powers of 2 do the k-bit
    numbers lie?"""
    return call.ask(4).got in (35, 6678671)


@symptom("prime_block")
def two_left_out(call: Call, k: int) -> bool:
    """2 is missing. How many bits has it, and does your range include its lower end?"""
    return k == 2 and call.got == 3


@symptom("prime_block")
def top_of_range_left_out(call: Call, k: int) -> bool:
    """The prime 2**k − 1 is missing. Where does your range end?"""
    return bool(call.got * (2**k - 1) == call.expected)


@symptom("prime_block")
def primes_not_multiplied(call: Call, k: int) -> bool:
    """The right primes were found, but listed or added. What does the contract do with them?"""
    return call.ask(4).got in ([11, 13], 24)


@symptom("prime_block")
def composites_included(call: Call, k: int) -> bool:
    """The product holds numbers that are not prime. Which ones does your test let through?"""
    return bool(call.got > call.expected and call.got % call.expected == 0)


@symptom("central_binomial")
def zero_mishandled(call: Call, k: int) -> bool:
    """Only k = 0 goes wrong. What is 0!, and does your code have a case for it?"""
    return k == 0


@symptom("central_binomial")
def wrong_binomial(call: Call, k: int) -> bool:
    """This is a neighbouring number, such as C(k, k/2), a Catalan number or the value for k ± 1.
    For k = 2, which two numbers go into C( , )?"""
    near = comb(6, 3), comb(10, 5), comb(14, 7), comb(12, 5), comb(12, 6) // 7, comb(11, 5)
    return call.ask(6).got in (*near, factorial(12) // factorial(6))


@symptom("central_binomial")
def divides_before_multiplying(call: Call, k: int) -> bool:
    """The result is too small, as when // throws a remainder away. Is every division exact at the
    moment that you make it?"""
    return bool(
        call.got < call.expected and call.ask(1).got == 2 and call.ask(12).got < comb(24, 12)
    )


@symptom("central_binomial")
def pascal_without_memory(call: Call, k: int) -> bool:
    """The work grows with the answer itself, as when Pascal's rule recomputes the same entries.
    Can you get there by multiplying and dividing?"""
    return call.stalled and call.ask(5).returned and call.ask(16).stalled


@symptom("newton_step")
def iterate_cut_short(call: Call, x: list[int], n: int) -> bool:
    """These coefficients are right, but the last ones are missing. How many does the contract
    want, zeros included?"""
    return bool(call.got == call.expected[: len(call.got)])


@symptom("newton_step")
def extra_coefficients(call: Call, x: list[int], n: int) -> bool:
    """There are zeros beyond the end. How long is the product of lists of lengths a and b?"""
    return bool(call.got[: len(call.expected)] == call.expected)


@symptom("newton_step", "central_series")
def coefficients_not_reduced(call: Call, first: object, n: int) -> bool:
    """The values are right mod n, but outside 0 to n − 1. Is the last step reduced too?"""
    return bool([value % n for value in call.got] == call.expected)


@symptom("newton_step")
def not_halved(call: Call, x: list[int], n: int) -> bool:
    """Every coefficient is twice what it should be. Which number acts as 1/2 mod n?"""
    return bool(call.got == [2 * value % n for value in call.expected])


@symptom("newton_step")
def halved_by_floor_division(call: Call, x: list[int], n: int) -> bool:
    """Odd values are halved by rounding down. Mod n, dividing by 2 is multiplying by something:
    which number, doubled, gives 1 mod n?"""
    wrong = [(a, b) for a, b in zip(call.got, call.expected, strict=True) if a != b]
    return all((2 * b - 2 * a) % n == 1 for a, b in wrong)


@symptom("newton_step", "central_series")
def inverse_assumes_prime_modulus(call: Call, first: object, n: int) -> bool:
    """It works for a prime n that is large enough, but n may be composite or small. Which of your
    divisions needs an inverse that may not exist, or that only a prime's formula gives?"""
    if call.function == "newton_step":
        good, bad = call.ask([1, 1], 101), call.ask([1, 1], 15)
        return bool(good.got == [1, 2, 55, 56, 2] and bad.got != [1, 2, 12, 13, 2])
    series = [comb(2 * k, k) for k in range(12)]
    good, bad = call.ask(12, 101), call.ask(12, 15)
    return bool(good.got == [c % 101 for c in series] and bad.got != [c % 15 for c in series])


@symptom("newton_step", "central_series")
def sign_of_4t_flipped(call: Call, first: object, n: int) -> bool:
    """The signs follow 1 + 4t. What is the coefficient list of 1 − 4t, and what happens to it
    when it is subtracted?"""
    return bool(call.ask([1] if call.function == "newton_step" else 2, 101).got == [1, 99])


@symptom("newton_step")
def three_used_in_every_coefficient(call: Call, x: list[int], n: int) -> bool:
    """The 3 has reached every coefficient. As a polynomial, which one term does it have?"""
    return bool(call.ask([1], 101).got == [1, 7 * 51 % 101])


@symptom("central_series")
def too_few_newton_steps(call: Call, terms: int, n: int) -> bool:
    """It works when `terms` is a power of 2, and falls short in between. When you halve, or take
    a logarithm, which way must it be rounded?"""
    short = call.ask(3, 101).got == [1, 2] and call.ask(7, 101).got != [1, 2, 6, 20, 70, 50, 15]
    return bool(short and call.ask(4, 101).got == [1, 2, 6, 20])


@symptom("central_series")
def wrong_number_of_terms(call: Call, terms: int, n: int) -> bool:
    """The start is right, but not the length. How many coefficients were asked for?"""
    shared = min(terms, len(call.got))
    return (
        len(call.got) != terms
        and call.got[: (shared + 1) // 2] == call.expected[: (shared + 1) // 2]
    )


@symptom("central_series")
def constant_term_left_out(call: Call, terms: int, n: int) -> bool:
    """The list starts one term late. What is the coefficient of t⁰?"""
    return bool(call.ask(3, 101).got == [2, 6, 20])


@symptom("central_series")
def iterate_trusted_too_far(call: Call, terms: int, n: int) -> bool:
    """The start is right and the end is not. After s Newton steps the list is long, but only the
    coefficients below t^(2^s) are right. Have you taken enough steps for the last term?"""
    first_wrong = [a == b for a, b in zip(call.got, call.expected, strict=True)].index(False)
    at_power_of_two = call.ask(terms, 10**9 + 7).got != [
        comb(2 * k, k) % (10**9 + 7) for k in range(terms)
    ]
    return first_wrong >= 2 and at_power_of_two and n < 2**52 and call.ask(2, 101).got == [1, 2]


@symptom("central_series")
def divides_after_reducing(call: Call, terms: int, n: int) -> bool:
    """It works until a value first passes n. After reducing mod n, is // still a true division?"""
    unreduced = [comb(2 * k, k) for k in range(min(terms, 40))]
    return n < 2**52 and call.ask(len(unreduced), 2**127 - 1).got == unreduced


@symptom("binomial_factor")
def least_prime_instead_of_gcd(call: Call, n: int) -> bool:
    """That is one prime of n, but the binomial holds every prime of that length. What is its gcd
    with n?"""
    return bool(call.ask(323).got == [17, 5] and call.ask(143).got == [11, 4])


@symptom("binomial_factor")
def k_stops_too_soon(call: Call, n: int) -> bool:
    """Nothing is found when n is prime. How large does k have to get then?"""
    composites = call.ask(323).got == [323, 5] and call.ask(3737).got == [37, 6]
    return call.got is None and composites and call.ask(33).got == [3, 2]


@symptom("binomial_factor")
def does_not_stop_at_n(call: Call, n: int) -> bool:
    """Here the first gcd above 1 is n itself, because all its primes have the same length. What
    does the contract want back then?"""
    return bool(
        call.ask(55).got == [5, 3]
        and call.ask(323).got != [323, 5]
        and call.ask(629).got == [17, 5]
    )


@symptom("binomial_factor")
def starts_at_wrong_k(call: Call, n: int) -> bool:
    """Only multiples of 3 go wrong. Which k comes first?"""
    return bool(
        call.ask(33).got != [3, 2] and call.ask(35).got == [35, 3] and call.ask(143).got == [143, 4]
    )


@symptom("binomial_factor")
def k_off_by_one(call: Call, n: int) -> bool:
    """The divisor is right but k is not. For k = 2 the binomial is C(4, 2): which k do you report
    for it?"""
    return call.ask(629).got in ([17, 4], [17, 6], [17, 16], [17, 32]) and call.ask(55).got[0] == 5


@symptom("binomial_factor")
def divisor_without_k(call: Call, n: int) -> bool:
    """That is the divisor alone. What else does the contract ask for?"""
    return bool(call.got == call.expected[0])


@symptom("binomial_factor")
def steps_by_one_instead_of_doubling(call: Call, n: int) -> bool:
    """These are the binomials C(2k, k) for k = 2, 3, 4, and so on. Which ones hold a whole block
    of primes?"""
    d, k = call.got
    return bool(k < 1000 and d == gcd(n, comb(2 * k, k)) and call.ask(629).got == [17, 9])


@symptom("binomial_factor")
def binomial_through_a_float(call: Call, n: int) -> bool:
    """It works until the binomial passes 2**53, where floats start to round. Is there a / on the
    way to it?"""
    return bool(
        call.ask(629).got == [17, 5]
        and call.ask(323).got == [323, 5]
        and call.ask(3737).got != [37, 6]
    )


@symptom("binomial_factor")
def wrong_coefficient_used(call: Call, n: int) -> bool:
    """The gcd is taken with some other number. At which index of the series is C(2^k, 2^(k−1)),
    and is your iterate right that far?"""
    probes = {m: call.ask(m).got for m in (35, 55, 143, 629)}
    return all(m % d == 0 and 2 <= k <= 12 for m, (d, k) in probes.items()) and any(
        d != gcd(m, comb(2**k, 2 ** (k - 1))) for m, (d, k) in probes.items()
    )


@symptom("terms_needed")
def constant_term_not_counted(call: Call, bits: int) -> bool:
    """That is the index of the coefficient. The list starts at index 0, so how long is it?"""
    return bool(call.got == call.expected - 1 and call.ask(5).got == 16)


@symptom("terms_needed")
def upper_number_taken_as_index(call: Call, bits: int) -> bool:
    """That is about twice too many. C(2m, m) is the coefficient of which power of t?"""
    return call.ask(5).got in (32, 33)


@symptom("terms_needed")
def caret_is_not_a_power(call: Call, bits: int) -> bool:
    """The results jump about instead of growing. In Python, what does ^ do, and what does **?"""
    probes = [call.ask(5).got, call.ask(20).got]
    return probes in ([(2 ^ 4) + 1, (2 ^ 19) + 1], [2 ^ 5, 2 ^ 20])


@symptom("terms_needed")
def counts_steps_not_terms(call: Call, bits: int) -> bool:
    """This grows like the number of Newton steps. How far along the series is the binomial that
    you need?"""
    return bool(0 < call.ask(20).got <= 401)
