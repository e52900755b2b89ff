"""What a run of grade-class knows of one student, beside their result."""

from dataclasses import dataclass, field

from ...intake.work import Submission
from ...lms.common.platform import Listed
from ...lms.common.student import Student
from ...result import Filed
from ..record.held import Receipt


@dataclass
class Standing:
    student: Student
    listed: Listed
    status: str = "missing"
    problem: str = ""  # with what this download has for them
    receipt: Receipt = field(default_factory=Receipt)
    group: list[Student] = field(default_factory=list)
    ledger: list[Filed] = field(default_factory=list)
    has_code: bool = False
    fingerprint: str = ""
    doubts: list[str] = field(default_factory=list)

    def refuse(self, why: str, work: Submission | None) -> None:
        self.problem = why
        if work:
            self.status, self.ledger = "unreadable", work.ledger
