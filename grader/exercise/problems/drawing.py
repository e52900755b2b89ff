"""Personal worksheets: drawing them, and what is stored of them.

A stored problem is {"kind": ..., "given": {...}}. Its wording and answers follow from those
numbers, so a kind's `pose` must go on accepting whatever any release has stored.
"""

from collections.abc import Iterator
from typing import Any

from . import binomial, challenges, dixon, euclid, fermat, rho, trial
from .dice import Dice, is_for_practice
from .problem import Kind, Problem

Stored = dict[str, Any]
DIFFICULTIES = ("easy", "normal", "hard")
PENCIL = {
    kind.name: kind
    for kind in (
        *(euclid.CHAIN, trial.DIVISIONS, fermat.TABLE, fermat.SIEVE, rho.WALK, rho.RESTART),
        *(dixon.MATRIX, dixon.ERROR, binomial.NEWTON),
    )
}


def draw_set(key: str, modules: list[str], difficulty: str, practice: bool = False) -> list[Stored]:
    """Each problem has its own dice, so the choice of modules changes no other problem."""
    level = DIFFICULTIES.index(difficulty)
    drawn = [
        {"kind": name, "given": _draw(kind, Dice(key, name), level, practice)}
        for name, kind in PENCIL.items()
        if kind.module in modules
    ]
    if numbers := challenges.draw(key, modules):
        drawn.append({"kind": "challenge", "given": {"numbers": numbers}})
    return drawn


def _draw(kind: Kind, dice: Dice, level: int, practice: bool) -> dict[str, Any]:
    while True:
        given = kind.draw(dice, level)
        if given and is_for_practice(given["n"]) == practice:
            return given


def known_answers(stored: Stored) -> Iterator[tuple[str, list[int]]]:
    """The model answer to each personal question; for a challenge, each way of giving it."""
    problem = pose(stored)
    yield from ((problem.key(each), each.answer) for each in problem.questions if each.personal)
    for number in stored["given"].get("numbers", ()):
        p, q = number["p"], number["n"] // number["p"]
        yield from ((problem.name, answer) for answer in ([q], [p, q]))


def pose(stored: Stored, problem: Problem | None = None) -> Problem:
    problem = problem or Problem(stored["kind"])
    poser = challenges.pose if stored["kind"] == "challenge" else PENCIL[stored["kind"]].pose
    poser(problem, **stored["given"])
    return problem
