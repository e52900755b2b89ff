"""What each system's download says about whose work a file is, and when it came."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from datetime import datetime, timedelta, timezone
from typing import Any

import yaml

from ...course.roster import Student
from ...errors import UserError
from ...intake.downloads import Piece
from ...text import decode

CANVAS = re.compile(r"(.*?)(_late)?_(\d+)_(?:\d+_(.+)|(?:text|link)\.html)", re.IGNORECASE)
MOODLE = re.compile(r"(.*?)(?:_(\d+))?_assignsubmission_(?:file|onlinetext|\w+?)(?:_(.*))?")
BLACKBOARD = re.compile(r"(.+)_attempt_(\d{4}(?:-\d\d){5})(?:_(.+)|\.txt)")
BRIGHTSPACE = re.compile(
    r"(\d+-\d+) - (.+?) - ([^-]*?\d{4}(?:-\d\d-\d\d)?[^-]*? "
    r"\d{1,2}[:_ ]?\d\d(?:\s?[AP]M)?)(?: - (.+))?",
    re.IGNORECASE,
)
MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]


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


def canvas(pieces: list[Piece]) -> Iterator[Claim]:
    for piece in pieces:
        if not piece.is_folder and (match := CANVAS.fullmatch(piece.name)):
            name, late, user, file_name = match.groups()
            person = Student("", name, canvas=user)
            yield Claim(piece, user, file_name or "entry.html", [person], flagged_late=bool(late))


def moodle(pieces: list[Piece]) -> Iterator[Claim]:
    for piece in pieces:
        if match := MOODLE.fullmatch(piece.name):
            name, number, file_name = match.groups("")
            yield Claim(piece, f"{name}_{number}", file_name, [Student("", name, moodle=number)])


def blackboard(pieces: list[Piece]) -> Iterator[Claim]:
    matches = [(piece, match) for piece in pieces if (match := BLACKBOARD.fullmatch(piece.name))]
    receipts = {
        (match[1], match[2]): decode(piece.read(2**18)) for piece, match in matches if not match[3]
    }
    for piece, match in matches:
        receipt = receipts.get((match[1], match[2]), "")
        # Only the first line and the last section: the student writes what lies between.
        login = re.match(r"[^\n]*\(([^()\n]+)\)[ \t]*\n", receipt)
        files = receipt.rpartition("\nFiles:")[2]
        listed = re.findall(r"Original filename: *(.+)\n\s*Filename: *(.+)", files)
        originals = {stored.strip(): original.strip() for original, stored in listed}
        parts = match[1].split("_")
        logins = [login[1]] if login else ["_".join(parts[i:]) for i in range(1, len(parts))]
        file_name = str(originals.get(piece.name, match[3] or "receipt.log"))
        time = _time(*map(int, match[2].split("-")))
        yield Claim(piece, match[1], re.split(r"[/\\]", file_name)[-1], [], logins, match[2], time)


def brightspace(pieces: list[Piece]) -> Iterator[Claim]:
    for piece in pieces:
        if match := BRIGHTSPACE.fullmatch(piece.name):
            numbers, name, when, file_name = match.groups("")
            yield Claim(piece, numbers, file_name, [Student("", name)], [], when, prose_time(when))


def gradescope(pieces: list[Piece]) -> Iterator[Claim]:
    listing = next((piece for piece in pieces if piece.name == "submission_metadata.yml"), None)
    if not listing:
        return
    try:  # everything as text, so that an id keeps its zeros
        loader = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
        records = dict(yaml.load(decode(listing.read(2**29)), loader))
    except (yaml.YAMLError, TypeError, ValueError) as error:
        raise UserError(
            "submission_metadata.yml is damaged. Export the submissions again."
        ) from error
    for piece in pieces:
        if isinstance(record := records.get(piece.name), dict):
            people = [
                Student("", *(str(each.get(f":{key}") or "") for key in ("name", "email", "sid")))
                for each in record.get(":submitters") or []
            ]
            time = exact_time(record.get(":created_at"))
            yield Claim(piece, piece.name, "", people, time=time)


LAYOUTS: dict[str, Callable[[list[Piece]], Iterator[Claim]]] = {
    "Gradescope": gradescope,
    "Moodle": moodle,
    "Blackboard": blackboard,
    "Brightspace": brightspace,
    "Canvas": canvas,  # last, because its pattern is the loosest
}


def _time(*parts: Any) -> datetime | None:
    try:
        return datetime(*parts)
    except ValueError:
        return None


def exact_time(text: object) -> datetime | None:
    """ISO 8601, or Ruby's looser spelling of it."""
    pattern = r"(\d{4})-(\d\d)-(\d\d)[T ](\d\d):(\d\d):(\d\d)[.\d]* ?(?:Z|([+-])([01]\d):?(\d\d))?"
    if not (match := re.fullmatch(pattern, str(text).strip())):
        return None
    offset = timedelta(hours=int(match[8] or 0), minutes=int(match[9] or 0))
    zone = timezone(-offset if match[7] == "-" else offset)
    return _time(*map(int, match.groups()[:6]), 0, zone)


def prose_time(text: str) -> datetime | None:
    """ "Mar 4, 2026 907 PM" or "Wednesday, 4 March 2026, 21:07". English months only."""
    clock = re.search(r"\s(\d{1,2})[:_ ]?(\d\d)\s?([ap]m)?$", text.lower().strip())
    day_text = text.lower().strip()[: clock.start()] if clock else ""
    month = re.search(rf"\b({'|'.join(MONTHS)})", day_text)
    day, year = re.search(r"\b\d{1,2}\b", day_text), re.search(r"\b\d{4}\b", day_text)
    if not (clock and day and year):
        return None
    hour = int(clock[1]) % 12 + 12 * (clock[3] == "pm") if clock[3] else int(clock[1])
    if re.fullmatch(r"\d{4}-\d\d-\d\d", day_text):
        return _time(*map(int, day_text.split("-")), hour, int(clock[2]))
    return month and _time(
        int(year[0]), MONTHS.index(month[1]) + 1, int(day[0]), hour, int(clock[2])
    )
