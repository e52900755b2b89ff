"""`export` to an LMS: a grade file, cut from the LMS's own export where there is one.

A student without a score gets no row, because an empty cell would erase a grade.
"""

from pathlib import Path

from ... import files, lms
from ...errors import UserError
from ...lms.common import columns, tables
from ...lms.common.columns import Sheet
from ...lms.common.grade_file import GradeFile
from ...lms.common.platform import Platform
from ...text import counted
from ..folder import SETTINGS, Course
from ..grading.manual_marks import MARKS
from ..people import roster
from ..publish import gradebook


def needing_attention(course: Course) -> list[str]:
    rows = gradebook.read_cells(course.place("grades") / "gradebook.csv")
    return [
        f"Needs attention: {row['id']}, with {row['score']}. {row['attention']}"
        for row in rows
        if row.get("score") and row.get("attention")
    ]


def changed_since_grading(course: Course) -> list[str]:
    grades = course.place("grades")
    graded = max(
        path.stat().st_mtime for path in (grades / "gradebook.csv", *grades.glob("index.html"))
    )
    edited = (path for path in (course.path / SETTINGS, course.path / MARKS) if path.exists())
    advice = "has changed since grading. Run grade-class to apply it."
    return [f"{path.name} {advice}" for path in edited if path.stat().st_mtime > graded]


def export(course: Course, name: str, source: Path | None, title: str | None) -> list[str]:
    platform, stored = lms.platforms()[name], course.lms_export(name)
    is_fresh, source = bool(source), source or (stored if stored.exists() else None)
    sheet = lms.read_sheet(source) if source else _from_roster(course.roster, platform)
    if source and sheet.lms == name and sheet.is_only_a_roster:
        people = (roster.student_in(sheet, row) for _, row in sheet.body)
        sheet = _from_roster(course.roster.completed_by(people)[0], platform)
    if sheet.lms != name:
        raise UserError(
            f"{source} is not a gradebook export from {platform.title}. Download that one."
        )
    grades = _with_scores(
        course, GradeFile(sheet, title or course.config.column or course.config.title)
    )
    form = platform.file_format(sheet.table)
    text = tables.as_csv(platform.grade_rows(grades), form.separator, form.quote_all)
    path, notes = course.place("export") / f"{name}.{form.extension}", grades.notes
    files.write(path, text.encode(form.encoding, "replace"))
    if platform.stale_export_warning and not is_fresh:
        notes.append(platform.stale_export_warning)
    rows = gradebook.read_rows(course.place("grades") / "gradebook.csv").values()
    if platform.late_policy_warning and any(" late (" in row.adjustments for row in rows):
        notes.append(platform.late_policy_warning)
    if not source:
        notes.append("Your ids are taken to be the LMS's. To be sure, pass --gradebook FILE.")
    notes += changed_since_grading(course)
    return [*notes, f"Wrote {path}, for {counted(len(grades.scored), 'student')}."]


def _with_scores(course: Course, grades: GradeFile) -> GradeFile:
    listed = gradebook.read_scores(course.place("grades") / "gradebook.csv")
    people = {id_: course.whom(id_, "gradebook.csv: ") for id_ in listed}
    scores = {student.id: listed[id_] for id_, student in people.items() if student}
    if dropped := [id_ for id_, student in people.items() if not student]:
        grades.notes.append(f"Left out, as they have left the roster: {', '.join(dropped)}.")
    grades.most = max((most for _, most in scores.values()), default=0)
    # Someone with no worksheet must not be scaled up to full marks for their code alone.
    short = [s.id for s in filter(None, people.values()) if course.unreleased([s])]
    short = [id_ for id_ in short if scores[id_][1] < grades.most]
    left = scores | {id_: (scores[id_][0], grades.most) for id_ in short}
    for _, row in grades.sheet.body:
        row += [""] * (len(grades.sheet.header) - len(row))
        student = course.roster.same_as(roster.student_in(grades.sheet, row))
        if student and student.id in left and not roster.not_a_student(grades.sheet, row):
            grades.scored.append((row, *left.pop(student.id)))
    if scores and not grades.scored:
        raise UserError(
            "The LMS's export lists none of the students who have a score, so nothing was written. "
            "Download this course's gradebook, and pass it as --gradebook FILE."
        )
    if left:
        grades.notes.append(
            f"Left out, as the LMS's export does not list them: {', '.join(left)}. "
            "Download it again and pass --gradebook FILE."
        )
    if short:
        grades.notes.append(
            f"Look before you import: {', '.join(short)} had no worksheet, and get no points "
            "for one. Run `factorkit release` and grade again, or use an override."
        )
    if blank := [student.id for student in course.roster if student.id not in scores]:
        grades.notes.append(f"Left out, as they have no score: {', '.join(blank)}.")
    return grades


def _from_roster(students: roster.Roster, platform: Platform) -> Sheet:
    people = [platform.identity(student) for student in students]
    header, body = list(people[0]), list(enumerate(list(each.values()) for each in people))
    return lms.recognised(Sheet(tables.Table([]), header, body, columns.meanings(header)))
