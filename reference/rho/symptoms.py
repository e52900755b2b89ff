from math import gcd, isqrt

from factorkit.grader.checks import Function, symptom
from factorkit.grader.sandbox.calls import Call

BIG_PRIME = 2**61 - 1
SMOOTH_NEIGHBOUR = 2190601897395912001  # a prime p with no factor of p - 1 above 41
CLOSE_PRIMES = (2**50 + 55) * (2**50 + 99)
TWINS = (101, 107, 137, 149, 179, 191, 1031, 1049, 1061, 2027, 2081, 2087)


def _splits(call: Call, n: int) -> bool:
    d = call.ask(n).got
    return type(d) is int and 1 < d < n and n % d == 0


def _gave_up(call: Call) -> bool:
    refused = call.error in ("ValueError", "RuntimeError", "ArithmeticError", "Exception")
    return call.got in (None, -1, 0, 1) or (refused and "range" not in call.outcome.detail)


@symptom("birthday")
def half_counted_as_above_half(call: Call, days: int) -> bool:
    """With two days, two people share one with chance exactly 1/2. Is that above 1/2?"""
    return days == 2 and call.got == 2 and call.ask(1).got == 2


@symptom("birthday")
def group_size_off_by_one(call: Call, days: int) -> bool:
    """Every answer is off by one. When your loop ends, has the last person been counted exactly
    once? The first person cannot match anybody."""
    shift = call.got - call.expected
    return abs(shift) == 1 and all(
        call.ask(d).got == k + shift for d, k in ((365, 23), (10, 5), (3, 3), (100, 13))
    )


@symptom("birthday")
def matches_one_fixed_day(call: Call, days: int) -> bool:
    """This is how many people it takes to match one particular birthday. How many pairs could
    match in a group of k?"""
    return call.ask(365).got in (253, 254)


@symptom("birthday")
def pigeonhole_instead_of_chance(call: Call, days: int) -> bool:
    """The answer grows with the number of days, not with its square root. Each new person must
    miss all the earlier birthdays: how do those chances combine?"""
    return call.ask(365).got in (183, 184, 366)


@symptom("birthday")
def year_fixed_at_365(call: Call, days: int) -> bool:
    """The answer is 23 for every year. Where should `days` be used?"""
    return bool(call.got == 23 == call.ask(1000).got)


@symptom("birthday")
def loop_ends_too_soon(call: Call, days: int) -> bool:
    """Only the very shortest years go wrong. Can the group need more people than there are days?"""
    return days <= 2 and not call.got and call.ask(365).got == 23


@symptom("birthday")
def approximation_instead_of_product(call: Call, days: int) -> bool:
    """The answers are close, as a formula's would be, but the least group size is wanted. What is
    the exact chance that k birthdays all differ?"""
    return bool(
        abs(call.got - call.expected) <= 1 + isqrt(days) // 4 and 18 < call.ask(365).got < 25
    )


@symptom("orbit")
def count_zero_mishandled(call: Call, n: int, x0: int, c: int, count: int) -> bool:
    """Only count = 0 goes wrong. Is x0 put in the list before you look at count?"""
    return count == 0 and call.ask(7, 3, 1, 1).got == [3]


@symptom("orbit")
def starts_at_x1(call: Call, n: int, x0: int, c: int, count: int) -> bool:
    """The list starts one step late. Which term is number 0?"""
    return bool(call.got[: count - 1] == call.expected[1:] and call.ask(55, 1, 1, 3).got[0] == 2)


@symptom("orbit")
def count_off_by_one(call: Call, n: int, x0: int, c: int, count: int) -> bool:
    """The terms are right, but there is one too many or too few. Does x0 count as a term?"""
    return call.ask(55, 1, 1, 3).got in ([1, 2], [1, 2, 5, 26])


@symptom("orbit")
def not_reduced_mod_n(call: Call, n: int, x0: int, c: int, count: int) -> bool:
    """Values leave the range 0 to n − 1. Does your remainder apply to the whole of x² + c, and
    is the reduced value the one that you square next?"""
    if call.stalled:
        return call.ask(11, 2, 3, 5).returned and call.ask(11, 2, 3, 40).stalled
    return any(not 0 <= x < n for x in call.got)


