"""Each rule must hold for every failing call, and its docstring must say only what it tests."""

from factorkit.grader.checks import Function, symptom
from factorkit.grader.sandbox.host.calls import Call

BIG_PRIME = 2**61 - 1
SMALL_PRIMES, LARGER_PRIMES = (193, 199, 227, 229, 241), (3851, 3877, 3911, 3967, 4001)


@symptom("birthday")
def half_counted_as_above_half(call: Call, days: int) -> bool:
    """With two days, two people share one with chance exactly 1/2. Is that above 1/2?"""
    return days == 2 and call.got == 2


@symptom("birthday")
def matches_one_fixed_day(call: Call, days: int) -> bool:
    """This is about how many people it takes to match one particular birthday. How many pairs
    could match in a group of k?"""
    return bool(abs(call.got - 0.693 * days) < 2 and call.ask(365).got in (253, 254))


@symptom("all_pairs")
def accepts_n_itself(call: Call, n: int, values: list[int]) -> bool:
    """These two values are equal mod n, so their gcd is n. Does that split it?"""
    i, j, d = call.got
    return bool(d == n and i < j and (values[i] - values[j]) % n == 0)


@symptom("floyd")
def stores_the_sequence(call: Call, f: Function, x0: int) -> bool:
    """The memory in use grew by megabytes along this orbit. How can two walkers at different
    speeds notice a cycle while each knows only where it is now?"""
    return call.too_much_memory


@symptom("floyd")
def meeting_step_taken_as_period(call: Call, f: Function, x0: int) -> bool:
    """The second number is the step at which the walkers meet, which is only a multiple of the
    period. How can you measure a single lap?"""
    tail, period = call.expected
    return bool(call.got == [tail, max(1, -(-tail // period)) * period])


@symptom("floyd")
def meeting_step_taken_as_tail(call: Call, f: Function, x0: int) -> bool:
    """The first number is the step at which the walkers meet, somewhere on the cycle. If one goes
    back to x0 and both then take single steps, where do they meet?"""
    tail, period = call.expected
    return bool(call.got == [max(1, -(-tail // period)) * period, period])


@symptom("rho_attempt")
def does_not_stop_at_n(call: Call, n: int, x0: int, c: int) -> bool:
    """It goes wrong only where the first gcd above 1 is n itself. What does the contract want
    back then?"""
    return bool(call.expected[0] == n and call.returned and n not in (call.got or ()))


@symptom("rho_attempt")
def walk_recomputed_each_step(call: Call, n: int, x0: int, c: int) -> bool:
    """Measured on short walks, the work grows with the square of i. Can both walkers go on from
    where they are?"""
    return call.stalled and call.growth((101 * 1009, 2, 1), (8616460799, 1, 1)) > 50


@symptom("pollard_rho")
def even_number_mishandled(call: Call, n: int) -> bool:
    """Only even numbers go wrong, and no start or constant can split 4. Do you need a walk to
    find a factor of an even number?"""
    return n % 2 == 0 and n < 10**6


@symptom("pollard_rho")
def n_returned_as_factor(call: Call, n: int) -> bool:
    """Some numbers are split, and this one comes back whole. A walk ends with a gcd of n when it
    closes mod every prime at once: what could you change before trying again?"""
    return call.got == n and n < 10**6 and call.ask(8616460799).got in (89681, 96079)


@symptom("pollard_rho")
def work_grows_like_p(call: Call, n: int) -> bool:
    """Measured on small primes p beside a large one, the work grows like p and not like √p, as it
    does for trial division or for all pairs. Do you take one gcd per step of one unbroken walk?"""
    small, larger = (
        sum(call.steps(p * BIG_PRIME) for p in ps) for ps in (SMALL_PRIMES, LARGER_PRIMES)
    )
    return call.stalled and 10 * small < larger < float("inf")
