"""Numbers of one size that look alike. Each has one weakness, which one module exploits."""

from math import isqrt
from string import ascii_lowercase
from typing import Any

import gmpy2

from ..explain.working import Table
from .dice import Dice
from .problem import Problem, splits

LOW, HIGH = 2 * 10**76, 9 * 10**76  # 77 digits
RHO_STEPS = range(20_000, 24_500)
Number = dict[str, Any]


def _number(weakness: str, steps: int, p: int, dice: Dice, q: int = 0) -> Number:
    q = q or int(gmpy2.next_prime(dice.between(LOW, HIGH) // p))
    return {"n": p * q, "p": p, "weakness": weakness, "steps": steps}


def _large_prime(dice: Dice) -> int:
    return int(gmpy2.next_prime(dice.between(isqrt(LOW), isqrt(HIGH))))


def _shared_prime(dice: Dice) -> list[Number]:
    p = _large_prime(dice)
    return [_number("shares a prime with another: gcd", 1, p, dice) for _ in range(2)]


def _small_prime(dice: Dice) -> list[Number]:
    p = dice.prime(2_000_000, 2_400_000)
    return [_number("a small prime: trial division", p, p, dice)]


def _close_primes(dice: Dice) -> list[Number]:
    p = _large_prime(dice)
    q = int(gmpy2.next_prime(p + isqrt(8 * p * dice.between(100_000, 120_000))))
    return [_number("close primes: Fermat", (p + q) // 2 - isqrt(p * q), p, dice, q)]


def _modest_prime(dice: Dice) -> list[Number]:
    """Walks differ widely in length, so keep only primes whose usual walk (2, c = 1) is typical."""
    while True:
        p, slow, fast = dice.prime(2**29, 2**30), 2, 2
        for steps in range(1, RHO_STEPS.stop):
            slow, fast = (slow * slow + 1) % p, (fast * fast + 1) % p
            if slow == (fast := (fast * fast + 1) % p):
                if steps in RHO_STEPS:
                    return [_number("a 30-bit prime: rho", steps, p, dice)]
                break


WEAKNESSES = {
    "euclid": _shared_prime,
    "trial_division": _small_prime,
    "fermat": _close_primes,
    "rho": _modest_prime,
}


def draw(key: str, modules: list[str]) -> list[Number]:
    numbers = [
        number
        for module, weak in WEAKNESSES.items()
        if module in modules
        for number in weak(Dice(key, f"challenge/{module}"))
    ]
    return Dice(key, "challenge").sample(numbers, len(numbers))


def pose(problem: Problem, numbers: list[Number]) -> None:
    problem.title, problem.largest = "Challenges for your own code", HIGH
    problem.text = [
        "Each number is a product of two primes, and each has one weakness that your functions "
        "can exploit in a few seconds. The wrong tool would run for ever, so stop it with Ctrl-C "
        "and try another. A weakness may involve more than one of the numbers. You can copy them "
        "from answers.txt."
    ]
    table = Table("number", "weakness", "steps")
    for letter, number in zip(ascii_lowercase, numbers, strict=False):
        n = number["n"]
        prompt = f"A prime factor of {n}"
        problem.ask(letter, prompt, [number["p"]], points=2, accepts=splits(n), count=(1, 2))
        table.add(letter, number["weakness"], number["steps"])
    problem.working = [table]
