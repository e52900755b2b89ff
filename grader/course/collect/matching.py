"""Decides whose work each part of a download is. What is in doubt is listed, never guessed."""

import os
import re
from collections import defaultdict
from collections.abc import Sequence

from ... import lms
from ...intake.archives import ARCHIVE
from ...intake.downloads import Piece
from ...lms.common.platform import Claim, Platform
from ...lms.common.student import Student
from ...text import folded
from ..folder import Course
from ..people.roster import Roster
from ..record.held import LISTING
from .hand_ins import HOW_TO_MATCH, HandIn, Issue, newest_with_work

NOT_WORK = {"index.html", "thumbs.db", "desktop.ini", "readme.md", LISTING}


class Matching:
    def __init__(self, download: Piece, roster: Roster, course: Course) -> None:
        self.roster, self.course = roster, course
        self.by_hand = {
            folded(label): [
                student for id_ in ids if (student := course.whom(id_, "course.toml, [matches]: "))
            ]
            for label, ids in course.config.matches.items()
        }
        self.issues: list[Issue] = []
        self.hand_ins: dict[str, HandIn] = {}
        self.ambiguous: set[str] = set()
        self._by_name: list[str] = []
        platform, claims = self._recognise(download)
        self.layout = platform.title if platform else "a folder for each student"
        self.platform = platform or Platform()
        owners = defaultdict(list)
        for claim in claims:
            owners[claim.owner].append(claim)
        found = defaultdict(list)
        for owned in owners.values():
            group = self._whose(owned)
            for student in group:
                found[student].append(HandIn(owned, group))
        for student, candidates in found.items():
            self._choose(student, candidates)
        for label in self.by_hand.keys() - {folded(claim.piece.name) for claim in claims}:
            advice = "It is under [matches] in course.toml, but not in this download."
            self.issues.append(Issue("no such file", label, advice))
        if self._by_name and not self.platform.knows_only_names:
            advice = (
                "Their numbers are not on the roster. To match by number, pass --gradebook FILE."
            )
            self.issues.append(Issue("matched by name", ", ".join(self._by_name), advice))

    def _recognise(self, folder: Piece) -> tuple[Platform | None, list[Claim]]:
        pieces, self.folder = folder.children(), folder
        not_work = NOT_WORK | {each.listing for each in lms.platforms().values()}
        work = [piece for piece in pieces if piece.name.lower() not in not_work]
        found = {each: list(each.claims(pieces, self.roster)) for each in lms.platforms().values()}
        platform = max(found, key=lambda each: len(found[each]))
        claims = found[platform]
        plain = [piece for piece in work if self._by_label(piece.name)]
        if len(work) == 1 and work[0].is_folder and not (claims or plain):
            inner = self._recognise(work[0])  # perhaps only a wrapper
            if inner[0] or any(self._by_label(claim.owner) for claim in inner[1]):
                return inner
            self.folder = folder
        claims = [claim for claim in claims if not self.roster.known_as(_stem(claim.piece.name))]
        taken = {id(claim.piece) for claim in claims}
        others = [piece for piece in work if id(piece) not in taken]
        # Repositories are named classroom-assignment-login.
        shared = os.path.commonprefix([piece.name for piece in others]).rpartition("-")[0] + "-"
        for piece in others:
            logins = [_stem(piece.name), _stem(piece.name).removeprefix(shared) * (len(others) > 1)]
            claims.append(
                Claim(piece, piece.name, "" if piece.is_folder else piece.name, [], logins)
            )
        return platform if taken else None, claims

    def _by_label(self, label: str) -> bool:
        return folded(label) in self.by_hand or bool(self.roster.known_as(_stem(label)))

    def _whose(self, claims: list[Claim]) -> list[Student]:
        for claim in claims:
            if folded(claim.piece.name) in self.by_hand:
                chosen = self.by_hand[folded(claim.piece.name)]
                return [self.roster.named(student.id) for student in chosen]
        claim, group = claims[0], []
        by_login = next(filter(None, map(self.roster.known_as, claim.logins)), [])
        people: Sequence[Student | None] = claim.people
        for person in people or [None]:
            found = self._identified(person) if person else by_login
            advice = HOW_TO_MATCH.format(claim.piece.name)
            if len(found) == 1:
                group += found
            elif found:
                self.ambiguous |= {student.id for student in found}
                could_be = " or ".join(map(str, found))
                self.issues.append(
                    Issue("ambiguous", claim.piece.name, f"It could be {could_be}. {advice}")
                )
            else:
                self.issues.append(self._stranger(claim, person, advice))
        return list(dict.fromkeys(group))

    def _stranger(self, claim: Claim, person: Student | None, advice: str) -> Issue:
        former = self.course.former
        labels = [*claim.logins, *((person.email, person.sid) if person else ())]
        if any(map(former.known_as, labels)) or (person and former.having("name", person.name)):
            return Issue(
                "dropped", claim.piece.name, "They have left the roster, so it was not graded."
            )
        who = f"{person.name} is not on the roster." if person else "It names no one on the roster."
        return Issue("unmatched", claim.piece.name, f"{claim.why_unknown or who} {advice}")

    def _identified(self, person: Student) -> list[Student]:
        if person.id:
            return self.roster.having("id", person.id)
        if person.email or person.sid:
            by_email, by_sid = self.roster.known_as(person.email), self.roster.known_as(person.sid)
            return [s for s in by_email if s in by_sid] or list(dict.fromkeys(by_email + by_sid))
        if (numbered := self.platform.by_number(person, self.roster)) is not None:
            return numbered
        named = self.platform.by_name(person, self.roster)
        self._by_name += [named[0].id] if len(named) == 1 else []
        return named

    def _choose(self, student: Student, candidates: list[HandIn]) -> None:
        attempts = [attempt for candidate in candidates for attempt in candidate.attempts()]
        by_hand = [
            a for a in attempts if any(folded(c.piece.name) in self.by_hand for c in a.claims)
        ]
        left = by_hand or attempts
        # Two owners with one name are two people, not two attempts.
        one_person = (
            len({a.claims[0].owner for a in left}) == 1 or self.platform.owners_are_attempts
        )
        if left[1:] and not (one_person and all(attempt.time for attempt in left)):
            names = " and ".join(attempt.label for attempt in left)
            advice = f"Rival work: {names}. Choose one. {HOW_TO_MATCH.format(left[0].label)}"
            self.issues.append(Issue("ambiguous", str(student), advice))
            self.ambiguous.add(student.id)
            return
        chosen, doubt = newest_with_work(left, self.course) if left[1:] else (left[0], "")
        if doubt and self.course.config.attempt == "last":
            self.issues.append(Issue("incomplete attempt", str(student), doubt))
        chosen.others, chosen.is_by_hand = (
            [each for each in left if each is not chosen],
            bool(by_hand),
        )
        if attempts[1:]:
            which = "newest with work in it" if left[1:] else "one chosen by staff"
            chosen.notes.append(f"Of {len(attempts)} attempts, the {which} was graded.")
        self.hand_ins[student.id] = chosen


def _stem(name: str) -> str:
    return re.sub(ARCHIVE, "", name)
