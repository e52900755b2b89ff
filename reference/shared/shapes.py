"""Composite numbers of an exact size, each with one kind of weakness or strength."""

import functools
import itertools
import math
from collections.abc import Callable
from dataclasses import dataclass

import gmpy2

from factorkit.grader.errors import UserError
from factorkit.grader.exercise.problems import Dice

from . import carmichael
from .primes import largest_power_in, primes_to

FEWEST_BITS, MOST_BITS = 8, 4096
MOST_BOUND = 10**6
Factors = list[int]


@dataclass(frozen=True)
class Request:
    """The size that is wanted. Each other number belongs to one shape, and is 0 if not given."""

    bits: int
    steps: int = 0
    factor_bits: int = 0
    bound: int = 0
    power: int = 0

    @property
    def low(self) -> int:
        return 1 << (self.bits - 1)

    @property
    def high(self) -> int:
        return (1 << self.bits) - 1


def _prime(dice: Dice, low: int, high: int) -> int:
    """Returns an odd prime from `low` up. If it is above `high`, the try fails for its size."""
    return int(gmpy2.next_prime(max(2, dice.between(min(low, high), high) - 1)))


def _partner(dice: Dice, p: int, wanted: Request) -> int:
    return _prime(dice, wanted.low // p + 1, wanted.high // p)


def semiprime(dice: Dice, wanted: Request) -> Factors:
    half = (wanted.bits + 1) // 2
    p = _prime(dice, 1 << (half - 1), 1 << half)
    q = _partner(dice, p, wanted)
    is_balanced = abs(p.bit_length() - q.bit_length()) <= 1
    return [p, q] if p != q and is_balanced else []


def close(dice: Dice, wanted: Request) -> Factors:
    """Fermat's method takes about (q - p)² / 8p steps."""
    root = math.isqrt(wanted.high)
    most = wanted.steps or min(1000, root // 200 + 1)
    if most > root // 4 + 1:
        raise UserError(f"Close primes of {wanted.bits} bits take at most {root // 4 + 1:,} steps.")
    least = max(1, 4 * most // 5)
    p = _prime(dice, root // 3, root)
    steps = dice.between(least - 1, most - 1)
    q = int(gmpy2.next_prime(p + 2 * steps + math.isqrt(8 * p * steps)))
    taken = (p + q) // 2 - math.isqrt(p * q - 1)
    return [p, q] if least <= taken <= most else []


def small_factor(dice: Dice, wanted: Request) -> Factors:
    bits = wanted.factor_bits or max(2, min(20, wanted.bits // 4))
    if not 2 <= bits <= wanted.bits // 2:
        raise UserError(f"--factor-bits must be from 2 to {wanted.bits // 2}, half of --bits.")
    p = _prime(dice, 1 << (bits - 1), (1 << bits) - 1)
    q = _partner(dice, p, wanted)
    return [p, q] if p.bit_length() == bits and p < q else []


def bound_of(wanted: Request) -> int:
    """Returns the bound for `smooth`. Its primes must be enough to make up half of the bits."""
    usual = 1000 if wanted.bits <= 1024 else 10_000
    return wanted.bound or min(usual, max(5, wanted.bits - 4, 1 << (wanted.bits // 5)))


def smooth(dice: Dice, wanted: Request) -> Factors:
    """Makes p - 1 of prime powers within the bound, and q - 1 with a prime that is beyond it."""
    bound, half = bound_of(wanted), wanted.bits // 2
    if not 2 <= bound <= MOST_BOUND or (wanted.bound and bound.bit_length() >= half - 1):
        raise UserError(f"--bound must be below {min(MOST_BOUND + 1, 1 << (half - 2)):,} here.")
    if _every_power(bound).bit_length() < half + min(half // 4, 16) - 1:
        raise UserError(
            f"The primes up to {bound} are too few for {wanted.bits} bits. Raise --bound."
        )
    p = _one_above_smooth(dice, bound, half)
    q = _partner(dice, p, wanted) if p else 0
    if not p or p == q or pow(gmpy2.mpz(2), _every_power(bound), q) == 1:
        return []
    return [p, q] if not largest_power_in(q - 1, bound)[1] else []


@functools.cache
def _every_power(bound: int) -> int:
    """Returns the least common multiple of all numbers up to the bound."""
    powers = (gmpy2.mpz(p) ** int(math.log(bound + 0.5, p)) for p in primes_to(bound))
    return int(functools.reduce(gmpy2.mul, powers))


def _one_above_smooth(dice: Dice, bound: int, bits: int) -> int:
    """Returns a prime of about so many bits, or 0. All but the last of its primes are kept."""
    primes, whole, product = primes_to(bound), _every_power(bound), 2
    while (product * bound).bit_length() < bits:
        more = product * primes[dice.between(0, len(primes) - 1)]
        if whole % more == 0:
            product = more
    first = dice.between(0, len(primes) - 1)
    for last in itertools.islice(itertools.chain(primes[first:], primes[:first]), 200):
        even = product * last
        if bits - 3 <= even.bit_length() and gmpy2.is_prime(even + 1) and whole % even == 0:
            return even + 1
    return 0


def prime_power(dice: Dice, wanted: Request) -> Factors:
    power = wanted.power or 2
    if not 2 <= power <= wanted.bits / math.log2(3):
        raise UserError(
            f"No odd prime to the power {power} has {wanted.bits} bits. Change --power."
        )
    low, high = (int(gmpy2.iroot(end, power)[0]) for end in (wanted.low, wanted.high))
    return [_prime(dice, low, high)] * power


# Each is one try. It gives the primes, which may make a number of another size, or none.
SHAPES: dict[str, Callable[[Dice, Request], Factors]] = {
    "semiprime": semiprime,
    "close": close,
    "small-factor": small_factor,
    "smooth": smooth,
    "prime-power": prime_power,
    "carmichael": lambda dice, wanted: carmichael.one_try(dice, wanted.bits),
}
OPTION_OF = {"steps": "close", "factor_bits": "small-factor", "bound": "smooth"}
OPTION_OF |= {"power": "prime-power"}
