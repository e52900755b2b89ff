"""Small primes, and how smooth a number is."""

import functools

import gmpy2


@functools.cache
def primes_to(bound: int) -> list[int]:
    primes = [2]
    while (following := int(gmpy2.next_prime(primes[-1]))) <= bound:
        primes.append(following)
    return primes


_primorial = functools.cache(gmpy2.primorial)


def largest_power_in(number: int, bound: int) -> tuple[int, bool]:
    """Returns the number's largest prime power, and whether all its primes are within the bound.

    The first is 0 if it cannot be found, because what the small primes leave is composite.
    """
    small, largest = gmpy2.gcd(number, _primorial(bound)), 1
    for p in primes_to(bound):
        if p * p > small:
            p = int(small)  # what is left is one prime, or 1
        if p > 1 and small % p == 0:
            number, exponent = gmpy2.remove(number, p)
            small, largest = small // p, max(largest, p**exponent)
        if small == 1:
            break
    if number == 1:
        return largest, True
    return (max(largest, int(number)) if gmpy2.is_prime(number) else 0), False
