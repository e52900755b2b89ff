"""The notice: something that a person should read.

Code decides by a notice's kind and audience, and never by its text.
"""

import contextlib
import traceback
from collections.abc import Iterable, Iterator
from contextvars import ContextVar
from dataclasses import dataclass, replace
from enum import Enum
from pathlib import Path
from typing import Any


class Audience(str, Enum):
    STUDENT = "student"  # in their report
    MARKER = "marker"  # a reason to look before this student's score is used
    STAFF = "staff"  # for information; it holds up no score


class Kind(str, Enum):
    """The value is stored, and starts the notice's line in the output of grade-class."""

    NOTE = "note"  # it needs no kind of its own, or comes from a release that had none

    # About one submission.
    READ_AS = "read as"
    READING_CHOSEN = "reading chosen"
    ANSWERS = "answers"
    RIVAL_FILES = "rival files"
    SEVERAL_MODULES = "several modules"
    NOT_UNDERSTOOD = "not understood"
    CODE_LEFT_OUT = "code left out"
    NEWER_PYTHON = "newer Python"
    DOES_NOT_LOAD = "does not load"
    LOOK_AT = "look at"
    INTERNAL_ERROR = "internal error"

    # About one student's attempts and grade.
    MISSING = "missing"
    UNREADABLE = "unreadable"
    AMBIGUOUS = "ambiguous"
    GRADER_FAULT = "grader fault"
    AWAITING_MARKS = "awaiting marks"
    INCOMPLETE = "incomplete attempt"
    PASSED_OVER = "attempt passed over"
    WENT_BACK = "earlier work again"
    NOT_KEPT = "not kept"
    DRAFT = "draft"
    LATE = "late"
    TIME_UNKNOWN = "time unknown"
    NO_DEADLINE = "no deadline"
    SLIP_DAYS = "slip days"
    MANUAL_MARK = "manual mark"
    ABOVE_MAXIMUM = "above the maximum"
    NEAR_ZERO = "near zero"
    COPIED_ANSWERS = "copied answers"

    # About a download, the roster or the settings.
    WARNING = "WARNING"  # the whole run may be wrong
    UNMATCHED = "unmatched"
    DROPPED = "dropped"
    MATCHED_BY_NAME = "matched by name"
    NOT_IN_DOWNLOAD = "not in this download"
    ROSTER = "roster"
    SETTINGS = "settings"
    NOT_RELEASED = "not released"
    NO_SUCH_FILE = "no such file"
    NO_SUCH_QUESTION = "no such question"
    ENCODING = "encoding"
    LATE_POLICY = "late policy"

    # About what leaves the course.
    LEFT_OUT = "left out"
    MAIL = "mail"
    NOT_SENT = "not sent"
    KEPT_EDIT = "kept edit"
    DONE = "done"  # what a command has written


@dataclass(frozen=True)
class Notice:
    kind: Kind
    audience: Audience
    text: str
    student: str = ""  # the id of the student that it is about
    file: str = ""

    def for_marker(self) -> "Notice":
        """Returns the same notice as a reason to look at the score."""
        return replace(self, audience=Audience.MARKER)

    def to_json(self) -> dict[str, str]:
        return vars(self) | {"kind": self.kind.value, "audience": self.audience.value}

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> "Notice":
        kind, audience = Kind(stored["kind"]), Audience(stored["audience"])
        return cls(kind, audience, stored["text"], stored["student"], stored["file"])


def to_student(kind: Kind, text: str, file: str = "") -> Notice:
    return Notice(kind, Audience.STUDENT, text, file=file)


def to_marker(kind: Kind, text: str, file: str = "") -> Notice:
    return Notice(kind, Audience.MARKER, text, file=file)


def to_staff(kind: Kind, text: str, student: str = "", file: str = "") -> Notice:
    return Notice(kind, Audience.STAFF, text, student, file)


def texts_for(audience: Audience, notices: Iterable[Notice]) -> list[str]:
    """Returns what that audience reads, with each text once."""
    return list(dict.fromkeys(each.text for each in notices if each.audience == audience))


def internal_error(doing: str, error: BaseException) -> Notice:
    """Describes an exception of the grader's own, with the place that raised it."""
    where = traceback.extract_tb(error.__traceback__)[-1]
    place = f"{Path(where.filename).name}, line {where.lineno}"
    cause = f"{type(error).__name__}: {str(error)[:200]}"
    return to_staff(Kind.INTERNAL_ERROR, f"The grader failed while {doing} ({cause}; {place}).")


_swallowed: ContextVar[list[Notice]] = ContextVar("swallowed")


@contextlib.contextmanager
def collecting_errors() -> Iterator[list[Notice]]:
    """Yields a list that gets a notice for each exception that `dispensable` swallows."""
    notices: list[Notice] = []
    token = _swallowed.set(notices)
    try:
        yield notices
    finally:
        _swallowed.reset(token)


@contextlib.contextmanager
def dispensable(doing: str) -> Iterator[None]:
    """Wraps a step that a score does not need. If the step fails, staff are told."""
    try:
        yield
    except Exception as error:
        _swallowed.get([]).append(internal_error(doing, error))
