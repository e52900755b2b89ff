"""`problems`: writes a problem set in one format, with or without a course."""

import hashlib
import secrets
from collections.abc import Iterable, Sequence
from pathlib import Path

from .. import files
from ..console import tracked
from ..exercise.folder import Exercise
from ..exercise.problems.drawing import PROBLEMS_FORMAT
from ..exercise.problems.to_order import identity
from ..notices import Kind, Notice, to_staff
from ..sheets import printed
from ..sheets.own_template import OwnTemplate
from ..sheets.papers import Paper, worth
from ..sheets.problem_set import Printing, ProblemSet, Reader, read_set
from ..sheets.quizzes import Quiz
from ..sheets.typesetting import require_typst
from ..text import counted
from .course import Course
from .release.staff_edits import Generated
from .settings.own_exercises import read_own

DIGESTS_FORMAT = 1


def exercises_of(course: Course | None) -> Sequence[Exercise]:
    """Returns every own exercise in the course's folder, whether or not it is graded."""
    folders = sorted(course.path.glob("exercises/*/solution.py")) if course else []
    return [read_own(path.parent) for path in folders]


def write_set(
    path: Path,
    format_: str,
    out: Path,
    course: Course | None,
    template: Path | None,
    unnamed: bool = False,
) -> list[Notice]:
    """Writes the set file's papers into the folder `out`.

    A course's students each get their own paper, unless the papers are to be `unnamed`.
    """
    if format_ == "pdf":
        require_typst()
    own = OwnTemplate(template) if template else None
    wanted = read_set(path, exercises_of(course))
    papers, warnings = _papers(wanted, course, unnamed)
    fonts, next_step = (course.path if course else path.parent) / "fonts", ""
    contents: Iterable[tuple[str, bytes]]
    if own:
        contents = list(own.files_of(papers))
    elif format_ in printed.EXTENSIONS:
        contents = printed.files_of(papers, format_, fonts)
        warnings += printed.unprintable(papers, format_, fonts)
        next_step = "Hand out what is in sheets/, and keep keys/."
    else:
        quiz = Quiz(papers)
        warnings += quiz.remarks
        contents, next_step = _quiz_files(quiz, format_)
    label = f"own{own.extension}" if own else format_
    with Generated(out, label) as folder:
        for name, content in contents:
            folder.write(name, content)
        if removed := folder.drop_stale(""):
            warnings.append(
                f"this run replaced an earlier one, and removed {counted(len(removed), 'file')}, "
                f"such as {removed[0]}. To keep both, give each its own --out folder."
            )
    warnings += _other_formats_that_differ(out, label, papers)
    done = (
        f"Wrote {counted(len(papers), 'version')} of {wanted.title} ({worth(papers[0].points)}) "
        f"to {out}. {next_step}"
    )
    told = [to_staff(Kind.WARNING, f"Warning: {text}") for text in warnings]
    return [*told, *folder.notices, to_staff(Kind.DONE, done.strip())]


def _other_formats_that_differ(out: Path, label: str, papers: list[Paper]) -> list[str]:
    """Notes which problems this format has, and warns of formats in the folder with others."""
    path = out / ".generated/problems.json"
    digests = files.read_json(path, DIGESTS_FORMAT)["digests"] if path.exists() else {}
    problems = [[item.stored for item in paper.items] for paper in papers]
    digests[label] = hashlib.sha256(ascii(problems).encode()).hexdigest()
    files.write(path, files.as_json({"format": DIGESTS_FORMAT, "digests": digests}))
    return [
        f"the {other} files that were written here earlier have other problems. Write them again."
        for other, digest in digests.items()
        if digest != digests[label]
    ]


def _quiz_files(quiz: Quiz, format_: str) -> tuple[list[tuple[str, bytes]], str]:
    if format_ == "moodle":
        return [("moodle.xml", quiz.for_moodle())], quiz.how_to_use_in_moodle
    how = 'In Canvas, give qti.zip to "Import Course Content" as a QTI .zip file.'
    return [("qti.zip", quiz.for_canvas())], how


def _papers(
    wanted: ProblemSet, course: Course | None, unnamed: bool
) -> tuple[list[Paper], list[str]]:
    warnings = []
    if course:
        purpose = f"problem set/{wanted.seed or wanted.title}"
        printing = Printing(wanted, course.key(purpose, ""), _graded_problems(course))
        if unnamed:
            readers = wanted.lettered(course.key(purpose, ""))
        else:
            readers = _students_of(course, purpose)
    else:
        seed = wanted.seed or secrets.token_hex(8)
        if not wanted.seed:
            warnings.append(
                f'The file has no seed. To get these numbers again, add seed = "{seed}".'
            )
        printing, readers = Printing(wanted, seed, None), wanted.lettered(seed)
    papers = list(tracked(printing.papers(readers), len(readers), "Drawing"))
    return papers, warnings + printing.warnings


def _students_of(course: Course, purpose: str) -> list[Reader]:
    """Returns a reader for each student. Their first id gives their numbers, as ids can change."""
    return [
        Reader(each.id, course.key(purpose, (*each.former_ids, each.id)[0]), each.name, True)
        for each in course.roster
    ]


def _graded_problems(course: Course) -> set[str]:
    stored = (files.read_json(p, PROBLEMS_FORMAT) for p in course.path.glob("problems/**/*.json"))
    return {identity(problem) for each in stored for problem in each["problems"]}
