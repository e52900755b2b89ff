from math import isqrt, prod

from factorkit.grader.checks import symptom
from factorkit.grader.sandbox.calls import Call


@symptom("primes_up_to")
def bound_left_out(call: Call, bound: int) -> bool:
    """The bound itself is missing when it is prime. Where does range(a, b) stop?"""
    return bool(call.got + [bound] == call.expected)


@symptom("primes_up_to")
def one_counted_as_prime(call: Call, bound: int) -> bool:
    """The list starts too early. What is the smallest prime?"""
    return 1 in call.got and [p for p in call.got if p > 1] == call.expected


@symptom("primes_up_to")
def two_left_out(call: Call, bound: int) -> bool:
    """2 is missing. If you skip even numbers, which one needs an exception?"""
    return bool([2, *call.got] == call.expected)


@symptom("primes_up_to")
def tiny_bound_mishandled(call: Call, bound: int) -> bool:
    """Only the smallest bounds go wrong. What does your code assume exists when there are no
    primes to list?"""
    return bound <= 2 and call.ask(12).got == [2, 3, 5, 7, 11]


@symptom("primes_up_to")
def goes_past_the_bound(call: Call, bound: int) -> bool:
    """The list runs on beyond the bound. Is the bound the largest value allowed, or a count?"""
    return bool(call.got[-1] > bound and call.got[: len(call.expected)] == call.expected)


@symptom("primes_up_to")
def last_multiple_not_crossed_out(call: Call, bound: int) -> bool:
    """The bound itself is listed although it is composite. How far does crossing out go?"""
    return bool(call.got == [*call.expected, bound] and 6 in call.ask(6).got)


@symptom("primes_up_to")
def stops_short_of_the_root(call: Call, bound: int) -> bool:
    """A composite survives whose smallest factor is at or next to the square root. Do you try
    the root itself?"""
    extra = set(call.got) - set(call.expected)
    late = [not any(n % d == 0 for d in range(2, min(isqrt(n), isqrt(bound)) - 1)) for n in extra]
    return bool(extra) and all(late) and 77 not in call.ask(100).got


@symptom("primes_up_to")
def only_a_few_divisors_tried(call: Call, bound: int) -> bool:
    """Composites with no tiny factor survive. How many divisors must be tried as the bound
    grows?"""
    extra = set(call.got) - set(call.expected)
    return bool(extra) and all(n % 2 for n in extra) and 143 in call.ask(400).got


@symptom("smallest_factor")
def prime_not_returned(call: Call, n: int) -> bool:
    """For a prime the loop finds nothing. What is a prime's least prime factor?"""
    return call.expected == n and call.got in (None, -1, 0, 1) and call.ask(15).got == 3


@symptom("smallest_factor")
def starts_at_one(call: Call, n: int) -> bool:
    """1 divides everything. Which is the first divisor worth trying?"""
    return bool(call.got == 1 == call.ask(15).got)


@symptom("smallest_factor")
def two_never_tried(call: Call, n: int) -> bool:
    """Only even numbers go wrong. If you step through odd divisors, when is 2 tried?"""
    return bool(call.expected == 2 and call.ask(100).got != 2 and call.ask(105).got == 3)


@symptom("smallest_factor")
def three_never_tried(call: Call, n: int) -> bool:
    """Only multiples of 3 go wrong. Which primes does your wheel leave out?"""
    return bool(call.expected == 3 and call.ask(105).got != 3 and call.ask(385).got == 5)


@symptom("smallest_factor")
def bound_stops_short_of_the_root(call: Call, n: int) -> bool:
    """A composite is called prime when its smallest factor is at or just under the square root.
    Is the root itself among the divisors that you try?"""
    near = call.got == n and isqrt(n) - call.expected <= 6
    return bool(near and call.ask(call.expected * 1009).got == call.expected)


@symptom("smallest_factor")
def gives_up_after_first_divisor(call: Call, n: int) -> bool:
    """Every odd number is called prime. Is the final return inside the loop?"""
    return bool(call.got == n and call.ask(105).got == 105 and call.ask(100).got == 2)


