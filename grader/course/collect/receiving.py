"""Puts a download in the record: every attempt in it, whoever's it is and however damaged."""

import contextlib
import errno
from dataclasses import replace
from pathlib import Path

from ...errors import UserError
from ...intake import downloads
from ...intake.archives import MAX_SPARE_BYTES, MB, Gatherer, Refused, readable_name
from ...intake.submission import refused
from ...lms.common.platform import Claim
from ...notices import Kind, Notice, internal_error, to_marker
from ...text import folded
from ..assignment import Assignment
from ..people.lms_exports import Directory
from ..record import receipts
from ..record.facts import Arrival, Download, Role, Route, Sender
from ..record.receipts import RECEIPTS, Receipt
from ..record.views import Views
from .identifying import identify
from .layout import Layout, recognise, stem
from .matches import Matches, how_to_match

MOST_READ = 2**28  # bytes of a list of receipts, or of a zip that may be one of our own
Owners = dict[int, Role]


class Receiver:
    def __init__(self, assignment: Assignment, directory: Directory) -> None:
        self.assignment, self.directory = assignment, directory
        self.record = assignment.course.record
        self.views = Views(self.record, assignment.course.path, assignment.within("grades"))

    def receive(self, source: Path, route: Route) -> Download | None:
        """Records the download. Returns None if it is only the course's own submissions folder."""
        if self._takes_over(source):
            return None
        matched = {folded(name) for name in self.assignment.config.matches}
        with downloads.opened(source) as folder:
            layout = recognise(folder, self.directory.everyone, matched)
            attempts = list(layout.attempts())
            new = [each for each in attempts if not self._is_our_own(each[1][0])]
            known = _receipts_in(layout)
            arrivals = [self._arrival(platform, claims, known) for platform, claims in new]
        if len(new) == len(attempts):
            self._require_a_student(source, arrivals)
        if not arrivals:
            return None
        if repeated := self._repeated_download([arrival for arrival, _ in arrivals], route):
            return repeated
        name = self.assignment.label
        download = self.record.add_download(name, readable_name(source.name), route, layout.title)
        for arrival, owners in arrivals:
            self.record.add_arrival(name, download, arrival, owners)
        return download._replace(is_partial=len(new) < len(attempts))

    def _takes_over(self, source: Path) -> bool:
        """Moves a whole record to this assignment, if given the folder from its former name."""
        course, label = self.assignment.course, self.assignment.label
        for former in course.former_assignments():
            folder = course.path / "grades" / former / "submissions"
            if source.resolve() == folder.resolve() and not self.record.downloads(label):
                self.record.rename_assignment(former, label)
                return True
        return False

    def _is_our_own(self, claim: Claim) -> bool:
        """Says whether the piece is a student's zip in grades/submissions, as it was written."""
        piece = claim.piece
        view = f"submissions/{piece.name}"
        if piece.is_folder or not self.views.has_written(view):
            return False
        return self.views.wrote(view, piece.read(MOST_READ))

    def _arrival(
        self, platform: str, claims: list[Claim], known: dict[str, Receipt]
    ) -> tuple[Arrival, Owners]:
        first, everyone = claims[0], self.directory.everyone
        digest, refusal, notices = self._keep_files(claims)
        id_ = stem(first.piece.name)
        if id_ in known and (owners := known[id_].owners(id_, everyone)):
            return replace(known[id_].arrival(id_, digest), refusal=refusal), owners
        arrival = Arrival(
            first.piece.name,
            digest,
            Sender(first.owner, tuple(first.people), tuple(first.logins), first.why_unknown),
            platform,
            tuple(f"{c.piece.name}/" if c.piece.is_folder else c.piece.name for c in claims),
            refusal,
            first.time,
            flagged_late=any(claim.flagged_late for claim in claims),
            serial=max((claim.serial for claim in claims if claim.serial), default=None),
            notices=tuple(notices),
        )
        identified = identify(arrival, everyone)
        times = (self.directory.listed(student).time for student in identified.students)
        return replace(
            arrival, listed_time=max(filter(None, times), default=None)
        ), identified.owners

    def _keep_files(self, claims: list[Claim]) -> tuple[str, str, list[Notice]]:
        """Returns the digest of the attempt's files, why they cannot be read, and any notices."""
        gatherer, refusal, notices = Gatherer(keep_large=True), "", []
        try:
            _gather(gatherer, claims)
        except Refused as reason:
            refusal = refused(reason).refusal
        except Exception as error:  # whatever one student's files do, the class goes on
            if getattr(error, "errno", None) in (errno.ENOSPC, errno.EDQUOT):
                raise
            refusal = refused(f"it could not be read ({type(error).__name__})").refusal
            notices.append(internal_error("reading the files", error))
        if refusal:
            gatherer = _unopened(claims)
        if gatherer.lost:
            text = (
                f"{', '.join(gatherer.lost[:3])} is damaged, or is beyond the "
                f"{MAX_SPARE_BYTES // MB} MB that are kept. Look for it in the download."
            )
            notices.append(to_marker(Kind.NOT_KEPT, text))
        return self.record.file_sets.keep(gatherer), refusal, notices

    def _require_a_student(self, source: Path, arrivals: list[tuple[Arrival, Owners]]) -> None:
        """Stops at a download that is surely the wrong one."""
        why, matches = "It is empty.", Matches(self.assignment)
        for arrival, owners in reversed(arrivals):
            if owners or matches.naming(arrival):
                return
            identified = identify(arrival, self.directory.everyone)
            if identified.could_be:
                return
            advice = how_to_match(self.assignment, arrival.label)
            why = f"{arrival.label}: {identified.strangers[0]} {advice}"
        raise UserError(f"Nothing in {source} matches a student, so no grade was touched. {why}")

    def _repeated_download(self, arrivals: list[Arrival], route: Route) -> Download | None:
        """Returns the last download that came by this route, if it had just the same."""
        name = self.assignment.label
        alike = [download for download in self.record.downloads(name) if download.route == route]
        if not alike:
            return None
        before = [each for each in self.record.arrivals(name) if each.download == alike[-1].number]
        return alike[-1] if before == arrivals else None


def _receipts_in(layout: Layout) -> dict[str, Receipt]:
    for piece in layout.folder.children():
        if piece.name == RECEIPTS:
            return receipts.read(piece.read(MOST_READ))
    return {}


def _gather(gatherer: Gatherer, claims: list[Claim]) -> None:
    for claim in claims:
        claim.piece.gather(gatherer, claim.file_name)


def _unopened(claims: list[Claim]) -> Gatherer:
    """Gathers all that can be had of refused work, so that staff can look at it."""
    gatherer = Gatherer(open_archives=False, keep_large=True)
    for claim in claims:
        for piece, name in claim.piece.each_file(claim.file_name):
            with contextlib.suppress(Refused, OSError):  # the refusal says what is wrong with it
                piece.gather(gatherer, name)
    return gatherer
