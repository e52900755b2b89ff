"""Chance from a keyed hash: the same on every Python, and unpredictable without the key."""

import hashlib
import hmac
from collections.abc import Sequence
from typing import TypeVar

import gmpy2

Item = TypeVar("Item")
SPARE_BITS = 64  # beyond those of a range, so that the remainder is as good as even


class Dice:
    """A stream of random choices that depends only on a key and a purpose."""

    def __init__(self, key: str, purpose: str) -> None:
        self.key, self.purpose, self.rolls = key.encode(), purpose, 0

    def between(self, low: int, high: int) -> int:
        """Returns an integer from `low` to `high`, both included."""
        size, digests = high - low + 1, b""
        while 8 * len(digests) < size.bit_length() + SPARE_BITS:
            self.rolls += 1
            digests += hmac.digest(self.key, f"{self.purpose}/{self.rolls}".encode(), "sha512")
        return low + int.from_bytes(digests, "big") % size

    def prime(self, low: int, high: int) -> int:
        """Returns a prime from `low` to `high`. The range must hold one."""
        while not gmpy2.is_prime(candidate := self.between(low, high)):
            pass
        return candidate

    def sample(self, items: Sequence[Item], count: int) -> list[Item]:
        """Returns `count` of the items in a random order, taking none twice."""
        left = list(items)
        return [left.pop(self.between(0, len(left) - 1)) for _ in range(count)]


def is_for_practice(n: object) -> bool:
    """Says whether the number is in the half of all numbers that is kept for practice.

    So no practice problem is ever a graded one.
    """
    return hashlib.sha256(str(n).encode()).digest()[0] % 2 == 1
