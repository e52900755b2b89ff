"""RSA, and why it needs factoring to be hard.

A message is bytes. Its number has those bytes as digits in base 256, the first
one most significant. No message begins with a zero byte.

Handout: handouts/rsa.html
"""

from math import isqrt


def extended_gcd(a: int, b: int) -> tuple[int, int, int]:
    """(g, x, y) with g = gcd(a, b) = a*x + b*y. Any such x and y will do. a >= 0 and b >= 0.

    Do not use pow(a, e, n) here or in inverse.

    >>> g, x, y = extended_gcd(120, 23)
    >>> g, 120 * x + 23 * y
    (1, 1)
    """
    # Each row is a remainder, with the x and y that make it from a and b.
    row, next_row = (a, 1, 0), (b, 0, 1)
    while next_row[0] != 0:
        (r, x, y), (next_r, next_x, next_y) = row, next_row
        quotient = r // next_r
        row = next_row
        next_row = (r - quotient * next_r, x - quotient * next_x, y - quotient * next_y)
    return row


def inverse(a: int, n: int) -> int | None:
    """The x from 0 to n - 1 with a*x = 1 mod n, or None if there is none.

    a is any integer, and n >= 2. Use the extended Euclidean algorithm, and not pow.

    >>> inverse(23, 120)
    47
    >>> inverse(6, 9) is None
    True
    """
    g, x, _ = extended_gcd(a % n, n)
    return x % n if g == 1 else None


def private_exponent(p: int, q: int, e: int) -> int | None:
    """A d that undoes e >= 1 in the key of two different odd primes, or None if none does.

    Any d from 1 to (p - 1)*(q - 1) will do, if (m**e)**d = m mod p*q for every m.

    >>> private_exponent(11, 13, 23)
    47
    >>> private_exponent(11, 13, 3) is None
    True
    """
    return inverse(e, (p - 1) * (q - 1))


def encrypt(message: bytes, n: int, e: int) -> int:
    """The message's number, which is below n, to the power e mod n.

    >>> encrypt(b"Hi", 8616460799, 17)
    7920584404
    """
    return pow(int.from_bytes(message, "big"), e, n)


def decrypt(c: int, n: int, d: int) -> bytes:
    """The message whose number is c to the power d mod n. The number 0 is the empty message.

    >>> decrypt(7920584404, 8616460799, 2027358833)
    b'Hi'
    """
    m = pow(c, d, n)
    return m.to_bytes((m.bit_length() + 7) // 8, "big")


def factors_from_totient(n: int, phi: int) -> tuple[int, int]:
    """(p, q) with p < q, for a product n of two different odd primes and phi = (p - 1)*(q - 1).

    >>> factors_from_totient(143, 120)
    (11, 13)
    """
    total = n - phi + 1
    gap = isqrt(total * total - 4 * n)
    return (total - gap) // 2, (total + gap) // 2
