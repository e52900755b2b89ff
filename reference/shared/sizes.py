"""What the problems share when they are made to order."""

from math import isqrt

import gmpy2

from factorkit.grader.errors import UserError
from factorkit.grader.exercise.problems import Dice


def bounds(digits: int) -> tuple[int, int]:
    """Returns the least and the greatest number with so many digits."""
    return 10 ** (digits - 1), 10**digits - 1


def prime_near(dice: Dice, low: int, high: int) -> int:
    """Returns an odd prime from about `low` to `high`. It is beyond them if they hold none."""
    return int(gmpy2.next_prime(max(2, dice.between(min(low, high), high) - 1)))


def partner(dice: Dice, p: int, digits: int) -> int:
    """Returns a prime above p, whose product with p is likely to have so many digits."""
    low, high = bounds(digits)
    return prime_near(dice, max(p + 1, low // p + 1), max(p + 1, high // p))


def smaller_prime(dice: Dice, low: int, high: int, digits: int) -> int:
    """Returns a prime from that range, or a smaller one if n has too few digits for it."""
    high = min(high, isqrt(bounds(digits)[1]))
    return prime_near(dice, min(low, high // 3), high)


def require_odd_composite(n: int) -> None:
    if n < 9 or n % 2 == 0 or gmpy2.is_prime(n):
        raise UserError(f"n = {n} will not do. It must be odd, and not a prime.")


def require_at_most(digits: int, most: int) -> None:
    if digits > most:
        raise UserError(f"this kind would be absurd by hand with more than {most} digits.")
