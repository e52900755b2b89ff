"""`explain`: a worked solution of one number by one method."""

import re
from dataclasses import replace

import gmpy2

from factorkit.grader.errors import UserError

from . import binomial, dixon, fermat, rho, trial
from .working import Options, Part

MAX_BITS = 4096
METHODS = {
    "trial": ("trial division", trial.explain, 10**7),
    "fermat": ("Fermat's method", fermat.explain, 10**7),
    "golomb": ("Golomb's sieve", fermat.explain_sieved, 10**7),
    "rho": ("Pollard's rho", rho.explain, 3 * 10**8),
    "dixon": ("Dixon's method", dixon.explain, 2 * 10**6),
    "binomial": ("central binomials", binomial.explain, 2**21),
}


def read_number(typed: str) -> int:
    """Digits with any grouping, or a power such as 2^256+1."""
    text = re.sub(r"[\s,_']", "", typed)
    if power := re.fullmatch(r"(\d{1,9})(?:\^|\*\*)(\d{1,4})([+-]\d{1,99})?", text):
        n = int(power[1]) ** int(power[2]) + int(power[3] or 0)
    elif re.fullmatch(r"-?\d+", text):
        n = int(gmpy2.mpz(text)) if text.isascii() else int(text[:2000])
    else:
        raise UserError(f"{typed[:40]!r} is not a whole number. Write digits, or such as 2^256+1.")
    if n < 2 or n.bit_length() > MAX_BITS:
        raise UserError(f"N must be at least 2, and have at most {MAX_BITS:,} bits.")
    return int(n)


def explain(n: int, method: str, options: Options) -> tuple[str, list[Part]]:
    name, work, default_budget = METHODS[method]
    if method != "trial" and gmpy2.is_prime(n):
        raise UserError(f"{n} is prime, so {name} cannot split it. --method trial shows why.")
    if method not in ("trial", "rho") and n % 2 == 0:
        raise UserError(f"{n} is even, and {name} needs an odd number. Divide out the 2s first.")
    return f"{n} by {name}", list(
        work(n, replace(options, budget=options.budget or default_budget))
    )
