"""Personal worksheets: drawing them, and what is stored of them.

A stored problem is {"kind": ..., "given": {...}}. Its wording and answers follow from those
numbers, so a kind's `pose` must go on accepting whatever any release has stored.
`exercises` are a course's; the built-in ones are always known.
"""

import functools
from collections.abc import Iterator, Sequence
from typing import Any

from ...errors import UserError
from ..folder import Exercise, built_in_exercises, default_exercises
from .dice import Dice, is_for_practice
from .problem import Joint, Kind, Problem

Stored = dict[str, Any]
PROBLEMS_FORMAT = 3  # which added "name" and "points" to a problem that was drawn to order
FORMAT_WITHOUT_ORDERS = 2
DIFFICULTIES = ("easy", "normal", "hard")
MOST_TRIES = 20_000


def kinds_of(exercise: Exercise) -> list[Kind | Joint]:
    """Returns the PROBLEMS of the exercise's problems.py, if it has any."""
    return list(getattr(exercise.module("problems"), "PROBLEMS", ()))


def kinds_in(exercise: Exercise, edition: int) -> list[Kind | Joint]:
    """Returns the kinds of an edition. The third has those of the second that it leaves alone."""
    kinds = kinds_of(exercise)
    listed = [each for each in kinds if isinstance(each, Joint) or edition in each.editions]
    names = {each.name for each in listed}

    def is_carried_on(kind: Kind | Joint) -> bool:
        is_of_edition_2 = isinstance(kind, Kind) and 2 in kind.editions
        return edition == 3 and is_of_edition_2 and kind.name not in names

    return [each for each in kinds if each in listed or is_carried_on(each)]


def name_of(stored: Stored) -> str:
    """Returns the problem's name in answers.txt. A second one of a kind has a number after it."""
    return str(stored.get("name", stored["kind"]))


def posers(exercises: Sequence[Exercise]) -> dict[str, Exercise]:
    """Returns, for each module, the exercise whose problems it uses.

    A default module's replacement with no problems.py keeps the built-in ones. Optional modules
    come last and yield to a course's own, which may have had the name first.
    """
    found = {each.name: each for each in default_exercises()}
    for each in exercises:
        if "problems.py" in each.files or each.name not in found:
            found[each.name] = each
    for each in built_in_exercises():
        found.setdefault(each.name, each)
    return found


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
        for kind in kinds_in(exercise, edition):
            if isinstance(kind, Joint):
                shares.setdefault(kind.name, []).extend(_share(kind, key, module))
            elif given := _draw(kind, Dice(key, kind.name), level, practice):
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
    # [[problems]] can set a built-in kind whose module the course never had.
    elsewhere = {k.name for name in known.keys() - set(removed) for k in kinds_of(known[name])}
    for stored in problems:
        kind = kinds.get(stored["kind"])
        if isinstance(kind, Joint):
            kept.append({**stored, "dropped": _places_of_shares(stored, leaving, key)})
        elif kind or stored["kind"] in elsewhere:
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


def _draw(kind: Kind, dice: Dice, level: int, practice: bool) -> dict[str, Any] | None:
    """Returns a version from the graded half of all numbers, or from the practice half.

    A kind with too few versions to fill both halves is graded, and is left out of practice.
    """
    if practice and not _has_graded_half(kind, level):
        return None
    other = None
    for _ in range(MOST_TRIES):
        given = kind.draw(dice, level)
        if given and is_for_practice(given.get("n", given)) == practice:
            return given
        other = given or other
        if not dice.rolls:  # another try would come out the same
            break
    if not other:
        raise UserError(f"The draw of the problem {kind.name} never gives any numbers.")
    return None if practice else other


def _has_graded_half(kind: Kind, level: int) -> bool:
    given = _draw(kind, Dice("any student", kind.name), level, practice=False)
    return given is not None and not is_for_practice(given.get("n", given))


def pose(
    stored: Stored, problem: Problem | None = None, exercises: Sequence[Exercise] = ()
) -> Problem:
    """Returns a stored problem with its wording and answers, filling in `problem` if given."""
    problem = problem or Problem(name_of(stored))
    for exercise in (*exercises, *built_in_exercises()):
        for kind in kinds_of(exercise):
            if kind.name == stored["kind"]:
                kind.pose(problem, **stored["given"])
                asked = enumerate(problem.questions)
                problem.questions = [q for at, q in asked if at not in stored.get("dropped", ())]
                if "points" in stored:
                    _make_worth(problem, stored["points"])
                return problem
    raise UserError(
        f"Worksheets were released with the problem {stored['kind']}, which no module of the "
        "course has now. Put it back in its problems.py, and its module back in course.toml."
    )


def _make_worth(problem: Problem, points: float) -> None:
    """Shares the points out among the questions, in halves or quarters if there are enough."""
    natural = [question.points for question in problem.questions]
    unit = next((unit for unit in (0.5, 0.25) if points >= unit * 2 * len(natural)), 0.01)
    given = 0.0
    for at, question in enumerate(problem.questions):
        so_far = points * sum(natural[: at + 1]) / (sum(natural) or 1)
        if at < len(natural) - 1:
            so_far = round(so_far / unit) * unit
        question.points, given = round(so_far - given, 2), so_far


def known_answers(
    stored: Stored, exercises: Sequence[Exercise] = ()
) -> Iterator[tuple[str, list[int]]]:
    """Yields the key and the numbers of each known right answer to each personal question."""
    problem = pose(stored, exercises=exercises)
    for question in problem.questions:
        if question.personal:
            yield from ((problem.key(question), way) for way in (question.answer, *question.also))
