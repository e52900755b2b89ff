"""`return` to an LMS: a zip of the reports, as its bulk upload takes it."""

from ... import files, lms
from ...errors import UserError
from ...lms.common.platform import Platform
from ...notices import Kind, Notice, to_staff
from ...text import counted
from ..assignment import Assignment
from .addressing import Addresses
from .published import feedback, is_final, left_out, not_final, published_grades, reminders

SHARED = "their work is a group's or is under another name, so others might get the report"
NO_FILE = "the LMS holds no file of theirs to attach it to"


def bulk_upload(assignment: Assignment, name: str) -> list[Notice]:
    """Writes the zip for the platform of that name."""
    platform, grades = lms.platforms()[name], published_grades(assignment)
    if not platform.upload_with:
        raise UserError(f"{platform.title} takes no feedback in bulk. Use --to email.")
    addresses, contents = Addresses(assignment, platform), {}
    unreached: dict[str, list[str]] = {SHARED: [], NO_FILE: []}
    for grade in filter(is_final, grades):
        is_from_it = grade.platform == name
        if is_from_it and (not grade.names or addresses.may_be_a_groups(grade)):
            unreached[SHARED].append(grade.student.id)
            continue
        own = feedback(assignment, grade)
        if file := is_from_it and platform.feedback_file(grade.names, own.page, own.text):
            contents[file[0]] = file[1]
        else:
            unreached[NO_FILE].append(grade.student.id)
    path = assignment.place("export") / f"{name}-feedback.zip"
    if not contents:
        path.unlink(missing_ok=True)  # an earlier one may have what must not be uploaded
        raise UserError(_why_none(platform, unreached[SHARED]))
    files.write(path, files.as_zip(contents))
    wrote = f"Wrote {path}, for {counted(len(contents), 'student')}"
    by_mail = " Use --to email for them."
    return [
        *reminders(assignment, grades),
        *not_final(grades),
        *(notice for why, ids in unreached.items() for notice in left_out(why, ids, by_mail)),
        to_staff(Kind.DONE, f'{wrote}. Give it to "{platform.upload_with}".'),
    ]


def _why_none(platform: Platform, in_groups: list[str]) -> str:
    if in_groups:
        return f"Nothing was written for {', '.join(in_groups)}, as {SHARED}. Use --to email."
    return (
        f"{platform.title} needs the names from its own download. Run grade-class on that "
        "download, or use --to email."
    )
