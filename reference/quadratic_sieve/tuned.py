"""A quadratic sieve that is tuned for speed, for `explain`.

It sieves (ax + b)^2 - n for many a and b, so that the values stay small. It adds rough logarithms
with bytearray.translate, which runs at the speed of C, and it pairs up values that are smooth but
for one large prime.
"""

import itertools
import math
from collections.abc import Callable, Iterator
from random import Random
from typing import NamedTuple

import gmpy2
from sympy.ntheory import sqrt_mod

from factorkit.reference.shared.primes import primes_to

HALF_WIDTH = 2**15
LEAST_SIEVED = 20  # smaller primes cost the most to sieve, and add the least
LARGE_PRIME_FACTOR = 100  # times the bound
SLACK_BITS = 10  # for the primes and the powers that are not sieved
SPARE_RELATIONS = 20
ADD = [bytes(min(255, old + bits) for old in range(256)) for bits in range(32)]


class Relation(NamedTuple):
    """x^2 = value mod n, where the value is a square times the primes whose bits are in `odd`."""

    x: int
    value: int
    odd: int


class Sieve:
    def __init__(self, n: int, bound: int = 0) -> None:
        self.n = gmpy2.mpz(n)
        self.bound = bound or max(1000, int(math.exp(0.47 * math.sqrt(_log_log(n)))))
        self.base = [p for p in primes_to(self.bound) if p == 2 or gmpy2.legendre(n, p) >= 0]
        self.product = gmpy2.mpz(math.prod(self.base))
        self.roots = {p: int(sqrt_mod(n, p)) for p in self.base if p >= LEAST_SIEVED}
        self.relations: list[Relation] = []
        self.polynomials = self.paired = 0
        self._waiting: dict[int, tuple[int, int]] = {}  # by the large prime

    def split(self, most_values: int, tick: Callable[[int], object] = int) -> int:
        """Returns a divisor, or 1 if so many values are not enough."""
        if (d := gmpy2.gcd(self.product, self.n)) > 1:
            return next(p for p in self.base if d % p == 0)
        wanted = len(self.base) + SPARE_RELATIONS
        for a, b, starts in self._polynomials():
            self._collect(a, b, starts)
            self.polynomials += 1
            tick(len(self.relations))
            if len(self.relations) >= wanted:
                if (d := self._divisor()) > 1:
                    return d
                wanted += SPARE_RELATIONS
            if 2 * HALF_WIDTH * self.polynomials >= most_values:
                break
        return 1

    def _leading_primes(self) -> Iterator[list[int]]:
        """Yields sets of primes whose product is near the a that keeps the values smallest."""
        target = max(2, gmpy2.isqrt(2 * self.n) // HALF_WIDTH)
        primes, random, seen = list(self.roots), Random(0), set()
        count = max(2, math.ceil(math.log(target, primes[len(primes) // 3])))
        size = float(gmpy2.root(target, count))
        near = sorted(primes, key=lambda p: abs(math.log(p / size)))[: 10 * count + 20]
        for _ in range(100_000):
            chosen = random.sample(near, count - 1)
            rest = target // math.prod(chosen)
            others = (p for p in primes if p not in chosen and frozenset([*chosen, p]) not in seen)
            if last := min(others, key=lambda p: abs(p - rest), default=0):
                seen.add(frozenset([*chosen, last]))
                yield [*chosen, last]

    def _polynomials(self) -> Iterator[tuple[int, int, list[tuple[int, int, int]]]]:
        """Yields a and b, with each prime and the first two places where it divides a value."""
        for chosen in self._leading_primes():
            a = math.prod(chosen)
            # Each part is a root of n mod one prime of a, and 0 mod the others.
            parts = [a // q * (self.roots[q] * pow(a // q, -1, q) % q) for q in chosen]
            sieved = [(p, root, pow(a, -1, p)) for p, root in self.roots.items() if a % p]
            for signs in itertools.product((1, -1), repeat=len(parts) - 1):
                b = parts[0] + sum(s * part for s, part in zip(signs, parts[1:], strict=True))
                shift = a * HALF_WIDTH - b
                yield a, b, [(p, (shift + r) * i % p, (shift - r) * i % p) for p, r, i in sieved]

    def _collect(self, a: int, b: int, starts: list[tuple[int, int, int]]) -> None:
        logs = bytearray(2 * HALF_WIDTH)
        for p, first, second in starts:
            add = ADD[(p * 3 // 2).bit_length() - 1]
            logs[first::p] = logs[first::p].translate(add)
            logs[second::p] = logs[second::p].translate(add)
        largest = self.bound * LARGE_PRIME_FACTOR
        value_bits = max(self.n // a, a * HALF_WIDTH**2).bit_length() - 1
        enough = max(1, value_bits - largest.bit_length() - SLACK_BITS)
        promising = logs.translate(bytes(int(total >= enough) for total in range(256)))
        index = promising.find(1)
        while index >= 0 and len(self.relations) < 2 * len(self.base) + 200:
            self._examine(a * (index - HALF_WIDTH) + b, largest)
            index = promising.find(1, index + 1)

    def _examine(self, x: int, largest: int) -> None:
        """Keeps x if its value is smooth, or shares its one large prime with an earlier value."""
        value = x * x - self.n
        rest = abs(value)
        shared = gmpy2.gcd(rest, self.product)
        while shared > 1 and rest:
            rest //= shared
            shared = gmpy2.gcd(rest, shared)
        if rest == 1:
            self.relations.append(Relation(x, value, self._odd_primes(value)))
        elif 1 < rest < largest:
            other_x, other_value = self._waiting.setdefault(rest, (x, value))
            if abs(other_x) != abs(x):
                value *= other_value
                self.relations.append(Relation(x * other_x, value, self._odd_primes(value)))
                self.paired += 1

    def _odd_primes(self, value: int) -> int:
        """Returns a bit for the sign, and one for each prime whose exponent is odd."""
        bits, shared = int(value < 0), int(gmpy2.gcd(value, self.product))
        for place, p in enumerate(self.base, 1):
            if shared % p == 0:
                bits |= (gmpy2.remove(value, p)[1] % 2) << place
        return bits

    def _divisor(self) -> int:
        """Eliminates, with each row as the bits of an integer, and tries each dependency."""
        pivots: dict[int, tuple[int, int]] = {}
        for index, relation in enumerate(self.relations):
            odd, used = relation.odd, 1 << index
            while odd and odd.bit_length() in pivots:
                pivot_odd, pivot_used = pivots[odd.bit_length()]
                odd, used = odd ^ pivot_odd, used ^ pivot_used
            if odd:
                pivots[odd.bit_length()] = odd, used
                continue
            chosen = [each for at, each in enumerate(self.relations) if used >> at & 1]
            x = math.prod(gmpy2.mpz(each.x) for each in chosen)
            d = gmpy2.gcd(x - gmpy2.isqrt(math.prod(each.value for each in chosen)), self.n)
            if 1 < d < self.n:
                return int(d)
        return 1


def _log_log(n: int) -> float:
    return math.log(n) * math.log(math.log(n))
