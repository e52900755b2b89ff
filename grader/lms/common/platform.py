"""What a platform's file can say. Each default suits a platform that is not peculiar there."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import datetime
from typing import NamedTuple, Protocol

from ...errors import UserError
from ...intake.downloads import Piece
from .columns import Sheet
from .grade_file import GradeFile
from .student import Student
from .tables import Row, Table


@dataclass
class Claim:
    """One piece of one attempt."""

    piece: Piece
    owner: str  # the same for all pieces from one student or group
    file_name: str
    people: list[Student] = field(default_factory=list)  # as much as is known of each
    logins: list[str] = field(default_factory=list)  # or else guesses at one login, best first
    attempt: str = ""
    time: datetime | None = None
    flagged_late: bool = False
    why_unknown: str = ""  # if the download cannot say whose it is
    serial: int | None = None  # a number that the platform makes larger for each later upload
    is_listed_group: bool = False  # the people are a group's members, as an export lists them


class Listed(NamedTuple):
    """What an export says of one student's hand-in."""

    time: datetime | None = None
    due: datetime | None = None  # their own deadline
    is_draft: bool = False
    names: tuple[tuple[str, str], ...] = ()  # (kind, name), by which the download may call them


class People(Protocol):
    """The course's roster."""

    def __iter__(self) -> Iterator[Student]: ...

    def having(self, kind: str, value: str) -> list[Student]: ...


class FileFormat(NamedTuple):
    extension: str = "csv"
    separator: str = ","
    encoding: str = "utf-8"
    quote_all: bool = False


class Platform:
    looseness = 0  # where a file could be of two platforms, the stricter has it
    has_numbers = False  # its own for people, which roster.csv keeps in a column of its name
    id_is_login = False
    knows_only_names = False  # so a match by name is nothing to warn of
    flags_late = False  # it says whether work is late, but not how late
    owners_are_attempts = False  # one student's attempts come as separate owners
    exports_one_assignment = False
    upload_with = ""  # its command that takes a zip of feedback, if it has one
    listing = ""  # a file of its download that is nobody's work
    other_source_of_times = ""
    stale_export_warning = late_policy_warning = group_score_warning = ""

    @property
    def title(self) -> str:
        return type(self).__name__

    @property
    def name(self) -> str:
        return self.title.lower()

    # Its roster or gradebook export.

    def adopts(self, sheet: Sheet) -> bool:
        """Says whether the sheet is its export. It may correct what the columns mean."""
        return False

    def display_name(self, name: str) -> str:
        return name

    def not_a_student(self, sheet: Sheet, person: Student) -> str:
        """Returns what the row is instead, if it is one that this platform makes up."""
        return ""

    def listed(self, sheet: Sheet, row: Row) -> Listed | None:
        return None

    # Its download.

    def claims(self, pieces: list[Piece], roster: People) -> Iterator[Claim]:
        return iter(())

    def by_number(self, person: Student, roster: People) -> list[Student] | None:
        """Returns who has the number that the download gives. None leaves it to the name."""
        return None

    def by_name(self, person: Student, roster: People) -> list[Student]:
        """Returns who has the name. A file's name cannot hold every sign, as in O'Brien."""
        return roster.having("name", person.name) or roster.having("bare name", person.name)

    def is_own_name(self, piece: str, student: Student, listed: Listed) -> bool:
        """Says whether the download's name for a piece is this student's, and so no group's."""
        return False

    def feedback_file(self, pieces: list[str], page: str, text: str) -> tuple[str, bytes] | None:
        """Returns a report's path in the feedback zip, and its content. Folders end in /."""
        return None

    # Its grade file.

    def identity(self, student: Student) -> dict[str, str]:
        """Returns the cells that name a student, for when there is no export to copy."""
        raise UserError(f"{self.title} imports no grade file.")

    def grade_rows(self, grades: GradeFile) -> list[Row]:
        raise UserError(f"{self.title} imports no grade file.")

    def file_format(self, export: Table) -> FileFormat:
        encoding = "utf-8-sig" if export.encoding == "utf-8-sig" else "utf-8"
        return FileFormat("csv", ";" if export.separator == ";" else ",", encoding)
