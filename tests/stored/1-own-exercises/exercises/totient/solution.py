"""Euler's totient. Handout: handouts/totient.html"""


def totient(p: int, q: int) -> int:
    """How many numbers from 1 to p*q are coprime to it, for primes p and q that may be equal.

    >>> totient(3, 5)
    8
    """
    return p * (q - 1) if p == q else (p - 1) * (q - 1)
