"""`explain`: a worked solution of one number by one method."""

import re
from collections.abc import Sequence
from dataclasses import replace

import gmpy2

from factorkit.grader.errors import UserError, suggestion
from factorkit.grader.exercise.folder import Exercise, built_in_exercises
from factorkit.grader.exercise.problems import Part

from .working import Method, Options

MAX_BITS = 4096


def methods_of(exercises: Sequence[Exercise]) -> dict[str, Method]:
    tables = (getattr(each.module("explain"), "METHODS", {}) for each in exercises)
    return {name: method for table in tables for name, method in table.items()}


METHODS = methods_of(built_in_exercises())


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


def explain(
    n: int, method: str, options: Options, exercises: Sequence[Exercise] = ()
) -> tuple[str, list[Part]]:
    known = METHODS | methods_of(exercises)
    for exercise in (*exercises, *built_in_exercises()):  # a module's name means its first method
        if method not in known and method.replace("-", "_") == exercise.name:
            method = next(iter(methods_of([exercise])), method)
    if method not in known:
        raise UserError(f"There is no method {method}. {suggestion(method, known)}")
    name, work, budget, takes_any = Method(*known[method])
    needs_a_composite = method in METHODS and method != "trial" and not takes_any
    if needs_a_composite and gmpy2.is_prime(n):
        raise UserError(f"{n} is prime, so {name} cannot split it. --method trial shows why.")
    if needs_a_composite and method != "rho" and n % 2 == 0:
        raise UserError(f"{n} is even, and {name} needs an odd number. Divide out the 2s first.")
    return f"{n} by {name}", list(work(n, replace(options, budget=options.budget or budget)))
