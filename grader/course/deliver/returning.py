"""`return`: each student's report, as an LMS's bulk upload takes it or as a mail."""

import contextlib
import io
from collections.abc import Iterator
from typing import NamedTuple

from ... import files, lms, result
from ...errors import UserError
from ...lms.common.student import Student
from ...reports.terminal import show_result
from ...result import Result
from ...text import counted
from ..folder import Course
from ..publish import gradebook
from ..record.held import Held, Receipt
from ..record.history import History


class Feedback(NamedTuple):
    student: Student
    result: Result
    page: str

    @property
    def text(self) -> str:
        with contextlib.redirect_stdout(io.StringIO()) as out:
            show_result(self.result)
        return out.getvalue()


def ready(course: Course, notes: list[str]) -> Iterator[Feedback]:
    """Of those with a report and a final score. Who else has handed in is added to `notes`."""
    grades, waiting = course.place("grades"), []
    for row in gradebook.read_cells(grades / "gradebook.csv"):
        student = course.whom(row["id"], "gradebook.csv: ") if row.get("id") else None
        if student and row["status"] == "graded":
            record = files.read_json(grades / f"results/{row['id']}.json", result.FORMAT)
            page = (grades / f"reports/{row['id']}.html").read_text("utf-8")
            yield Feedback(student, Result.from_json(record), page)
        elif student:
            waiting.append(f"{student.id} ({row['status']})")
    notes += [f"Left out, as they have no final report: {', '.join(waiting)}."] * bool(waiting)


def bulk_upload(course: Course, name: str) -> list[str]:
    platform, notes, contents, others = lms.platforms()[name], list[str](), dict[str, bytes](), []
    if not platform.upload_with:
        raise UserError(f"{platform.title} takes no feedback in bulk. Use --to email.")
    receipts = Held(History(course.place("grades"))).receipts
    for each in ready(course, notes):
        receipt = receipts.get(each.student.id, Receipt())
        is_here = receipt.platform == name and receipt.pieces
        if is_here and (file := platform.feedback_file(receipt.pieces, each.page, each.text)):
            contents[file[0]] = file[1]
        else:
            others.append(each.student.id)
    if not contents:
        raise UserError(
            f"{platform.title} needs the names from its own download. Run grade-class on that "
            "download, or use --to email."
        )
    if others:
        notes.append(
            f"Left out, as no file of the download is theirs alone: {', '.join(others)}. "
            "Use --to email for them."
        )
    files.write(path := course.place("export") / f"{name}-feedback.zip", files.as_zip(contents))
    wrote = f"Wrote {path}, for {counted(len(contents), 'student')}"
    return [*notes, f'{wrote}. Give it to "{platform.upload_with}".']
