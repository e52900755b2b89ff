"""A list of students that can be searched by any name that a person or an LMS uses for them."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from ...errors import UserError, suggestion
from ...lms.common.student import Student, bare_name_key, name_key
from ...text import folded

FIELDS = ("id", "name", "email", "sid", "login", "section")
IDENTIFIERS = ("id", "former id", "sid", "login", "email")  # the surest first


class Roster:
    def __init__(self, students: Iterable[Student]) -> None:
        self.students = list(students)
        self._index: dict[tuple[str, str], list[Student]] = defaultdict(list)
        enrolled = {folded(student.id) for student in self.students if not student.is_dropped}
        for student in self.students:
            has_lost_id = student.is_dropped and folded(student.id) in enrolled
            for kind, value in _names_of(student):
                if not (has_lost_id and kind in ("id", "unpadded")):
                    self.also_known(student, kind, value)

    def __iter__(self) -> Iterator[Student]:
        return iter(self.students)

    def __len__(self) -> int:
        return len(self.students)

    def having(self, kind: str, value: str) -> list[Student]:
        """Returns the students with that name, id, email or other kind of detail."""
        return self._index.get((kind, _comparable(kind, value)), [])

    def also_known(self, student: Student, kind: str, value: str) -> None:
        """Lets `having` find the student by one more detail."""
        if comparable := _comparable(kind, value):
            found = self._index[kind, comparable]
            if not found or found[-1] is not student:
                found.append(student)

    def with_id(self, id_: str) -> Student | None:
        """Returns the student who has or had exactly this id, which a program stored."""
        found = self.having("id", id_) or self.having("former id", id_)
        return found[0] if len(found) == 1 else None

    def known_as(self, label: str) -> list[Student]:
        """Returns whom a typed id, login or email could mean. A person's name is not enough."""
        return self._exactly(label) or self._loosely(label)

    def named(self, label: str, where: str = "") -> Student:
        """Returns the one student that the label means, or raises an error that starts `where`."""
        found = self.known_as(label)
        if len(found) != 1:
            hint = suggestion(label, (student.id for student in found or self))
            raise UserError(f"{where}{label} is not the id of one student on the roster. {hint}")
        return found[0]

    def _exactly(self, label: str) -> list[Student]:
        for kind in IDENTIFIERS:
            if found := self.having(kind, label):
                return found
        return []

    def _loosely(self, label: str) -> list[Student]:
        """Matches the part of an email before the @, or a number that has lost its zeros."""
        found = self.having("mailbox", label)
        if not found and label.isdecimal():
            return self.having("unpadded", label.lstrip("0"))
        return found

    def same_as(self, other: Student) -> Student | None:
        """Returns the student that a row of some other file describes."""
        return self.paired_with([other])[0]

    def paired_with(self, others: Sequence[Student]) -> list[Student | None]:
        """Returns the student that each row of another file describes, or None.

        If the rows of two people both fit one student, the better fit gets the student. If they
        fit equally well, neither does.
        """
        fits = [self._best_fit(other) for other in others]
        rivals: dict[Student | None, list[tuple[int, str]]] = defaultdict(list)
        for other, (rank, student) in zip(others, fits, strict=True):
            rivals[student].append((rank, other.id))
        paired: list[Student | None] = []
        for other, (rank, student) in zip(others, fits, strict=True):
            is_beaten = student and any(r <= rank and i != other.id for r, i in rivals[student])
            paired.append(None if is_beaten else student)
        return paired

    def _best_fit(self, other: Student) -> tuple[int, Student | None]:
        for rank, found in enumerate(self._fits(other)):
            if len(found) == 1:
                return rank, found[0]
        return 0, None

    def _fits(self, other: Student) -> Iterator[list[Student]]:
        """Yields the students who share an identifier with the row, the surest evidence first."""
        own_id = "" if other.id in other.numbers.values() else other.id  # an LMS's number is not
        labels = [own_id, other.sid, other.login]
        yield self.having("id", own_id)
        for label in labels:
            yield [] if label == other.email else self._exactly(label)
        has_more_than_email = bool({*labels} - {"", other.email})
        by_email = self._exactly(other.email)
        yield _namesakes(other, by_email) if has_more_than_email else by_email
        yield [student for number in other.numbers.items() for student in self.having(*number)]
        for label in labels:
            yield _namesakes(other, self._loosely(label))

    def completed_by(self, others: Iterable[Student]) -> tuple["Roster", list[Student]]:
        """Returns the roster with blanks filled in from the others, and those who are not on it."""
        others, strangers = list(others), []
        completed = {student: student for student in self}
        for other, known in zip(others, self.paired_with(others), strict=True):
            if known is None or _have_different_numbers(known, other):
                strangers.append(other)
                continue
            details = {name: getattr(known, name) or getattr(other, name) for name in FIELDS}
            completed[known] = replace(known, **details, numbers=known.numbers | other.numbers)
        return Roster(completed.values()), strangers


def details_of(student: Student) -> dict[str, str]:
    """Returns the student's row of roster.csv."""
    return {name: getattr(student, name) for name in FIELDS} | student.numbers


def names_differ(one: Student, other: Student) -> bool:
    """Says whether both have a name, and neither name is the other with words left out."""
    words, other_words = (set(name_key(each.name).split()) for each in (one, other))
    return not (words <= other_words or other_words <= words)


def _namesakes(other: Student, students: list[Student]) -> list[Student]:
    return [student for student in students if not names_differ(student, other)]


def _names_of(student: Student) -> Iterator[tuple[str, str]]:
    yield from details_of(student).items()
    for former_id in student.former_ids:
        yield "former id", former_id
    yield "bare name", student.name
    yield "mailbox", student.email.partition("@")[0]
    for number in (student.id, student.sid):
        yield "unpadded", number.lstrip("0")
    words = folded(student.name).replace(",", " ").split()
    for first in range(len(words)):
        yield "run together", re.sub(r"\W", "", "".join(words[first:] + words[:first]))


def _comparable(kind: str, value: str) -> str:
    if kind == "bare name":
        return bare_name_key(value)
    return name_key(value) if kind == "name" else folded(value)


def _have_different_numbers(one: Student, other: Student) -> bool:
    """A shared mailbox does not make two students with their own numbers into one."""
    if folded(other.id) in map(folded, (one.id, *one.former_ids)):
        return False
    numbers = {_student_number(one), _student_number(other)}
    return len(numbers - {""}) == 2


def _student_number(student: Student) -> str:
    if student.sid:
        return student.sid.lstrip("0")
    is_number = student.id.isdecimal() and student.id not in student.numbers.values()
    return student.id.lstrip("0") if is_number else ""
