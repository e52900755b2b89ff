"""Sends each student's mail unless it was the last that they got, and waits out a busy server."""

import contextlib
import re
import time
from collections import deque
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

from ...lms.common.student import Student
from ...notices import Kind, Notice, to_staff
from ...text import folded, printable
from ..assignment import Assignment
from ..record.facts import key_of
from .published import Feedback
from .smtp import Connection, NotSent

PAUSES = (0, 1, 2, 4, 8, 16, 32)  # seconds; together they outlast a limit for each minute
MICROSOFT, MICROSOFT_PER_MINUTE = ("office365.com", "outlook.com"), 30
# The styles and the line on the grader's version can change while the feedback stays the same.
NOT_FEEDBACK = re.compile(r"(?s)<style>.*?</style>|, graded by factorkit [^<]*")


class Letter(NamedTuple):
    student: Student
    path: Path  # of the whole message
    digest: str
    old_digest: str  # as earlier releases would have recorded it, or "" if that cannot tell

    @classmethod
    def of(cls, own: Feedback, path: Path) -> "Letter":
        email, result = folded(own.grade.student.email), own.result
        marks = [(mark.item, mark.points, mark.comment) for mark in result.marks]
        old = key_of(email, result.provenance["submission_sha256"], float(result.score), marks)
        has_answers = any(check.answer for check in result.checks)
        digest = key_of(email, NOT_FEEDBACK.sub("", own.page))
        return cls(own.grade.student, path, digest, "" if has_answers else old)


class Outbox:
    """Records each mail before it goes, so that a killed run can miss one but repeats none."""

    def __init__(self, assignment: Assignment, again: Sequence[str]) -> None:
        self.assignment, self.record = assignment, assignment.course.record
        self.again = [assignment.course.everyone.named(label, "--again: ") for label in again]
        self.notices: list[Notice] = []
        self.sent = self.had_it = self.not_sent = 0
        settings = assignment.config.mail
        self._connection = Connection(settings)
        usual = MICROSOFT_PER_MINUTE if settings.host.lower().endswith(MICROSOFT) else None
        per_minute = settings.per_minute or usual
        self._gap, self._next_at = 60 / per_minute if per_minute else 0, 0.0

    def send(self, letters: Iterable[Letter]) -> None:
        """Sends the new ones. One that is put off goes to the back of the queue."""
        waiting = deque(letter for letter in letters if self._is_new(letter))
        pauses = iter(PAUSES)
        with contextlib.closing(self._connection):
            while waiting:
                letter = waiting.popleft()
                try:
                    self._send(letter)
                except NotSent as refusal:
                    pause = next(pauses, None) if refusal.is_temporary else None
                    if pause is None:
                        self._give_up(letter, refusal)
                    else:
                        waiting.append(letter)
                        time.sleep(pause)
                else:
                    pauses = iter(PAUSES)

    def _is_new(self, letter: Letter) -> bool:
        student = letter.student
        digest, state = _last_mail(self.record.mail_log(self.assignment.label, student))
        if not digest or digest not in (letter.digest, letter.old_digest) or student in self.again:
            return True
        self.had_it += 1
        if digest != letter.digest:  # from now on, any change to the report is noticed
            self._log(letter, state)
        if state == "sending":
            text = (
                f"A run stopped while mailing {student.id}, so it may not have gone. To send "
                f"it anyway, pass --again {student.id}."
            )
            self.notices.append(to_staff(Kind.MAIL, text, student.id))
        return False

    def _send(self, letter: Letter) -> None:
        time.sleep(max(0, self._next_at - time.monotonic()))
        self._connection.open()
        self._next_at = time.monotonic() + self._gap
        self._log(letter, "sending")
        try:
            self._connection.send(letter.student.email, letter.path.read_bytes())
        except NotSent:
            self._log(letter, "refused")
            raise
        self._log(letter, "sent")
        self.sent += 1

    def _give_up(self, letter: Letter, refusal: NotSent) -> None:
        self.not_sent += 1
        text = f"The server refused the mail to {letter.student.id}: {printable(str(refusal))}"
        self.notices.append(to_staff(Kind.NOT_SENT, text, letter.student.id))

    def _log(self, letter: Letter, state: str) -> None:
        self.record.log_mail(self.assignment.label, letter.student, letter.digest, state)

    def tally(self) -> str:
        text = f"Sent {self.sent}; {self.had_it} had been mailed before."
        if self.not_sent:
            text += f" {self.not_sent} could not be sent: run this again to try only those."
        return text


def _last_mail(log: Sequence[tuple[str, str]]) -> tuple[str, str]:
    """Returns the digest and state of the last mail that went, or that may have gone."""
    went: list[tuple[str, str]] = [("", "")]
    for digest, state in log:
        if went[-1] == (digest, "sending"):
            went.pop()
        if state != "refused":
            went.append((digest, state))
    return went[-1]
