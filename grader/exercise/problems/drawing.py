"""Personal worksheets: drawing them, and what is stored of them.

A stored problem is {"kind": ..., "given": {...}}. Its wording and answers follow from those
numbers, so a kind's `pose` must go on accepting whatever any release has stored.
`exercises` are a course's; the built-in ones are always known.
"""

import functools
from collections.abc import Iterator, Sequence
from typing import Any

from ...errors import UserError
from ..folder import Exercise, default_exercises
from .dice import Dice, is_for_practice
from .problem import Joint, Kind, Problem

Stored = dict[str, Any]
PROBLEMS_FORMAT = 2
DIFFICULTIES = ("easy", "normal", "hard")
MOST_TRIES = 20_000


def kinds_of(exercise: Exercise) -> list[Kind | Joint]:
    """Returns the PROBLEMS of the exercise's problems.py, if it has any."""
    return list(getattr(exercise.module("problems"), "PROBLEMS", ()))


def posers(exercises: Sequence[Exercise]) -> dict[str, Exercise]:
    """Returns, for each module, the exercise whose problems it uses.

    A replacement with no problems.py keeps the built-in ones.
    """
    own = (each for each in exercises if "problems.py" in each.files)
    return {each.name: each for each in (*default_exercises(), *own)}


def draw_set(
    key: str,
    modules: list[str],
    difficulty: str,
    practice: bool = False,
    exercises: Sequence[Exercise] = (),
    edition: int = 1,
) -> list[Stored]:
    """Returns the problems of the worksheet that belongs to this key.

    Each problem has its own dice, so the choice of modules changes no other problem.
    """
    level, drawn = DIFFICULTIES.index(difficulty), []
    shares: dict[str, list[Any]] = {}
    for module, exercise in posers(exercises).items():
        if module not in modules:
            continue
        for kind in kinds_of(exercise):
            if isinstance(kind, Joint):
                shares.setdefault(kind.name, []).extend(_share(kind, key, module))
            elif edition in kind.editions:
                given = _draw(kind, Dice(key, kind.name), level, practice)
                drawn.append({"kind": kind.name, "given": given})
    for name, numbers in shares.items():
        shuffled = Dice(key, name).sample(numbers, len(numbers))
        drawn.append({"kind": name, "given": {"numbers": shuffled}})
    return drawn


def without_modules(
    problems: list[Stored], removed: list[str], key: str, exercises: Sequence[Exercise]
) -> list[Stored]:
    """Returns the stored problems that are left when those modules are removed from the course.

    A joint problem keeps its numbering, and lists the questions that are `dropped` from it.
    """
    known, kept = posers(exercises), []
    kinds = {k.name: k for each in exercises for k in kinds_of(known.get(each.name, each))}
    leaving = {module: known[module] for module in removed if module in known}
    for stored in problems:
        kind = kinds.get(stored["kind"])
        if isinstance(kind, Joint):
            kept.append({**stored, "dropped": _places_of_shares(stored, leaving, key)})
        elif kind:
            kept.append(stored)
    return kept


def _places_of_shares(joint: Stored, modules: dict[str, Exercise], key: str) -> list[int]:
    """Returns where in a joint problem the numbers stand that these modules gave to it."""
    theirs = [
        number
        for module, exercise in modules.items()
        for kind in kinds_of(exercise)
        if isinstance(kind, Joint) and kind.name == joint["kind"]
        for number in _share(kind, key, module)
    ]
    return [at for at, number in enumerate(joint["given"]["numbers"]) if number in theirs]


@functools.cache
def _share(kind: Joint, key: str, module: str) -> list[Any]:
    return kind.draw(Dice(key, f"{kind.name}/{module}"))


def _draw(kind: Kind, dice: Dice, level: int, practice: bool) -> dict[str, Any]:
    for _ in range(MOST_TRIES):
        given = kind.draw(dice, level)
        if given and is_for_practice(given.get("n", given)) == practice:
            return given
    raise UserError(
        f"The problem {kind.name} has too few versions. Let its draw give more different numbers."
    )


def pose(
    stored: Stored, problem: Problem | None = None, exercises: Sequence[Exercise] = ()
) -> Problem:
    """Returns a stored problem with its wording and answers, filling in `problem` if given."""
    problem = problem or Problem(stored["kind"])
    for exercise in (*exercises, *default_exercises()):
        for kind in kinds_of(exercise):
            if kind.name == stored["kind"]:
                kind.pose(problem, **stored["given"])
                asked = enumerate(problem.questions)
                problem.questions = [q for at, q in asked if at not in stored.get("dropped", ())]
                return problem
    raise UserError(
        f"Worksheets were released with the problem {stored['kind']}, which no module of the "
        "course has now. Put it back in its problems.py, and its module back in course.toml."
    )


def known_answers(
    stored: Stored, exercises: Sequence[Exercise] = ()
) -> Iterator[tuple[str, list[int]]]:
    """Yields the key and the numbers of each known right answer to each personal question."""
    problem = pose(stored, exercises=exercises)
    for question in problem.questions:
        if question.personal:
            yield from ((problem.key(question), way) for way in (question.answer, *question.also))
