from collections.abc import Iterator
from math import gcd, isqrt

import gmpy2

from factorkit.grader.errors import UserError
from factorkit.grader.exercise.problems import Part, Table
from factorkit.reference.shared.working import Method, Options, conclusion, exhausted

from p_minus_1 import p_minus_1_attempt

USUAL_EXPONENT = 65537
MOST_BITS_WORKED = 24  # nobody raises c to a longer private exponent by hand
SHARE_FOR_POWERS = 20  # a step of p - 1 costs about so many of the other methods' steps


def euclid_table(a: int, b: int) -> Table:
    """Returns the working of the extended Euclidean algorithm."""
    table, rows = Table("quotient", "remainder", "x", "y"), [(a, 1, 0), (b, 0, 1)]
    table.add("", *rows[0])
    table.add("", *rows[1])
    while rows[-1][0] and rows[-2][0] % rows[-1][0]:
        quotient = rows[-2][0] // rows[-1][0]
        r, x, y = (old - quotient * new for old, new in zip(rows[-2], rows[-1], strict=True))
        rows.append((r, x, y))
        table.add(quotient, r, x, y)
    return table


def powers_table(c: int, d: int, n: int) -> Table:
    """Returns the powers of c on the way to c^d mod n, with one multiplication between rows."""
    table, exponent = Table("k", "c^k mod n"), 1
    table.add(1, c % n)
    for bit in f"{d:b}"[1:]:
        exponent *= 2
        table.add(exponent, pow(c, exponent, n))
        if bit == "1":
            exponent += 1
            table.add(exponent, pow(c, exponent, n))
    return table


def unlocked(p: int, q: int, e: int, c: int | None) -> Iterator[Part]:
    """Yields the way from the primes to the private exponent, and on to any message."""
    n, phi = p * q, (p - 1) * (q - 1)
    yield f"The totient is ({p} − 1)({q} − 1) = {phi}."
    if gcd(e, phi) > 1:
        raise UserError(f"{e} shares a factor with the totient, so it is no key's. Change --e.")
    yield f"Euclid's algorithm writes each remainder as {phi}x + {e}y."
    yield euclid_table(phi, e)
    d = pow(e, -1, phi)
    yield f"The last y, mod the totient, is the private exponent: d = {d}."
    if c is not None:
        if d.bit_length() <= MOST_BITS_WORKED:
            yield "Squaring doubles the exponent k, and multiplying by c adds 1 to it."
            yield powers_table(c, d, n)
        m = pow(c, d, n)
        text = m.to_bytes((m.bit_length() + 7) // 8, "big").decode(errors="replace")
        spelt = f", which spells {text!r}" if len(text) > 1 and text.isprintable() else ""
        yield f"The message is {c}^d mod n = {m}{'' if '�' in text else spelt}."


def explain(n: int, options: Options) -> Iterator[Part]:
    yield "A key falls when its n is factored, so try the weaknesses in turn."
    for weakness, attack in ATTACKS.items():
        if 1 < (p := attack(n, options.budget)) < n:
            yield f"{weakness}: yes."
            break
        yield f"{weakness}: not found."
    else:
        raise exhausted(options.budget, "the key has none of these weaknesses")
    p, q = sorted([p, n // p])
    if p == q or not (gmpy2.is_prime(p) and gmpy2.is_prime(q)):
        raise UserError(f"{n} = {p} × {q} is not a product of two different primes, so is no key.")
    yield conclusion(n, p)
    yield from unlocked(p, q, options.exponent or USUAL_EXPONENT, options.ciphertext)


def _by_trial(n: int, budget: int) -> int:
    return next((d for d in range(3, min(isqrt(n), 2 * budget) + 1, 2) if n % d == 0), 1)


def _by_fermat(n: int, budget: int) -> int:
    start = isqrt(n - 1) + 1
    for x in range(start, start + budget):
        if gmpy2.is_square(x * x - n):
            return x - isqrt(x * x - n)
    return 1


def _by_p_minus_1(n: int, budget: int) -> int:
    d, _ = p_minus_1_attempt(n, 2, 1 + budget // SHARE_FOR_POWERS) or (1, 0)
    return int(d)


def _by_rho(n: int, budget: int) -> int:
    slow = fast = gmpy2.mpz(2)
    for _ in range(budget):
        slow, fast = (slow * slow + 1) % n, ((fast * fast + 1) ** 2 + 1) % n
        if (d := gmpy2.gcd(slow - fast, n)) > 1:
            return int(d)
    return 1


ATTACKS = {
    "A tiny prime, by trial division": _by_trial,
    "Close primes, by Fermat's method": _by_fermat,
    "A p − 1 of small factors, by Pollard's method": _by_p_minus_1,
    "A small prime, by rho": _by_rho,
}
METHODS = {"rsa": Method("breaking it as an RSA key", explain, 10**6)}
