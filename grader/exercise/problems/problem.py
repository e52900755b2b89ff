"""The vocabulary in which worksheet problems are written. Text may hold $LaTeX$."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Any

from factorkit.grader.exercise.answers import MAX_NUMBERS, Field

from ..explain.working import Part
from .dice import Dice

Numbers = list[int]


@dataclass
class Question:
    name: str
    prompt: str
    answer: Numbers
    points: float = 1
    accepts: Callable[[Numbers], bool] | None = None  # where several answers are right
    rule: Callable[[Numbers], int] | None = None  # the next entry, given those before it
    count: tuple[int, int] | None = None  # the fewest and most entries, if not the answer's own
    personal: bool = True  # False where many students have the same answer
    traps: dict[str, tuple[Numbers, str]] = field(default_factory=dict)  # by the mistake's name


ANY_LENGTH = (1, MAX_NUMBERS)


@dataclass
class Problem:
    name: str
    title: str = ""
    text: list[str] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)
    working: Iterable[Part] = ()  # for the answer key
    largest: int = 0  # no entry of an answer exceeds this
    steps: int = 0  # the measure by which all students' versions are equally hard

    def ask(self, name: str, prompt: str, answer: Numbers, **options: Any) -> Numbers:
        """Returns the numbers to go on with. When marking, those may be the student's own."""
        self.questions.append(Question(name, prompt, answer, **options))
        return answer

    def key(self, question: Question) -> str:
        return f"{self.name}.{question.name}"

    @property
    def form(self) -> list[Field]:
        below = 10 ** len(str(self.largest))
        return [
            Field(self.key(each), *(each.count or (len(each.answer),) * 2), below)
            for each in self.questions
        ]


@dataclass(frozen=True)
class Kind:
    name: str
    module: str
    draw: Callable[[Dice, int], dict[str, Any] | None]  # one try at a level from 0 to 2
    pose: Callable[..., None]


def any_order(numbers: Numbers) -> Callable[[Numbers], bool]:
    return lambda given: sorted(given) == sorted(numbers)


def splits(n: int) -> Callable[[Numbers], bool]:
    """One proper divisor of n, or both factors."""
    return lambda given: all(1 < d < n and n % d == 0 for d in given)


def commas(numbers: Iterable[int]) -> str:
    return ", ".join(map(str, numbers))
