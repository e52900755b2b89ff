"""`export` to an LMS: a grade file, cut from the LMS's own export where there is one.

A student without a score gets no row, because an empty cell would erase a grade.
"""

from collections.abc import Iterator
from pathlib import Path

from ... import files, lms
from ...errors import UserError
from ...lms.common import columns, tables
from ...lms.common.columns import Sheet
from ...lms.common.grade_file import GradeFile
from ...lms.common.platform import Platform
from ...lms.common.student import Student
from ...lms.common.tables import Row
from ...notices import Kind, Notice, to_staff
from ...text import counted
from ..assignment import Assignment
from ..people import lms_exports
from ..people.roster import Roster
from ..people.roster_file import not_a_student, student_in
from ..record.facts import Grade
from .addressing import Addresses
from .published import left_out, published_grades, reminders


def export(
    assignment: Assignment, name: str, given: Path | None, title: str | None
) -> list[Notice]:
    """Writes the grade file for the platform of that name. `given` is its own gradebook export."""
    platform, config = lms.platforms()[name], assignment.config
    kept = lms_exports.path_of(assignment, name)
    source = given or (kept if kept.exists() else None)
    grades = published_grades(assignment)
    file = GradeFile(_sheet(assignment, platform, source), title or config.column or config.title)
    _fill_in(file, assignment, grades)
    form = platform.file_format(file.sheet.table)
    text = tables.as_csv(platform.grade_rows(file), form.separator, form.quote_all)
    path = assignment.place("export") / f"{name}.{form.extension}"
    files.write(path, text.encode(form.encoding, "replace"))
    return [
        *reminders(assignment, grades),
        *file.notices,
        *Addresses(assignment, platform).overwritten_scores(grades),
        *_cautions(platform, grades, given, source),
        to_staff(Kind.DONE, f"Wrote {path}, for {counted(len(file.scored), 'student')}."),
    ]


def _cautions(
    platform: Platform, grades: list[Grade], given: Path | None, source: Path | None
) -> Iterator[Notice]:
    if platform.stale_export_warning and not given:
        yield to_staff(Kind.NOTE, platform.stale_export_warning)
    if platform.late_policy_warning and any(grade.is_penalised for grade in grades):
        yield to_staff(Kind.LATE_POLICY, platform.late_policy_warning)
    if not source:
        text = "The file uses your roster's ids. If the LMS has others, pass --gradebook FILE."
        yield to_staff(Kind.NOTE, text)


def _sheet(assignment: Assignment, platform: Platform, source: Path | None) -> Sheet:
    """Returns the LMS's list of students, or one like it that is made from the roster."""
    course = assignment.course
    if not source:
        return _from_roster(course.roster, platform)
    sheet = lms.read_sheet(source)
    if sheet.lms != platform.name:
        raise UserError(
            f"{source} is not a gradebook export from {platform.title}. Download that one."
        )
    if not sheet.is_only_a_roster:
        return sheet
    everyone, _ = course.everyone.completed_by(student_in(sheet, row) for _, row in sheet.body)
    return _from_roster(Roster(each for each in everyone if not each.is_dropped), platform)


def _from_roster(students: Roster, platform: Platform) -> Sheet:
    people = [platform.identity(student) for student in students]
    header, body = list(people[0]), list(enumerate(list(each.values()) for each in people))
    return lms.recognised(Sheet(tables.Table([]), header, body, columns.meanings(header)))


def _fill_in(file: GradeFile, assignment: Assignment, grades: list[Grade]) -> None:
    """Gives each row of the LMS's export its own student's score."""
    scores = _scores(file, assignment, grades)
    has_scores = bool(scores)
    # Those who have left are looked for too, so that their rows are not taken for anyone else's.
    for row, student in _rows_with_students(file.sheet, assignment.course.everyone):
        if student and student.key in scores:
            file.scored.append((row, *scores.pop(student.key)))
    if has_scores and not file.scored:
        raise UserError(
            "The LMS's export lists none of the students who have a score, so nothing was written. "
            "Download this course's gradebook, and pass it as --gradebook FILE."
        )
    unlisted = [grade.student.id for grade in grades if grade.student.key in scores]
    advice = " Download it again and pass --gradebook FILE."
    file.notices += left_out("the LMS's export does not list them", unlisted, advice)
    file.notices += _without_scores(assignment, grades)


def _rows_with_students(sheet: Sheet, everyone: Roster) -> Iterator[tuple[Row, Student | None]]:
    for _, row in sheet.body:
        row += [""] * (len(sheet.header) - len(row))
    rows = [row for _, row in sheet.body if not not_a_student(sheet, row)]
    return zip(rows, everyone.paired_with([student_in(sheet, row) for row in rows]), strict=True)


def _scores(
    file: GradeFile, assignment: Assignment, grades: list[Grade]
) -> dict[int, tuple[float, float]]:
    """Returns (score, maximum) by key."""
    scored = [(grade, grade.score) for grade in grades if grade.score is not None]
    file.most = max((grade.max_score for grade, _ in scored), default=0)
    scores, short = {}, []
    for grade, score in scored:
        # Someone with no worksheet must not be scaled up to full marks for their code alone.
        is_short = grade.max_score < file.most and assignment.lacks_worksheet(grade.student)
        scores[grade.student.key] = score, file.most if is_short else grade.max_score
        if is_short:
            short.append(grade.student.id)
    if short:
        file.tell(
            Kind.NOT_RELEASED,
            f"Look before you import: {', '.join(short)} had no worksheet, and get no points "
            "for one. Run `factorkit release` and grade again, or use an override.",
        )
    return scores


def _without_scores(assignment: Assignment, grades: list[Grade]) -> list[Notice]:
    course = assignment.course
    gone = course.record.grades(assignment.label, (s for s in course.everyone if s.is_dropped))
    excused = [grade.student.id for grade in grades if grade.status == "excused"]
    settled = {*excused, *(grade.student.id for grade in grades if grade.score is not None)}
    return [
        *left_out("they have left the roster", [grade.student.id for grade in gone.values()]),
        *left_out("they are excused", excused),
        *left_out("they have no score", [s.id for s in course.roster if s.id not in settled]),
    ]
