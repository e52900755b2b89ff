"""The vocabulary in which worksheet problems are written. Text may hold $LaTeX$."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

from ..answers import MAX_NUMBERS, Field
from .dice import Dice
from .working import Part

Numbers = list[int]


@dataclass
class Question:
    name: str
    prompt: str
    answer: Numbers
    points: float = 1
    accepts: Callable[[Numbers], bool] | None = None  # where several answers are right
    also: Sequence[Numbers] = ()  # other right answers that a classmate might copy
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
    """One kind of problem. List these under PROBLEMS in problems.py."""

    name: str
    draw: Callable[[Dice, int], dict[str, Any] | None]  # one try at a level from 0 to 2
    pose: Callable[..., None]


@dataclass(frozen=True)
class Joint:
    """A module's share in a problem that several make together. `pose` gets all their `numbers`."""

    name: str
    draw: Callable[[Dice], list[Any]]
    pose: Callable[..., None]


def any_order(numbers: Numbers) -> Callable[[Numbers], bool]:
    return lambda given: sorted(given) == sorted(numbers)


def commas(numbers: Iterable[int]) -> str:
    return ", ".join(map(str, numbers))
