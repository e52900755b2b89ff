"""A paper: one version of a problem set, as every format writes it."""

from collections.abc import Sequence
from dataclasses import dataclass
from string import ascii_lowercase

from ..exercise.folder import Exercise
from ..exercise.problems import Problem
from ..exercise.problems.drawing import Stored, pose
from ..exercise.problems.orders import known_kinds
from ..exercise.problems.problem import Question

USUAL_SPACE = 4.0  # centimetres for working, under each problem
LETTERS_IN_A_LINE, MOST_LINES = 55, 10
INSTRUCTIONS = "Show your working. To split a number is to find a factor other than 1 and itself."


def letters(index: int) -> str:
    """Returns a, b, ... z, aa, ab, ... for 0, 1, ..."""
    before, last = divmod(index, 26)
    return (letters(before - 1) if before else "") + ascii_lowercase[last]


def lines_for(question: Question) -> int:
    """Returns how many lines the answer needs, in a hand that is not small."""
    return min(MOST_LINES, 1 + len(question.shown) // LETTERS_IN_A_LINE)


def worth(points: float) -> str:
    return f"{round(points, 2):g} point{'' if points == 1 else 's'}"


@dataclass
class Item:
    """One numbered problem of a paper."""

    number: int
    stored: Stored
    problem: Problem
    step: str  # what one step of it is
    space: float = USUAL_SPACE

    @property
    def points(self) -> float:
        return round(sum(question.points for question in self.problem.questions), 2)

    @property
    def parts(self) -> list[tuple[str, Question]]:
        """Each question with its letter."""
        return [(letters(at), question) for at, question in enumerate(self.problem.questions)]

    @property
    def effort(self) -> str:
        """The key's sentence on how many steps it takes, or "" if its kind does not count them."""
        if not self.problem.steps:
            return ""
        each = "" if self.step == "step" else f", one for each {self.step}"
        return f"Steps: {self.problem.steps}{each}."


@dataclass
class Paper:
    title: str
    version: str  # a letter, a student's id, or the number of a practice set
    items: list[Item]
    name: str = ""  # of the student whose it is
    is_personal: bool = False
    instructions: str = INSTRUCTIONS
    exercises: Sequence[Exercise] = ()
    size: str = "a4"  # or "letter"

    def opening(self, is_key: bool) -> list[str]:
        """Returns the paragraphs that stand above the first problem."""
        if is_key:
            return ["Where several answers are right, one is shown."]
        return self.instructions.split("\n\n")

    @property
    def points(self) -> float:
        return round(sum(item.points for item in self.items), 2)


def items_of(
    problems: Sequence[Stored], exercises: Sequence[Exercise], spaces: Sequence[float | None] = ()
) -> list[Item]:
    """Poses the problems. `spaces` has the room that each is to get, where that was asked for."""
    kinds, items = known_kinds(exercises), []
    for at, stored in enumerate(problems):
        problem = pose(stored, exercises=exercises)
        problem.working = list(problem.working)
        kind, _ = kinds.get(stored["kind"], (None, ""))
        items.append(Item(at + 1, stored, problem, kind.step if kind else "step"))
        if spaces and (space := spaces[at]) is not None:
            items[-1].space = space
    return items
