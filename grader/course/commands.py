"""The staff's commands."""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any

from .. import files
from ..arguments import Arguments, add_outputs, command, positive
from ..console import say, warn
from ..errors import UserError

# By file name, because importing them would slow every command.
LMS_NAMES = sorted(path.stem for path in (files.ROOT / "grader/lms").glob("[a-z]*.py"))
BUNDLE_TARGETS = ("gradescope", "github", "gitlab", "classroom50")
SHARED_OPTIONS: dict[str, dict[str, Any]] = {
    "course": {"type": Path, "metavar": "COURSE", "help": "the course folder"},
    "--assignment": {"metavar": "NAME", "help": "which one, in a course that has several"},
    "--pdf": {"action": "store_true", "help": "also as PDF (needs the pdf extra)"},
    "--jobs": {"type": positive, "metavar": "N", "help": "processes (default: one per core)"},
    "--unconfined": {"action": "store_true", "help": "go on where the sandbox cannot hide files"},
    "--gradebook": {"type": Path, "metavar": "FILE", "help": "the LMS's own gradebook export"},
}


def register(subcommands: Any) -> None:
    def add(run: Any, *shared: str) -> Any:
        parser = command(subcommands, run)
        for name in shared:
            parser.add_argument(name, **SHARED_OPTIONS[name])
        return parser

    option = add(init, "course").add_argument
    option("--roster", type=Path, required=True, metavar="FILE", help="CSV, TSV or xlsx")
    option("--encoding", help="such as cp1250, if names come out wrong")

    option = add(release, "course", "--assignment", "--pdf", "--jobs").add_argument
    option("--shared", action="store_true", help="one kit for the whole class, to post on the LMS")

    option = add(practice, "course", "--assignment", "--pdf").add_argument
    option("--count", type=positive, default=1, metavar="N", help="how many sets (default 1)")

    parser = add(grade, "--assignment", "--unconfined")
    option = parser.add_argument
    option("path", type=Path, metavar="PATH", help="a folder or zip, with the modules at any depth")
    option("--course", type=Path, metavar="COURSE", help="use this course's rubric")
    option("--student", metavar="ID", help="and this student's worksheet, inputs and adjustments")
    option("--only", action="append", default=[], metavar="MODULE", help="just this module")
    add_outputs(parser)

    shared = "--assignment", "--jobs", "--gradebook", "--unconfined"
    option = add(grade_class, "course", *shared).add_argument
    option("submissions", type=Path, metavar="SUBMISSIONS", help="a download, or a folder of ID/")
    option("--add", action="store_true", help="lay it over the work held, as for a resubmission")
    option("--scheduler", metavar="ADDRESS", help="grade on a dask cluster (the cluster extra)")
    option("--junit", type=Path, metavar="FILE", help="also write JUnit XML")
    option("--summary", type=Path, metavar="FILE", help="also append Markdown, for CI")

    option = add(export, "course", "--assignment", "--gradebook").add_argument
    option(
        "--to",
        type=str.lower,
        required=True,
        choices=[*dict.fromkeys([*LMS_NAMES, *BUNDLE_TARGETS])],
    )
    option("--column", metavar="TITLE", help="the assignment in the LMS (default: the title)")

    option = add(return_, "course", "--assignment").add_argument
    option("--to", type=str.lower, required=True, choices=[*LMS_NAMES, "email"])
    option("--send", action="store_true", help="send the mail too, as [mail] in course.toml says")

    add(copy_exercise, "course").add_argument("module", metavar="MODULE", help="a built-in one")

    option = add(selftest).add_argument
    option("course", nargs="?", type=Path, metavar="COURSE", help="test its exercises")
    option("--only", action="append", default=[], metavar="MODULE", help="just this one")
    option("--seeds", type=positive, default=1, metavar="N", help="repeat under N seeds")


def _tell(lines: Iterable[str]) -> None:
    for line in lines:
        say(line)


def init(args: Arguments) -> None:
    """Start a course from a roster, or add late enrolments to one.

    The roster can be a list of ids, an id,name,email file, or the gradebook
    export from your LMS.
    """
    from .people.enrolment import start

    _tell(start(args.course, args.roster, args.encoding))
    say(f"Next: look over its course.toml, then run `factorkit release {args.course}`.")


def release(args: Arguments) -> None:
    """Make each student's kit and answer key.

    Safe to repeat: released problems never change, and files you edited are kept.
    """
    from .folder import Course
    from .release.releasing import release

    course = Course(args.course, args.assignment)
    whole_term = [] if course.assignment else list(map(course.sibling, course.assignments))
    for each in whole_term or [course]:
        _tell(release(each, args.pdf, args.jobs, args.shared))


def practice(args: Arguments) -> None:
    """Draw new practice worksheets, with answers. None has a graded problem."""
    from .folder import Course
    from .release.releasing import practice

    written = practice(Course(args.course, args.assignment), args.count, args.pdf)
    _tell(f"{path}, with {path.stem}-answers.html" for path in written)


