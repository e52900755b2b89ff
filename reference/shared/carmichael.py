"""Carmichael numbers of an exact size.

By Korselt's criterion, a product n of different odd primes is one if each p - 1 divides n - 1.
"""

import functools
import itertools
import math

import gmpy2

from factorkit.grader.exercise.problems import Dice

from .primes import primes_to

MOST_BITS_LISTED = 20  # up to here every one is found, by looking at every odd number
MOST_BITS_VARIED = 72  # above this, Chernick's (6k + 1)(12k + 1)(18k + 1) gives enough by itself


def one_try(dice: Dice, bits: int) -> list[int]:
    """Returns the primes of a Carmichael number that has about so many bits, or none."""
    if bits <= MOST_BITS_LISTED:
        every = _all_of_size(bits)
        return list(dice.sample(every, 1)[0]) if every else []
    multipliers = (1, 2, 3)
    if bits <= MOST_BITS_VARIED:
        usable = _coprime_triples(bits)
        multipliers = usable[dice.between(0, len(usable) - 1)]
    return _three_primes(dice, bits, multipliers)


@functools.cache
def _all_of_size(bits: int) -> list[list[int]]:
    found = []
    for n in range(2 ** (bits - 1) + 1, 2**bits, 2):
        if pow(2, n - 1, n) == 1:
            primes = _prime_factors(n)
            if 1 < len(primes) == len(set(primes)) and all((n - 1) % (p - 1) == 0 for p in primes):
                found.append(primes)
    return found


def _prime_factors(n: int) -> list[int]:
    factors = []
    for p in primes_to(2 ** (MOST_BITS_LISTED // 2)):
        while n % p == 0:
            factors.append(p)
            n //= p
    return factors + [n] if n > 1 else factors


@functools.cache
def _coprime_triples(bits: int) -> list[tuple[int, int, int]]:
    """Returns the small a, b, c for which some (ak + 1)(bk + 1)(ck + 1) of that size may do."""
    return [
        triple
        for triple in itertools.combinations(range(1, 60), 3)
        if math.lcm(*triple) == math.prod(triple)
        if math.prod(triple) * _first_k(triple) ** 3 < 2**bits
    ]


def _first_k(multipliers: tuple[int, int, int]) -> int:
    """Returns the least k that meets Korselt's criterion. So does each abc-th one after it."""
    a, b, c = multipliers
    return -(a + b + c) * pow(a * b + b * c + c * a, -1, a * b * c) % (a * b * c)


def _three_primes(dice: Dice, bits: int, multipliers: tuple[int, int, int]) -> list[int]:
    """Sieves a stretch of the k that meet the criterion, for one that gives three primes."""
    stride, first = math.prod(multipliers), _first_k(multipliers)
    low, high = (int(gmpy2.iroot(2**size // stride, 3)[0]) for size in (bits - 1, bits))
    lowest, highest = max(0, (low - 1 - first) // stride), (high - first) // stride
    if highest < lowest:
        return []
    start = dice.between(lowest, highest)
    length = min(highest - start + 1, max(1000, bits**2 // 8))
    k = first + stride * start
    is_left = bytearray([1]) * length
    for p in primes_to(max(30, bits**3 // 30_000)) if length > 100 else ():
        for multiplier in multipliers:
            if multiplier * stride % p and p < k:
                at = -(multiplier * k + 1) * pow(multiplier * stride, -1, p) % p
                is_left[at::p] = bytes(len(range(at, length, p)))
    for step in itertools.compress(range(length), is_left):
        primes = [multiplier * (k + stride * step) + 1 for multiplier in multipliers]
        if primes[0] > 2 and all(gmpy2.is_prime(p, 1) for p in primes):
            return primes
    return []
