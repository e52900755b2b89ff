"""What the record holds, as plain values."""

import hashlib
from dataclasses import dataclass, field
from datetime import datetime
from enum import Enum
from typing import Any, Literal, NamedTuple

from ...lms.common.student import Student
from ...notices import Audience, Notice, texts_for

Status = Literal[
    "graded", "missing", "ambiguous", "unreadable", "grader fault", "awaiting marks", "excused"
]


def key_of(*inputs: object) -> str:
    """Returns a short hash of plain values. Stored keys are made with it, so it must not change."""
    return hashlib.sha256(repr(inputs).encode(errors="replace")).hexdigest()[:32]


class Route(str, Enum):
    """How a download came."""

    WHOLE = "whole"  # each attempt in it stands by itself
    ADDED = "added"  # with --add: each attempt is laid over the student's earlier work
    SET_ASIDE = "set aside"  # it is kept, but nothing in it counts


class Download(NamedTuple):
    number: int  # from 1, within its assignment
    name: str
    route: Route
    layout: str
    is_partial: bool = False  # just now, it gave only what was edited in grades/submissions


class Role(str, Enum):
    """How a student is tied to an arrival."""

    OWNER = "owner"  # by an identifier, so it is theirs for good
    FOR_NOW = "for now"  # by a name or an LMS's group, which a later export may correct
    PARTNER = "partner"  # in the owner's group, with a copy of their own


@dataclass(frozen=True)
class Sender:
    """What a download says of whose an attempt is."""

    code: str = ""  # the same for all attempts of one student or group in that download
    people: tuple[Student, ...] = ()  # as much as is known of each
    logins: tuple[str, ...] = ()  # or else guesses at one login, the best first
    why_unknown: str = ""


@dataclass(frozen=True)
class Arrival:
    """One attempt as one download had it. The same attempt can arrive many times."""

    label: str  # the file or folder that staff know it by
    files: str  # the digest of its set of files
    sender: Sender = Sender()
    platform: str = ""
    names: tuple[str, ...] = ()  # of its pieces in the download; a folder's ends in /
    refusal: str = ""  # why it cannot be read; `files` then holds it unopened
    time: datetime | None = None  # as the download gives it
    listed_time: datetime | None = None  # as the LMS's export gave it when it arrived
    flagged_late: bool = False
    serial: int | None = None  # a number that the LMS makes larger for each later attempt
    notices: tuple[Notice, ...] = ()
    number: int = field(default=0, compare=False)
    download: int = field(default=0, compare=False)

    def to_json(self) -> dict[str, Any]:
        stored = {k: v for k, v in vars(self).items() if k not in ("number", "download")}
        for name in ("time", "listed_time"):
            stored[name] = stored[name] and stored[name].isoformat()
        people = [student_to_json(person) for person in self.sender.people]
        stored["sender"] = vars(self.sender) | {"people": people}
        return stored | {"notices": [notice.to_json() for notice in self.notices]}

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> "Arrival":
        for name in ("time", "listed_time"):
            stored[name] = stored[name] and datetime.fromisoformat(stored[name])
        sender = stored["sender"]
        people = tuple(map(student_from_json, sender["people"]))
        logins = tuple(sender["logins"])
        stored["sender"] = Sender(sender["code"], people, logins, sender["why_unknown"])
        stored["names"] = tuple(stored["names"])
        stored["notices"] = tuple(map(Notice.from_json, stored["notices"]))
        return cls(**stored)


@dataclass
class Grade:
    """A student's final row for one assignment. A score is None unless it can be relied on."""

    student: Student
    status: Status
    max_score: float
    score: float | None = None
    raw_score: float | None = None
    adjustments: str = ""
    by_module: dict[str, float] = field(default_factory=dict)
    notices: list[Notice] = field(default_factory=list)
    slip_days_used: int = 0
    is_penalised: bool = False
    has_report: bool = False
    files: str = ""  # the digest of the files that were graded
    fingerprint: str = ""  # of the raw result
    platform: str = ""  # these two say where the LMS takes feedback that is for them alone
    names: list[str] = field(default_factory=list)
    group: list[int] = field(default_factory=list)  # the keys of all who share the work

    @property
    def attention(self) -> list[str]:
        """The reasons to look before the score is used."""
        return texts_for(Audience.MARKER, self.notices)

    def to_json(self) -> dict[str, Any]:
        stored = {name: value for name, value in vars(self).items() if name != "student"}
        return stored | {"notices": [notice.to_json() for notice in self.notices]}

    @classmethod
    def from_json(cls, student: Student, stored: dict[str, Any]) -> "Grade":
        stored["notices"] = [Notice.from_json(each) for each in stored["notices"]]
        return cls(student, **stored)


def student_to_json(student: Student) -> dict[str, Any]:
    return dict(vars(student))


def student_from_json(stored: dict[str, Any]) -> Student:
    for name in ("former_ids", "worksheet_ids"):
        stored[name] = tuple(stored[name])
    return Student(**stored)
