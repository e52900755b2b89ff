"""`return` to an LMS: a zip of the reports, as its bulk upload takes it."""

from ... import files, lms
from ...errors import UserError
from ...notices import Kind, Notice, to_staff
from ...text import counted
from ..assignment import Assignment
from .published import feedback, is_final, left_out, not_final, published_grades, reminders


def bulk_upload(assignment: Assignment, name: str) -> list[Notice]:
    """Writes the zip for the platform of that name."""
    platform, grades = lms.platforms()[name], published_grades(assignment)
    if not platform.upload_with:
        raise UserError(f"{platform.title} takes no feedback in bulk. Use --to email.")
    contents, others = {}, []
    for grade in filter(is_final, grades):
        file = None
        if grade.platform == name and grade.names:
            own = feedback(assignment, grade)
            file = platform.feedback_file(grade.names, own.page, own.text)
        if file:
            contents[file[0]] = file[1]
        else:
            others.append(grade.student.id)
    if not contents:
        raise UserError(
            f"{platform.title} needs the names from its own download. Run grade-class on that "
            "download, or use --to email."
        )
    path = assignment.place("export") / f"{name}-feedback.zip"
    files.write(path, files.as_zip(contents))
    wrote = f"Wrote {path}, for {counted(len(contents), 'student')}"
    return [
        *reminders(assignment, grades),
        *not_final(grades),
        *left_out("no file of the download is theirs alone", others, " Use --to email for them."),
        to_staff(Kind.DONE, f'{wrote}. Give it to "{platform.upload_with}".'),
    ]
