"""Answers that fit a classmate's numbers. None of this changes a score or reaches a student."""

import functools
from collections import defaultdict
from collections.abc import Iterable

from ...exercise.problems.drawing import known_answers
from ...lms.common.student import Student
from ...notices import Kind, Notice, to_staff
from ...result import Result
from ..assignment import Assignment

TELLING_DIGITS = 6  # shorter answers agree by chance


class Classmates:
    """Finds answers that are wrong for a student's own numbers and right for somebody else's."""

    def __init__(self, assignment: Assignment) -> None:
        self.assignment = assignment

    @functools.cached_property
    def _owners(self) -> dict[str, list[str]]:
        owners = defaultdict(list)
        for student in self.assignment.course.roster:
            for stored in self.assignment.problems(student):
                for key, numbers in known_answers(stored, self.assignment.rubric.exercises):
                    if sum(len(str(number)) for number in numbers) >= TELLING_DIGITS:
                        owners[_signature(key, numbers)].append(student.id)
        return owners

    def notices(self, result: Result, group: Iterable[Student] = ()) -> list[Notice]:
        """Names up to three classmates, outside the group, whose numbers the answers fit."""
        own = {result.student, *(student.id for student in group)}
        keys_by_classmate = defaultdict(list)
        for key, numbers in result.answers.items():
            for id_ in set(self._owners.get(_signature(key, numbers), ())) - own:
                keys_by_classmate[id_].append(key)
        ranked = sorted(keys_by_classmate.items(), key=lambda pair: (-len(pair[1]), pair[0]))
        texts = [
            f"Wrong for {result.student}, but right for the numbers of {id_}: {', '.join(keys)}."
            for id_, keys in ranked[:3]
        ]
        return [to_staff(Kind.COPIED_ANSWERS, text) for text in texts]


def _signature(key: str, numbers: Iterable[object]) -> str:
    # Without the question's name, which can differ between students.
    return f"{key.partition('.')[0]}:{','.join(sorted(map(str, numbers)))}"