@symptom("orbit")
def constant_ignored(call: Call, n: int, x0: int, c: int, count: int) -> bool:
    """Changing c changes nothing. What do you add after squaring?"""
    return bool(call.ask(101, 3, 1, 3).got == call.ask(101, 3, 5, 3).got != [3, 3, 3])


@symptom("orbit")
def walk_never_advances(call: Call, n: int, x0: int, c: int, count: int) -> bool:
    """The same term comes again and again. Which value do you square in each step?"""
    return call.ask(101, 3, 1, 4).got in ([3, 3, 3, 3], [3, 10, 10, 10])


@symptom("orbit")
def caret_is_not_a_power(call: Call, n: int, x0: int, c: int, count: int) -> bool:
    """The step does not square x. In Python, what do x ^ 2 and x * 2 mean?"""
    return call.ask(101, 7, 1, 2).got[1] in ((7 ^ 2) + 1, 7 ^ 3, 15)


@symptom("orbit")
def stops_at_first_repeat(call: Call, n: int, x0: int, c: int, count: int) -> bool:
    """The list ends once a value repeats. How many terms were asked for?"""
    return bool(call.got == call.expected[: len(call.got)] and set(call.got) == set(call.expected))


@symptom("all_pairs")
def accepts_n_itself(call: Call, n: int, values: list[int]) -> bool:
    """Two values that are equal mod n give a gcd of n. Does that split it?"""
    return bool(call.got[2] == n)


@symptom("all_pairs")
def indices_swapped(call: Call, n: int, values: list[int]) -> bool:
    """The pair is right but the larger index comes first. Which is i and which is j?"""
    return bool([call.got[1], call.got[0], call.got[2]] == call.expected)


@symptom("all_pairs")
def numbered_from_one(call: Call, n: int, values: list[int]) -> bool:
    """Both indices are one too high. Which index does the first value have?"""
    return bool([call.got[0] - 1, call.got[1] - 1, call.got[2]] == call.expected)


@symptom("all_pairs")
def values_instead_of_indices(call: Call, n: int, values: list[int]) -> bool:
    """These are the two values. What does the contract want in their place?"""
    return sorted(call.got[:2]) == sorted(values[k] for k in call.expected[:2])


@symptom("all_pairs", "pollard_rho")
def mishandles_negative_difference(call: Call, n: int, values: object = None) -> bool:
    """The sign of a difference has changed the outcome. What does the gcd that you use do with a
    negative number?"""
    if call.function == "pollard_rho":
        return bool(call.got < -1 and n % call.got == 0)
    return call.ask(15, [1, 4]).got != call.ask(15, [4, 1]).got and [0, 1, 3] in (
        call.ask(15, [1, 4]).got,
        call.ask(15, [4, 1]).got,
    )


@symptom("all_pairs")
def only_some_pairs_compared(call: Call, n: int, values: list[int]) -> bool:
    """A pair that works is never compared. Is each value, the first and the last too, compared
    with every earlier one?"""
    probes = ([0, 1, 7], [0, 1, 8], [0, 7, 1])
    found = [call.ask(77, probe).got is not None for probe in probes]
    return any(found) and not all(found)


@symptom("all_pairs")
def gives_up_at_gcd_n(call: Call, n: int, values: list[int]) -> bool:
    """The search ends at a pair whose gcd is n. Does one useless pair rule out the others?"""
    return call.ask(15, [4, 9]).got == [0, 1, 5] and call.ask(15, [4, 4, 9]).got is None


@symptom("all_pairs")
def pairs_in_the_wrong_order(call: Call, n: int, values: list[int]) -> bool:
    """That pair works, but it is not the first: the least j counts, then the least i. Which of
    your loops is the outer one, and which way does the inner one run?"""
    i, j, d = call.got
    return bool(i < j and 1 < d == gcd(values[i] - values[j], n) < n)


@symptom("floyd")
def stores_the_sequence(call: Call, f: Function, x0: int) -> bool:
    """Earlier terms are being remembered. How can two walkers at different speeds notice a cycle
    while each knows only where it is now?"""
    return call.too_much_memory or call.outcome.ending == "memory"


