"""Numbers of one size that look alike. Each has one weakness, which one module exploits."""

from collections.abc import Callable
from math import isqrt
from string import ascii_lowercase
from typing import Any

import gmpy2

from factorkit.grader.exercise.problems import Dice, Joint, Problem, Table

from .working import splits

LOW, HIGH = 2 * 10**76, 9 * 10**76  # 77 digits
Number = dict[str, Any]


def number(weakness: str, steps: int, p: int, dice: Dice, q: int = 0) -> Number:
    q = q or int(gmpy2.next_prime(dice.between(LOW, HIGH) // p))
    return {"n": p * q, "p": p, "weakness": weakness, "steps": steps}


def large_prime(dice: Dice) -> int:
    return int(gmpy2.next_prime(dice.between(isqrt(LOW), isqrt(HIGH))))


def share(draw: Callable[[Dice], list[Number]]) -> Joint:
    """For the PROBLEMS of the module that exploits the weakness."""
    return Joint("challenge", draw, pose)


def pose(problem: Problem, numbers: list[Number]) -> None:
    problem.title, problem.largest = "Challenges for your own code", HIGH
    problem.text = [
        "Each number is a product of two primes, and each has one weakness that your functions "
        "can exploit in a few seconds. The wrong tool would run for ever, so stop it with Ctrl-C "
        "and try another. A weakness may involve more than one of the numbers."
    ]
    if len(numbers) == 1:
        problem.text = [
            "This number is a product of two primes, and has a weakness that your functions can "
            "exploit in a few seconds. The wrong tool would run for ever, so stop it with Ctrl-C "
            "and try another."
        ]
    table = Table("number", "weakness", "steps")
    for letter, each in zip(ascii_lowercase, numbers, strict=False):
        n, p = each["n"], each["p"]
        others = [[n // p], [p, n // p]]
        marking = {"accepts": splits(n), "also": others, "ways": others.copy, "count": (1, 2)}
        problem.ask(letter, f"A prime factor of {n}", [p], points=2, **marking)
        table.add(letter, each["weakness"], each["steps"])
    problem.working = [table]
