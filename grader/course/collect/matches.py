"""What [matches] in course.toml says of an arrival: whose it is, and which files to ignore."""

from collections.abc import Iterable
from dataclasses import replace

from ...intake.archives import portable_path
from ...intake.downloads import Piece
from ...lms.common.student import Student
from ...text import folded
from ..assignment import Assignment
from ..record.facts import Arrival
from .identifying import identify, platform_of


def how_to_match(assignment: Assignment, label: str) -> str:
    return f'Under {assignment.table("matches")} in course.toml, add "{label}" = "ID".'


def names_of(arrival: Arrival) -> list[str]:
    return [_as_typed(name) for name in arrival.names]


def _as_typed(name: str) -> str:
    return folded(name.removesuffix("/"))


class Matches:
    def __init__(self, assignment: Assignment, arrivals: Iterable[Arrival] = ()) -> None:
        self.course, where = assignment.course, f"course.toml, {assignment.table('matches')}: "
        self.by_name = {
            folded(name): [self.course.everyone.named(id_, where) for id_ in ids]
            for name, ids in assignment.config.matches.items()
        }
        self._in_download: dict[tuple[int, str], list[Student]] = {}
        self._groups: dict[tuple[str, str], list[Student]] = {}
        for arrival in arrivals:
            if students := self.naming(arrival):
                self._in_download[arrival.download, arrival.sender.code] = students
                if arrival.platform and len(students) > 1:
                    self._groups[arrival.platform, arrival.sender.code] = students

    def naming(self, arrival: Arrival) -> list[Student] | None:
        """Returns whom a line gives the arrival to, or None if no line settles the whole of it."""
        found = [self.by_name[name] for name in names_of(arrival) if name in self.by_name]
        if found and not any(found) and len(found) == len(arrival.names):
            return []
        return next(filter(None, found), None)

    def of_its_sender(self, arrival: Arrival) -> list[Student] | None:
        """Returns whom a line gives another arrival from the same sender to.

        That holds within one download. A group also holds for its sender's later downloads.
        """
        if students := self._in_download.get((arrival.download, arrival.sender.code)):
            return students
        group = self._groups.get((arrival.platform, arrival.sender.code))
        if group and set(identify(arrival, self.course.everyone).students) <= set(group):
            return group
        return None

    def without_ignored_files(self, arrival: Arrival) -> Arrival:
        """Returns the arrival without those of its pieces that are matched to nobody."""
        ignored = [name for name in arrival.names if self.by_name.get(_as_typed(name)) == []]
        if not 0 < len(ignored) < len(arrival.names):
            return arrival
        claims = platform_of(arrival).claims([Piece(n) for n in ignored], self.course.everyone)
        gone = [portable_path(claim.file_name) for claim in claims]
        file_sets = self.course.record.file_sets
        kept = {
            path: content
            for path, content in file_sets.listing(arrival.files).items()
            if not any(f"{path}/".startswith(f"{name}/") for name in gone)
        }
        return replace(arrival, files=file_sets.keep_listing(kept))