@symptom("floyd")
def tail_and_period_off_by_one(call: Call, f: Function, x0: int) -> bool:
    """One of the two counts is always off by one. For f(x) = x there is no tail and the period is
    1: what do your counters start at?"""
    shift = [a - b for a, b in zip(call.got, call.expected, strict=True)]
    probe = call.ask(Function("lambda x: x + 1 if x < 11 else 5"), 0).got
    return bool(max(map(abs, shift)) == 1 and probe == [5 + shift[0], 7 + shift[1]])


@symptom("floyd")
def meeting_step_taken_as_period(call: Call, f: Function, x0: int) -> bool:
    """The second number is only a multiple of the period: it is the step at which the walkers
    met. How can you measure a single lap?"""
    return bool(
        call.got[0] == call.expected[0] and call.got[1] and call.got[1] % call.expected[1] == 0
    )


@symptom("floyd")
def meeting_step_taken_as_tail(call: Call, f: Function, x0: int) -> bool:
    """The walkers meet somewhere on the cycle, not at its entrance. If one goes back to x0 and
    both then take single steps, where do they meet?"""
    tail, period = call.expected
    return bool(call.got == [max(1, -(-tail // period)) * period, period])


@symptom("floyd")
def entrance_value_instead_of_index(call: Call, f: Function, x0: int) -> bool:
    """The first number is the value at which the cycle starts. How many steps did it take to get
    there?"""
    return bool(call.ask(Function("lambda x: x + 1 if x < 111 else 105"), 100).got == [105, 7])


@symptom("floyd")
def walkers_start_together(call: Call, f: Function, x0: int) -> bool:
    """The tail is always 0, as if the walkers had met before moving. Are they compared before
    their first step?"""
    return bool(call.got[0] == 0 == call.ask(Function("lambda x: x // 2"), 99).got[0])


@symptom("floyd")
def empty_tail_mishandled(call: Call, f: Function, x0: int) -> bool:
    """It goes wrong only when x0 is already on the cycle. Do you compare the walkers before the
    first step of the search for the entrance?"""
    with_tail = call.ask(Function("lambda x: x + 1 if x < 11 else 5"), 0).got
    return bool(call.expected[0] == 0 != call.got[0] and with_tail == [5, 7])


@symptom("floyd")
def compared_with_is(call: Call, f: Function, x0: int) -> bool:
    """The same cycle is found among small numbers and missed among large ones. Does `is` ask
    whether two integers are equal?"""
    small, large = (call.ask(Function(f"lambda x: {k} + (x + 1) % 5"), k) for k in (0, 1000))
    return small.got == [0, 5] and large.stalled


@symptom("floyd")
def hare_starts_ahead(call: Call, f: Function, x0: int) -> bool:
    """Only cycles of length 1 are measured. The search for the entrance needs the hare at x_2i
    when the tortoise is at x_i: is yours one step off?"""
    fixed, short = Function("lambda x: x // 2"), Function("lambda x: (x + 1) % 5")
    return call.stalled and call.ask(fixed, 9).returned and call.ask(short, 0).stalled


@symptom("floyd")
def searches_earlier_terms(call: Call, f: Function, x0: int) -> bool:
    """The work grows with the square of the orbit's length, as when each term is looked for among
    all the earlier ones. How do two walkers avoid looking back?"""
    return call.stalled and call.ask(Function("lambda x: (x + 1) % 300"), 0).got == [0, 300]


@symptom("rho_attempt")
def does_not_stop_at_n(call: Call, n: int, x0: int, c: int) -> bool:
    """When the gcd is n, this walk is over: from here on it only repeats. Does your loop stop at
    every gcd above 1, and report it as it is?"""
    return bool(call.ask(55, 1, 1).got == [5, 3] and call.ask(25, 2, 1).got != [25, 3])


@symptom("rho_attempt")
def step_counter_not_advanced(call: Call, n: int, x0: int, c: int) -> bool:
    """The divisor is right, but i never changes. Where is it increased?"""
    return call.got[0] == call.expected[0] and call.ask(8616460799, 1, 1).got[1] in (0, 1)


@symptom("rho_attempt")
def step_count_off(call: Call, n: int, x0: int, c: int) -> bool:
    """The divisor is right, but not the count. When the walkers are at x_1 and x_2, what is i?"""
    miscounts = [[89681, i] for i in (109, 111, 220, 330)]
    short = call.ask(55, 1, 1).got
    return (
        call.got[0] == call.expected[0]
        and short[1] != 3
        and call.ask(8616460799, 1, 1).got in miscounts
    )


@symptom("rho_attempt")
def divisor_without_step(call: Call, n: int, x0: int, c: int) -> bool:
    """That is the divisor alone. What else does the contract ask for?"""
    return bool(call.got == call.expected[0])


@symptom("rho_attempt")
def walkers_compared_before_moving(call: Call, n: int, x0: int, c: int) -> bool:
    """n comes back at once, whatever the input: the two walkers are always equal. Do they move
    before the first gcd, and does the hare take two steps?"""
    at_once = [call.ask(55, x0, 1).got in ([55, 0], [55, 1]) for x0 in (1, 5)]
    return call.got[0] == n and all(at_once)


@symptom("rho_attempt")
def start_or_constant_ignored(call: Call, n: int, x0: int, c: int) -> bool:
    """Changing x0 or c changes nothing. Which values does your walk really use?"""
    walks = [call.ask(8616460799, *each).got for each in ((2, 1), (7, 1), (2, 3))]
    return walks[0][0] != 8616460799 and walks[0] in walks[1:]


@symptom("orbit", "rho_attempt", "pollard_rho")
def squared_in_floats(call: Call, n: int, *rest: int) -> bool:
    """The walk is right for small n, and goes astray once x² passes what a float or a 64-bit
    integer can hold. Is there a math.pow, a / or a float on its way?"""
    if call.function == "orbit":
        squares = [call.ask(BIG_PRIME, x, 1, 2).got[1] == x * x + 1 for x in (5, 2**30 + 1)]
        return squares == [True, False]
    if call.function == "rho_attempt":
        small, large = (call.ask(101 * q, 2, 1).got for q in (1009, BIG_PRIME))
        return n > 2**26 and small == [101, 9] != large
    return call.stalled and n > 2**26 and call.ask(1009 * (2**1279 - 1)).error == "OverflowError"


@symptom("rho_attempt")
def constant_missing_from_a_step(call: Call, n: int, x0: int, c: int) -> bool:
    """It works for c = 1 and for no other c. Does each of the three squarings in a step add c?"""
    others = call.ask(8616460799, 2, 3).got != [96079, 230] and call.ask(8616460799, 2, 5).got != [
        96079,
        160,
    ]
    return c != 1 and call.ask(8616460799, 1, 1).got == [89681, 110] and others


@symptom("rho_attempt")
def walk_has_a_step_limit(call: Call, n: int, x0: int, c: int) -> bool:
    """The walk is abandoned before any gcd is above 1. Sooner or later x_i = x_2i always happens:
    does your loop need a limit?"""
    gave_up = call.got is None or (call.got[0] in (1, n, None) and call.got[1] < call.expected[1])
    return call.returned and gave_up and call.ask(8051, 2, 1).got == [97, 3]


@symptom("rho_attempt")
def walk_not_reduced_mod_n(call: Call, n: int, x0: int, c: int) -> bool:
    """Three steps work, but a hundred take for ever: the numbers double in length at each step.
    Where should they be reduced?"""
    return call.stalled and call.ask(55, 1, 1).returned and call.ask(8616460799, 1, 1).stalled


@symptom("rho_attempt")
def walk_recomputed_each_step(call: Call, n: int, x0: int, c: int) -> bool:
    """The work grows with the square of i. Do you walk again from x0 for each i, when both walkers
    could go on from where they are?"""
    return call.stalled and call.ask(8616460799, 1, 1).got == [89681, 110] and n > 10**6


@symptom("pollard_rho")
def random_start_from_empty_range(call: Call, n: int) -> bool:
    """For so small an n, the range that you draw from is empty. What are its two ends here?"""
    return call.error == "ValueError" and "range" in call.outcome.detail


@symptom("pollard_rho")
def even_number_mishandled(call: Call, n: int) -> bool:
    """Only even numbers go wrong, and no start or constant can split 4. Do you need a walk to
    find a factor of an even number?"""
    odd = [call.ask(m).got in (3, 5, 7, 17, 73) for m in (9, 21, 25, 1241)]
    return n % 2 == 0 and n < 2**52 and all(odd)


@symptom("pollard_rho")
def sequence_never_advances(call: Call, n: int) -> bool:
    """Even easy numbers come back whole, as if the walkers never got anywhere. Is each new term
    computed from the one before, and does the hare go twice as fast?"""
    return call.got == n and all(call.ask(m).got == m for m in (1000036000099, 8616460799))


@symptom("pollard_rho")
def n_returned_as_factor(call: Call, n: int) -> bool:
    """The walkers met mod n at the same step as mod each prime, so the gcd was n. What could you
    change before trying again?"""
    return call.got == n and n < 10**6


@symptom("pollard_rho")
def gives_up_instead_of_retrying(call: Call, n: int) -> bool:
    """n is composite, so giving up is not an answer. One failed walk says nothing about the next:
    what can you change, and does your retry loop really come round again?"""
    return _gave_up(call) and n < 10**6 and (_splits(call, 8051) or _splits(call, 10403))


@symptom("pollard_rho")
def pair_instead_of_divisor(call: Call, n: int) -> bool:
    """A divisor is in there, among other things. What single value is wanted?"""
    return any(1 < d < n and n % d == 0 for d in call.got)


@symptom("pollard_rho")
def walk_never_reduced(call: Call, n: int) -> bool:
    """A few steps work, but a few hundred take for ever, as when the terms double in length at
    each step. Are they reduced mod n?"""
    return call.stalled and _splits(call, 8051) and call.ask(8179 * 8191).stalled


@symptom("pollard_rho")
def retry_repeats_the_failure(call: Call, n: int) -> bool:
    """Most numbers split, but this small one never does. Once the gcd has been n, going on or
    starting the same walk again cannot help, and some constants fail from every start. Do you
    notice that case, and change c?"""
    return call.endless and n < 10**6 and _splits(call, 8616460799)


@symptom("pollard_rho")
def trial_division_not_rho(call: Call, n: int) -> bool:
    """The divisors that come back are always the least, and the work grows with the prime p. How
    does rho find p in about √p steps?"""
    least = all(call.ask(p * (p + 2)).got == p for p in TWINS)
    return call.stalled and least and _splits(call, 1009 * BIG_PRIME)


@symptom("pollard_rho")
def fermat_not_rho(call: Call, n: int) -> bool:
    """Close primes are split at once, but a small prime beside a large one is not. Which of the
    two should rho find easy?"""
    return call.stalled and _splits(call, CLOSE_PRIMES) and call.ask(1009 * BIG_PRIME).stalled


@symptom("pollard_rho")
def p_minus_one_not_rho(call: Call, n: int) -> bool:
    """A huge prime p is found at once when p − 1 has only small factors, and others are not. That
    is Pollard's other method. Where are your two walkers?"""
    return n > 10**6 and _splits(call, SMOOTH_NEIGHBOUR * (2**127 + 29))


@symptom("pollard_rho")
def pseudoprime_taken_for_prime(call: Call, n: int) -> bool:
    """This composite passes quick primality tests, and you give up on it. The contract promises a
    composite: do you need a test at all?"""
    gave_up = _gave_up(call) or call.got == n
    return gave_up and pow(2, n - 1, n) == 1 and _splits(call, 1000036000099)


@symptom("pollard_rho")
def walk_cut_short(call: Call, n: int) -> bool:
    """Small primes are found, but larger ones are given up on. A walk needs about √p steps, and a
    restart throws them all away. Is there a limit on its length?"""
    gave_up = _gave_up(call) or call.got == n or call.error == "RecursionError"
    return gave_up and n > 10**6 and _splits(call, 8051) and _splits(call, 1009 * BIG_PRIME)


@symptom("pollard_rho")
def work_grows_like_p(call: Call, n: int) -> bool:
    """Small primes are found, but the work grows like p and not like √p. Do you take one gcd per
    step of one unbroken walk, or do you compare all pairs, guess, or restart before it closes?"""
    return call.stalled and n > 10**6 and _splits(call, 1009 * BIG_PRIME)
