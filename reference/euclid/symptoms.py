from math import gcd

from factorkit.grader.checks import symptom
from factorkit.grader.sandbox.calls import Call


@symptom("gcd")
def negative_gcd(call: Call, a: int, b: int) -> bool:
    """The size is right, but a gcd is never negative. Which sign does Python's % give when a
    number is negative, and what do you do about it before returning?"""
    return bool(call.expected > 0 and call.got == -call.expected)


@symptom("gcd")
def zero_mishandled(call: Call, a: int, b: int) -> bool:
    """Only zero causes trouble. Every number divides 0, so what is gcd(a, 0), and what does your
    first step do with it?"""
    return 0 in (a, b) and call.ask(12, 18).got == 6


@symptom("gcd")
def negative_input_mishandled(call: Call, a: int, b: int) -> bool:
    """Positive inputs work, but not these. A number and its negative have the same divisors:
    does your loop's condition still hold up below zero?"""
    return min(a, b) <= 0 and call.ask(12, 18).got == 6 and max(abs(a), abs(b)) < 10**6


@symptom("gcd")
def repeated_subtraction(call: Call, a: int, b: int) -> bool:
    """The number of steps grows with a / b, as it does when b is taken away one copy at a time.
    Which single operation takes away all the copies at once?"""
    return call.endless and call.ask(10**15, 3).endless and call.ask(10**15, 10**15).returned


@symptom("gcd")
def tries_every_divisor(call: Call, a: int, b: int) -> bool:
    """The number of steps grows with the numbers themselves, not with their length. What smaller
    pair has exactly the same common divisors as a and b?"""
    neighbours = 806515533049393, 498454011879264  # every quotient is 1
    return call.stalled and call.ask(12, 18).got == 6 and call.ask(*neighbours).stalled


@symptom("gcd")
def returns_last_remainder(call: Call, a: int, b: int) -> bool:
    """The chain of remainders always ends in 0, and that is what came back. Which remainder is
    the gcd?"""
    return bool(call.got == 0 and call.ask(12, 18).got == 0)


@symptom("gcd")
def update_overwrites_value(call: Call, a: int, b: int) -> bool:
    """The second argument comes back unchanged, as if the first remainder were always 0. When
    you work out the new b, does a still hold its old value?"""
    return call.got in (b, abs(b)) and call.ask(21, 13).got == 13


@symptom("gcd")
def assumes_first_is_larger(call: Call, a: int, b: int) -> bool:
    """With the arguments swapped, the answer is right. What does one division step do when the
    smaller number comes first?"""
    return abs(a) < abs(b) and call.ask(b, a).got == gcd(a, b)


@symptom("gcd_search")
def accepts_n_itself(call: Call, n: int, candidates: list[int]) -> bool:
    """A gcd equal to n was taken for a success. Does it split n?"""
    return bool(call.got[1] == n == gcd(call.got[0], n))


@symptom("gcd_search")
def accepts_gcd_of_one(call: Call, n: int, candidates: list[int]) -> bool:
    """A gcd of 1 was taken for a success. What must lie strictly between 1 and n?"""
    return bool(call.got[1] == 1 == gcd(call.got[0], n))


@symptom("gcd_search")
def divisor_without_candidate(call: Call, n: int, candidates: list[int]) -> bool:
    """That is only half of the answer. Which two things does the contract ask for?"""
    return call.got in call.expected


@symptom("gcd_search")
def index_instead_of_candidate(call: Call, n: int, candidates: list[int]) -> bool:
    """The first number is a position in the list. What should it be?"""
    return bool(call.got == [candidates.index(call.expected[0]), call.expected[1]])


@symptom("gcd_search")
def candidate_altered(call: Call, n: int, candidates: list[int]) -> bool:
    """The right candidate was found, but it comes back reduced mod n or without its sign. In
    which form does the contract want it?"""
    a, d = call.expected
    return call.got in ([a % n, d], [abs(a), d]) and call.got[0] not in candidates


@symptom("gcd_search")
def not_the_first_hit(call: Call, n: int, candidates: list[int]) -> bool:
    """That candidate works, but an earlier one does too. In which order do you go through the
    list, and when do you stop?"""
    a, d = call.got
    return a in candidates and 1 < d == gcd(a, n) < n and call.ask(15, [6]).got == [6, 3]


@symptom("gcd_search")
def tests_divisibility_not_gcd(call: Call, n: int, candidates: list[int]) -> bool:
    """Only candidates that divide n are noticed. How can 6 reveal a factor of 15?"""
    return call.ask(15, [3]).got == [3, 3] and call.ask(15, [6]).got is None


@symptom("gcd_search")
def gives_up_too_early(call: Call, n: int, candidates: list[int]) -> bool:
    """The search ended at a candidate that failed. Is your `return None` inside the loop?"""
    return call.got is None and call.ask(n, call.expected[:1]).got == call.expected