def grade(args: Arguments) -> int:
    """Grade one submission, hidden checks included.

    Exits with 0 for any score, and with 2 if no reliable score could be given.
    """
    from ..exercise.folder import module_named
    from ..grade import Job, Rubric, grade
    from ..intake import submission
    from ..reports.outputs import write_outputs
    from ..reports.terminal import show_result
    from ..result import WORKSHEET

    course = student = None
    if args.course:
        from .folder import Course

        course = Course.one_assignment(args.course, args.assignment)
        student = course.roster.named(args.student) if args.student else None
    elif args.student or args.assignment:
        raise UserError(f"--{'student' if args.student else 'assignment'} needs --course.")
    rubric = course.rubric if course else Rubric()
    work = submission.read(args.path, rubric.exercises)
    job = course.job(work, student) if course else Job(work, rubric)
    modules = [exercise.name for exercise in rubric.exercises] + [WORKSHEET] * bool(job.problems)
    only = tuple(module_named(name, modules) for name in args.only)
    result = grade(replace(job, only=only, unconfined=args.unconfined))
    worked = ""
    if course and student:
        from .grading.manual_marks import HandMarks
        from .grading.policy import Policy
        from .publish.copying import Classmates
        from .release.worked_answers import add_worked_answers

        worked = add_worked_answers(course, job.problems, result)
        if not only:
            HandMarks(course).apply(result, student)
            Policy(course).apply(result, student)
        result.staff_notes = Classmates(course).notes(result)
        result.staff_notes += filter(None, [course.unreleased([student])])
    elif course and course.config.worksheet:
        warn("Only the code is graded. Add --student ID to mark the worksheet too.")
    write_outputs(result, args, rubric.exercises, worked)
    show_result(result)
    for note in result.staff_notes:
        warn(f"For staff: {note}")
    for reason in result.attention:
        warn(f"For staff, before this score is used: {reason}")
    for edit in result.edits:
        warn(f"For staff: the edit at {edit.file}, line {edit.line}:\n{edit.diff}")
    return 2 if result.faulty else 0


def grade_class(args: Arguments) -> None:
    """Grade a whole class into COURSE/grades.

    Takes a folder of ID/ folders or ID.zip files, or your LMS's download as it
    comes. Run it again after any change or interruption: only what has changed
    is graded again.
    """
    from ..reports.outputs import append
    from .class_run import ClassRun, Options
    from .folder import Course

    options = Options(args.jobs, args.scheduler, args.gradebook, args.unconfined, args.add)
    course = Course.one_assignment(args.course, args.assignment)
    summary = ClassRun(course, options).run(args.submissions)
    if args.junit:
        files.write(args.junit, summary.junit())
    if args.summary:
        append(args.summary, summary.markdown())
    _tell(summary.issue_lines)
    say(f"Read as {summary.layout}; {summary.regraded} graded anew. {summary.headline}")
    say(f"Open {course.place('grades') / 'index.html'}; the scores are in gradebook.csv beside it.")
    if course.assignment:
        from .publish import term

        _tell(term.update(course, options, summary))


def export(args: Arguments) -> None:
    """Write a grade file for an LMS, or an autograder for Gradescope or CI.

    Everything goes to COURSE/export.
    """
    from .deliver import bundles
    from .deliver.export import export, needing_attention
    from .folder import Course

    course = Course.one_assignment(args.course, args.assignment)
    if args.to in BUNDLE_TARGETS:
        _tell(bundles.export(course, args.to))
    else:
        _tell(needing_attention(course))
        _tell(export(course, args.to, args.gradebook, args.column))


def return_(args: Arguments) -> None:
    """Return the reports: as a zip for the LMS's bulk upload, or as one mail each.

    Everything goes to COURSE/export. Mail is sent only with --send, and never twice.
    """
    from .deliver.export import changed_since_grading, needing_attention
    from .deliver.mail import mail
    from .deliver.returning import bulk_upload
    from .folder import Course

    if args.send and args.to != "email":
        raise UserError("--send goes with --to email. An LMS's zip is uploaded by hand.")
    course = Course.one_assignment(args.course, args.assignment)
    _tell([*needing_attention(course), *changed_since_grading(course)])
    _tell(mail(course, args.send) if args.to == "email" else bulk_upload(course, args.to))


def copy_exercise(args: Arguments) -> None:
    """Copy a built-in exercise into the course, to change it for everyone."""
    from factorkit.exercises import TEACHING_ORDER

    from ..exercise.folder import module_named
    from .folder import Course
    from .settings.own_exercises import copy_built_in

    folder = copy_built_in(module_named(args.module, TEACHING_ORDER), Course(args.course).path)
    say(f"Edit the files in {folder}, then run `factorkit release {args.course}`.")


def selftest(args: Arguments) -> int:
    """Prove the grader on this machine, and say what its sandbox blocks.

    The model solutions and unusual right ones must score full, the stubs nothing,
    and every catalogued mistake must be caught and named. Exits with 1 otherwise.
    """
    from ..exercise.folder import module_named
    from ..grade import Rubric
    from .folder import Course
    from .settings.selftest import selftest

    rubric = Course(args.course).rubric if args.course else Rubric()
    only = tuple(module_named(each, (e.name for e in rubric.exercises)) for each in args.only)
    return int(not selftest(rubric, args.seeds, only))