@symptom("smallest_factor")
def some_divisors_never_tried(call: Call, n: int) -> bool:
    """That prime is missed even when it is far below the root. Write out the divisors that your
    loop tries: where do they skip it, or run out?"""
    p = call.expected
    return bool(1 < p < n < 2**52 and call.got > p and call.ask(p * 1000003).got > p)


@symptom("smallest_factor")
def not_the_smallest_factor(call: Call, n: int) -> bool:
    """That is a divisor, but not the least. In which order do you try them, and do you stop at
    the first?"""
    return bool(call.expected < call.got < n < 2**52 and n % call.got == 0)


@symptom("smallest_factor", "factorize")
def sieve_built_first(call: Call, n: int) -> bool:
    """Even a huge power of 2 takes for ever, so the work is done before any answer can come
    back. Do you need a list of every prime, or every divisor, up to the root once 2 divides n?"""
    return call.stalled and call.ask(2**20).returned and _hungry(call)


def _hungry(call: Call) -> bool:
    if call.function == "smallest_factor":
        return call.ask(2**60).stalled
    return "memory" in (call.outcome.ending, call.ask(2**60).outcome.ending)


@symptom("smallest_factor", "factorize")
def no_square_root_cutoff(call: Call, n: int) -> bool:
    """On a prime, the work grows with n and not with its square root. If n = a × b, how large
    can the smaller of the two be?"""
    return call.stalled and call.ask(1009).returned and call.ask(100000007).stalled


@symptom("factorize")
def bound_ignores_shrinking_cofactor(call: Call, n: int) -> bool:
    """The work follows the original n, although its factors are tiny. Once a factor is divided
    out, which number's square root limits the search?"""
    return call.stalled and call.ask(12).returned and call.ask(2**30 * 3**20).stalled


@symptom("factorize")
def one_listed_as_factor(call: Call, n: int) -> bool:
    """1 is not a prime. What is left of n at the end, and should it always be added?"""
    return 1 in call.got and [p for p in call.got if p != 1] == call.expected


@symptom("factorize")
def goes_on_when_nothing_is_left(call: Call, n: int) -> bool:
    """It never ends on a power of 2. What is left of n once the 2s are out, and does your loop
    notice?"""
    return call.stalled and call.ask(8).stalled and call.ask(24).got == [2, 2, 2, 3]


@symptom("factorize")
def one_mishandled(call: Call, n: int) -> bool:
    """Only n = 1 goes wrong. How many primes does it have?"""
    return n == 1


@symptom("factorize")
def last_factor_lost(call: Call, n: int) -> bool:
    """The largest prime is missing. When the divisor passes the root, what is left in n?"""
    return bool(
        call.got == call.expected[:-1] and [call.ask(m).got for m in (2, 14)] != [[2], [2, 7]]
    )


@symptom("factorize")
def repeated_factors_lost(call: Call, n: int) -> bool:
    """A prime that divides n several times is taken out only once. After a divisor works, should
    you move on or try it again?"""
    repeats = len(set(call.expected)) < len(call.expected)
    once = call.ask(2 * 3 * 5 * 7).got == [2, 3, 5, 7] and call.ask(8 * 101).got.count(2) == 1
    return repeats and once


@symptom("factorize")
def assumes_two_factors(call: Call, n: int) -> bool:
    """n is split once and no more. What if the other part is composite too, or n is prime?"""
    return call.ask(15).got == [3, 5] and len(call.ask(2 * 3 * 5 * 7).got) == 2


@symptom("factorize")
def bound_stops_short_of_the_cofactors_root(call: Call, n: int) -> bool:
    """The last entry is composite, with a factor at or just under its square root. Is the root
    itself among the divisors that you try?"""
    *start, last = call.got
    return bool(
        prod(call.got) == n and call.expected[:-2] == start and isqrt(last) - call.expected[-2] <= 6
    )


@symptom("factorize")
def composite_left_in_the_list(call: Call, n: int) -> bool:
    """The product is right, but not every entry is prime. Which divisors does your loop skip, or
    what makes it stop early?"""
    return prod(call.got) == n and len(call.got) < len(call.expected)


@symptom("factorize")
def exponents_instead_of_repeats(call: Call, n: int) -> bool:
    """These are primes with their exponents. How does the contract want a repeated prime?"""
    return dict(call.ask(12).got) == {2: 2, 3: 1}
