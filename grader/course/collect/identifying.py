"""Finds the students whom a download names. What is in doubt is reported, never guessed."""

from dataclasses import dataclass, field

from ... import lms
from ...intake.downloads import Piece
from ...lms.common.platform import Platform
from ...lms.common.student import Student
from ..people.roster import Roster
from ..record.facts import Arrival, Role


@dataclass
class Identified:
    students: list[Student] = field(default_factory=list)
    could_be: list[Student] = field(default_factory=list)  # where one name fits several
    strangers: list[str] = field(default_factory=list)  # a sentence on each who was not found
    is_by_name: bool = False
    may_change: bool = False  # a later export or roster could tell more

    @property
    def owners(self) -> dict[int, Role]:
        is_open = self.may_change or self.is_by_name or self.could_be or self.strangers
        return {student.key: Role.FOR_NOW if is_open else Role.OWNER for student in self.students}

    def add(self, found: list[Student], if_nobody: str) -> None:
        if len(found) > 1:
            self.could_be += found
        elif not found:
            self.strangers.append(if_nobody)
        elif found[0] not in self.students:
            self.students.append(found[0])


def platform_of(arrival: Arrival) -> Platform:
    return lms.platforms().get(arrival.platform) or Platform()


def identify(arrival: Arrival, everyone: Roster) -> Identified:
    """Returns whose the arrival is, by what its download said and by today's roster."""
    platform, sender, identified = platform_of(arrival), arrival.sender, Identified()
    people = list(sender.people)
    # How a platform's file name is read can depend on the roster, so it is read again.
    if people and (claim := next(platform.claims([Piece(arrival.label)], everyone), None)):
        people, identified.may_change = claim.people, claim.is_listed_group
    for person in people:
        found = _by_identifier(person, platform, everyone)
        if found is None:
            found, identified.is_by_name = platform.by_name(person, everyone), True
        identified.add(found, sender.why_unknown or f"{person.name} is not on the roster.")
    if not people:
        found = next(filter(None, map(everyone.known_as, sender.logins)), [])
        identified.add(found, sender.why_unknown or "It names no one on the roster.")
    return identified


def _by_identifier(person: Student, platform: Platform, everyone: Roster) -> list[Student] | None:
    """Returns None if there is only the person's name to go by."""
    if person.id:
        return everyone.having("id", person.id)
    if person.email or person.sid:
        by_email, by_sid = everyone.known_as(person.email), everyone.known_as(person.sid)
        by_both = [student for student in by_email if student in by_sid]
        return by_both or list(dict.fromkeys(by_email + by_sid))
    return platform.by_number(person, everyone)
