"""Gives each row of roster.csv its student's key, which stays the same through any edit."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from ...errors import UserError
from ...lms.common.student import Student, name_key
from ...notices import Kind, Notice, to_staff
from ...text import folded
from .roster import Roster, names_differ


class Enrolment(NamedTuple):
    everyone: list[Student]  # the roster in its order, and then those who have left it
    merged: dict[int, int]  # keys that [renamed] has retired, each with the key that remains


def enrol(
    rows: Sequence[Student], known: Sequence[Student], renamed: Mapping[str, str]
) -> Enrolment:
    """Matches today's rows to the students in the record. Any other row gets a new key."""
    recognised = _recognise(rows, known)
    next_key = max((student.key for student in known), default=0) + 1
    taken = {folded(id_) for student in known for id_ in student.worksheet_ids}
    everyone = []
    for row in rows:
        before = recognised.get(row.id)
        if before is None:
            before, next_key = replace(row, key=next_key), next_key + 1
        everyone.append(updated(before, row, is_id_taken=folded(row.id) in taken))
    present = {student.key for student in everyone}
    everyone += [_dropped(each, known) for each in known if each.key not in present]
    enrolment = Enrolment(everyone, {})
    for old_id, new_id in renamed.items():
        _merge(enrolment, old_id, new_id)
    return enrolment


def _dropped(student: Student, known: Sequence[Student]) -> Student:
    if student.is_dropped:
        return student
    return replace(student, is_dropped=True, last_classmate=max(each.key for each in known))


def updated(before: Student, row: Student, is_id_taken: bool = False) -> Student:
    """Returns the student with the row's details, and with any change of id recorded."""
    former_ids = tuple(id_ for id_ in (*before.former_ids, before.id) if id_ != row.id)
    worksheet_ids = before.worksheet_ids
    if not is_id_taken:
        worksheet_ids += (row.id,)
    # A worksheet is stored under an id, and whoever held the id first keeps that worksheet.
    worksheet_ids = worksheet_ids or (f"{row.id}~{before.key}",)
    return replace(row, key=before.key, former_ids=former_ids, worksheet_ids=worksheet_ids)


def _recognise(rows: Sequence[Student], known: Sequence[Student]) -> dict[str, Student]:
    """Returns the known student for each row that has one, by the row's id."""
    holders = {folded(each.id): each for each in sorted(known, key=lambda s: not s.is_dropped)}
    by_id = [(row, holders[folded(row.id)]) for row in rows if folded(row.id) in holders]
    found = {row.id: holder for row, holder in by_id if not _is_someone_else(holder, row)}
    found |= _with_corrected_ids(rows, known, found)
    for row, holder in by_id:
        # The name and the email can change together, as after a marriage.
        if row.id not in found and not holder.is_dropped and holder not in found.values():
            found[row.id] = holder
    return found


def _with_corrected_ids(
    rows: Sequence[Student], known: Sequence[Student], found: dict[str, Student]
) -> dict[str, Student]:
    """Pairs the rows and the students that are left over, wherever only one pairing is possible."""
    keys = {student.key for student in found.values()}
    left = [student for student in known if student.key not in keys]
    pairs = _alike([row for row in rows if row.id not in found], left)
    row_counts = Counter(row.id for row, _ in pairs)
    key_counts = Counter(student.key for _, student in pairs)
    return {row.id: each for row, each in pairs if row_counts[row.id] == key_counts[each.key] == 1}


def _alike(rows: list[Student], known: list[Student]) -> list[tuple[Student, Student]]:
    return [(row, each) for each in known for row in rows if is_same_person(each, row)]


def is_same_person(before: Student, row: Student) -> bool:
    """Says whether the two are one person, going by anything but their ids."""
    comparison = _compare_identifiers(before, row)
    if comparison.get("sid") or comparison.get("login"):
        return True
    # People can share a mailbox, and an LMS's numbers can belong to one assignment.
    if bool(before.name) != bool(row.name) and list(comparison) == ["email"]:
        return False
    is_otherwise_alike = comparison.get("sid", True) and not names_differ(before, row)
    return bool(is_otherwise_alike and any(comparison.values()))


def _is_someone_else(holder: Student, row: Student) -> bool:
    """Says whether a row with the holder's id has another name and no other detail of theirs."""
    comparison = _compare_identifiers(holder, row)
    return bool(comparison) and not any(comparison.values()) and names_differ(holder, row)


def _compare_identifiers(one: Student, other: Student) -> dict[str, bool]:
    """Returns, for each kind of identifier that both have, whether it is the same."""
    first, second = (
        {"sid": each.sid, "login": each.login, "email": each.email, **each.numbers}
        for each in (one, other)
    )
    shared = [kind for kind in first if first[kind] and second.get(kind)]
    return {kind: folded(first[kind]) == folded(second[kind]) for kind in shared}


def _merge(enrolment: Enrolment, old_id: str, new_id: str) -> None:
    """Applies one line of [renamed]. A line that an earlier run applied changes nothing."""
    everyone, where = enrolment.everyone, "course.toml, [renamed]: "
    current = Roster(everyone).named(new_id, where)
    if folded(old_id) in map(folded, current.former_ids):
        return
    gone = Roster(each for each in everyone if each.is_dropped and each is not current)
    before = gone.with_id(old_id)
    if before is None and folded(old_id) != folded(current.id):
        raise UserError(
            f"{where}{old_id} is not the id of someone who has left roster.csv. "
            'Write "OLD ID" = "NEW ID", and correct the id in roster.csv too.'
        )
    if before is None:
        return
    merged = replace(
        current,
        key=before.key,
        former_ids=(*before.former_ids, before.id, *current.former_ids),
        worksheet_ids=before.worksheet_ids + current.worksheet_ids,
    )
    everyone.remove(before)
    everyone[everyone.index(current)] = merged
    enrolment.merged[current.key] = before.key


def possible_renames(everyone: Roster) -> Iterator[Notice]:
    """Tells staff of each student who is like someone who left, but was not taken for them."""
    for gone in (student for student in everyone if student.is_dropped):
        alike = everyone.having("email", gone.email) + everyone.having("id", gone.id)
        if " " in name_key(gone.name):
            alike = alike + everyone.having("name", gone.name)
        for student in dict.fromkeys(alike):
            if student.key > max(gone.key, gone.last_classmate) and not student.is_dropped:
                text = (
                    f"They have the id, name or email of {gone}, who has left, and are treated as "
                    "another person. If they are the same, add "
                    f'"{gone.id}" = "{student.id}" under [renamed] in course.toml.'
                )
                yield to_staff(Kind.ROSTER, text, student.id)
