"""Decides whose each arrival in the record is, by [matches] or else by what its download said."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace

from ...lms.common.student import Student
from ...notices import Kind, Notice, to_marker, to_staff
from ...text import folded
from ..assignment import Assignment
from ..people.lms_exports import Directory
from ..record.facts import Arrival, Download, Role, Route
from .identifying import Identified, identify, platform_of
from .matches import Matches, how_to_match, names_of


@dataclass(frozen=True)
class Owned:
    """An arrival that is, or may be, one student's."""

    arrival: Arrival
    route: Route
    group: tuple[Student, ...]  # they and any partners
    is_by_staff: bool = False
    is_in_doubt: bool = False


class Ownership:
    """Everything that has arrived for one assignment, sorted by student."""

    def __init__(self, assignment: Assignment, directory: Directory) -> None:
        self.assignment, self.directory = assignment, directory
        self.record, name = assignment.course.record, assignment.label
        self.downloads = {download.number: download for download in self.record.downloads(name)}
        self.arrivals = self.record.arrivals(name)
        self.unowned: list[Arrival] = []
        self._by_key = {student.key: student for student in assignment.course.everyone}
        self._owned: dict[int, list[Owned]] = defaultdict(list)
        self._open: dict[str, tuple[Arrival, Identified]] = {}  # the last doubt under each label
        self._matches = Matches(assignment, self.arrivals)
        self._also_elsewhere = self._names_elsewhere()
        self._last_groups: dict[tuple[str, ...], tuple[tuple[Student, ...], set[int]]] = {}
        stored = self.record.owners(name)
        for arrival in self.arrivals:
            self._place(arrival, stored[arrival.number])

    def of(self, student: Student) -> list[Owned]:
        """Returns the student's arrivals, in the order in which they came."""
        return self._owned.get(student.key, [])

    def _place(self, arrival: Arrival, owners: dict[int, Role]) -> None:
        route = self.downloads[arrival.download].route
        matched = self._matches.naming(arrival)
        is_by_staff = matched is not None
        if matched is None:
            matched = self._matches.of_its_sender(arrival)
        if route != Route.SET_ASIDE:
            self._open.pop(arrival.label, None)
        if matched is None:
            owners = self._identified_again(arrival, route, owners)
        else:
            owners = {student.key: Role.OWNER for student in matched}
        if self._also_elsewhere.intersection(names_of(arrival)):
            arrival = replace(arrival, notices=(*arrival.notices, self._shared_match(arrival)))
        group = tuple(self._by_key[key] for key in sorted(owners))
        if group and arrival.platform and route != Route.SET_ASIDE:
            self._correct_group(arrival, group)
        counting = self._matches.without_ignored_files(arrival)
        for key, role in owners.items():
            if role != Role.PARTNER:
                self._owned[key].append(Owned(counting, route, group, is_by_staff))
        if not owners or counting.files != arrival.files:
            self.unowned.append(arrival)

    def _correct_group(self, arrival: Arrival, group: tuple[Student, ...]) -> None:
        """Takes a group's work from anyone whom the LMS, giving it again, no longer names."""
        same = arrival.platform, arrival.sender.code, arrival.files
        before, numbers = self._last_groups.get(same, ((), set()))
        if len(before) > 1 and set(before) & set(group):
            for student in set(before) - set(group):
                kept = [each for each in self.of(student) if each.arrival.number not in numbers]
                self._owned[student.key] = kept
        self._last_groups[same] = group, numbers | {arrival.number}

    def _identified_again(
        self, arrival: Arrival, route: Route, owners: dict[int, Role]
    ) -> dict[int, Role]:
        """Looks again for the owners of an arrival, unless they are known for good."""
        if Role.OWNER in owners.values():
            return owners
        found = identify(arrival, self.directory.everyone)
        if owners and found.is_by_name and found.strangers:
            return owners  # the name fitted them when it arrived, and has since been corrected
        if found.owners != owners:
            self.record.set_owners(arrival.number, found.owners)
        if route != Route.SET_ASIDE:
            self._open[arrival.label] = arrival, found
            for student in found.could_be:
                self._owned[student.key].append(Owned(arrival, route, (), is_in_doubt=True))
        return found.owners

    def notices(self, download: Download | None) -> Iterator[Notice]:
        """Yields what staff should know of who is who. `download` is the one just given."""
        for arrival, found in self._open.values():
            yield from self._doubts(arrival, found)
        names = {name for arrival in self.arrivals for name in names_of(arrival)}
        for name in sorted(self._matches.by_name.keys() - names - self._also_elsewhere):
            text = "It is under [matches] in course.toml, but in no download."
            yield to_staff(Kind.NO_SUCH_FILE, text, file=name)
        if download:
            yield from self._dropped_in(download)

    def _doubts(self, arrival: Arrival, found: Identified) -> Iterator[Notice]:
        advice = how_to_match(self.assignment, arrival.label)
        if found.could_be:
            could_be = " or ".join(map(str, found.could_be))
            yield to_staff(Kind.AMBIGUOUS, f"It could be {could_be}. {advice}", file=arrival.label)
        if found.strangers and not self._came_again_renamed(arrival):
            text = f"{' '.join(found.strangers)} {advice} To ignore it, write [] for the id."
            yield to_staff(Kind.UNMATCHED, text, file=arrival.label)
        if found.is_by_name and not platform_of(arrival).knows_only_names:
            text = "Their numbers are not on the roster. To match by number, pass --gradebook FILE."
            yield from (to_staff(Kind.MATCHED_BY_NAME, text, s.id) for s in found.students)

    def _came_again_renamed(self, unmatched: Arrival) -> bool:
        """Says whether a later download had the same files under a name that was new."""
        alike = [arrival for arrival in self.arrivals if arrival.files == unmatched.files]
        labels = {each.label for each in alike if each.download <= unmatched.download}
        return any(each.label not in labels for each in alike)

    def _dropped_in(self, download: Download) -> Iterator[Notice]:
        text = "They have left the roster, so it was kept but not graded."
        for student in (each for each in self._by_key.values() if each.is_dropped):
            for owned in self.of(student):
                if owned.arrival.download == download.number and not owned.is_in_doubt:
                    yield to_staff(Kind.DROPPED, text, file=owned.arrival.label)

    def _names_elsewhere(self) -> set[str]:
        """Returns the names under the term's own [matches] that other assignments received."""
        course = self.assignment.course
        own = self.assignment.config.matches
        shared = {
            folded(name) for name, ids in course.term[None].matches.items() if own[name] == ids
        }
        others = [name for name in course.names if shared and name != self.assignment.name]
        arrivals = (arrival for name in others for arrival in self.record.arrivals(name))
        return shared & {name for arrival in arrivals for name in names_of(arrival)}

    def _shared_match(self, arrival: Arrival) -> Notice:
        """Flags work that a match which was meant for another assignment may have misplaced."""
        table = self.assignment.table("matches")
        text = (
            f"[matches] gives them {arrival.label} in more than one assignment. Check that it is "
            f"theirs, and move that line to each one's table, such as {table}."
        )
        return to_marker(Kind.SETTINGS, text)
