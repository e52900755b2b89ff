"""Chance from a keyed hash: the same on every Python, and unpredictable without the key."""

import hashlib
import hmac
from collections.abc import Sequence
from typing import NoReturn, TypeVar

import gmpy2

Item = TypeVar("Item")
SPARE_BITS = 64  # beyond those of a range, so that the remainder is as good as even
MANY_MISSES = 10_000  # after which it is worth asking whether a range holds a prime at all


class Dice:
    """A stream of random choices that depends only on a key and a purpose."""

    def __init__(self, key: str, purpose: str) -> None:
        self.key, self.purpose, self.rolls = key.encode(), purpose, 0

    def between(self, low: int, high: int) -> int:
        """Returns an integer from `low` to `high`, both included."""
        if high < low:
            raise ValueError(f"there is no number from {low} to {high}")
        size, digests = high - low + 1, b""
        while 8 * len(digests) < size.bit_length() + SPARE_BITS:
            self.rolls += 1
            digests += hmac.digest(self.key, f"{self.purpose}/{self.rolls}".encode(), "sha512")
        return low + int.from_bytes(digests, "big") % size

    randint = between  # as the random module calls it

    def prime(self, low: int, high: int) -> int:
        """Returns a prime from `low` to `high`. Raises ValueError if there is none."""
        misses = 0
        while not gmpy2.is_prime(candidate := self.between(low, high)):
            misses += 1
            if misses == MANY_MISSES and gmpy2.next_prime(low - 1) > high:
                raise ValueError(f"there is no prime from {low} to {high}")
        return candidate

    def choice(self, items: Sequence[Item]) -> Item:
        """Returns one of the items."""
        return items[self.between(0, len(items) - 1)]

    def sample(self, items: Sequence[Item], count: int) -> list[Item]:
        """Returns `count` of the items in a random order, taking none twice."""
        left = list(items)
        return [left.pop(self.between(0, len(left) - 1)) for _ in range(count)]

    def __getattr__(self, name: str) -> NoReturn:
        raise AttributeError(
            f"dice have no {name}, only between, randint, prime, choice and sample"
        )


def is_for_practice(n: object) -> bool:
    """Says whether the number is in the half of all numbers that is kept for practice.

    So no practice problem is ever a graded one.
    """
    return hashlib.sha256(str(n).encode()).digest()[0] % 2 == 1
