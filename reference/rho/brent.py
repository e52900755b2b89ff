"""Rho tuned for long runs: Brent's cycle finding, gmpy2, and one gcd for a batch of steps."""

from collections.abc import Callable

from gmpy2 import gcd, mpz

BATCH = 512


def brent(
    n: int, x0: int, c: int, budget: int, progress: Callable[[int], None] = lambda steps: None
) -> tuple[int, int]:
    """(d, steps). d is 1 if the budget ran out, and n if this walk cannot split n."""
    n, c, y = mpz(n), mpz(c), mpz(x0)
    steps, length = 0, 4
    while steps < budget:
        # A period up to `length` also divides some distance between length and 2 * length,
        # so the first half of each round needs no comparisons.
        x = y
        for _ in range(min(length, budget - steps) // 2):
            y = y * y + c
            y = (y * y + c) % n
        steps += length
        for _ in range(0, length, BATCH):
            if steps >= budget:
                break
            start, product = y, mpz(1)
            for _ in range(min(BATCH, length) // 2):
                z = y * y + c
                y = (z * z + c) % n
                product = product * (x - y) * (x - z) % n
            if gcd(product, n) > 1:
                d, y = 1, start
                while d == 1:  # one at a time, in case the batch caught every factor
                    y, steps = (y * y + c) % n, steps + 1
                    d = gcd(x - y, n)
                return int(d), steps
            steps += min(BATCH, length)
            progress(steps)
        length *= 2
    return 1, steps
