"""Autograder bundles for Gradescope and for CI."""

from collections.abc import Sequence

from ... import files
from ...errors import UserError
from ...exercise.folder import Exercise
from ...reports.render import render
from ...student.workspace import Workspace
from ...text import counted
from ..folder import ROSTER, SETTINGS, Course
from ..grading.manual_marks import MARKS
from ..grading.slip_days import DAYS_LATE
from ..record.records import RECORDS
from ..release import wheels
from ..release.staff_edits import Generated
from ..settings.own_exercises import prove_models
from ..settings.secret import SECRET, SECRET_VARIABLE
from .autograder import ASSIGNMENT

WORKFLOWS = {"github": ".github/workflows/grade.yml", "gitlab": ".gitlab-ci.yml"}


def export(course: Course, target: str) -> list[str]:
    prove_models(course.rubric)
    if target == "classroom50":
        return _classroom50(course)
    if warning := course.unreleased(course.roster.students, consequence=""):
        raise UserError(warning)
    course.keep_records()
    contents = _installable(course, *wheels.staff_wheel(), course.rubric.exercises) | _course_files(
        course
    )
    if target == "gradescope":
        contents[f"course/{SECRET}"] = course.secret.encode()
        contents |= {name: render(f"ci/{name}").encode() for name in ("setup.sh", "run_autograder")}
        contents |= {ASSIGNMENT: course.assignment.encode()} if course.assignment else {}
        path = course.place("export") / "gradescope.zip"
        files.write(path, files.as_zip(contents), mode=0o600)
        upload = f"Upload {path} as the autograder. It holds the secret and the solutions."
        return [*_unknown_to_gradescope(course), *_left_to_gradescope(course), upload]
    contents |= {
        WORKFLOWS[target]: render(f"ci/{target}-grade.yml", assignment=course.assignment).encode(),
        "fetch.sh": render("ci/fetch.sh").encode(),
        "repositories.txt": b"# One line for each student: ID, a space, the URL to clone.\n",
    }
    return [
        *_write_folder(course, target, contents),
        f"Push {course.place('export') / target} to a private repository that only staff can "
        f"read, and set its secret {SECRET_VARIABLE} to the line in {course.path / SECRET}.",
    ]


def _unknown_to_gradescope(course: Course) -> list[str]:
    without = [student.id for student in course.roster if not student.email]
    return [
        f"Warning: the roster has no email for {counted(len(without), 'student')} "
        f"({', '.join(without[:5])}). Unless their id is their SID in Gradescope, it cannot tell "
        "who they are, and they lose their worksheet and any extension. Add emails to it."
    ] * bool(without)


def _left_to_gradescope(course: Course) -> list[str]:
    config = course.config
    own = {
        "Mark the items of [by_hand] with Gradescope's own manual grading.": config.by_hand,
        "marks.csv does not apply on Gradescope.": (course.path / MARKS).exists(),
        "Gradescope counts the active attempt, whatever `attempt` says.": config.attempt != "last",
        "Slip days that earlier assignments spent are as grade-class last saw them.": (
            config.late.slip_days and course.earlier
        ),
    }
    return [note for note, applies in own.items() if applies]


def _installable(
    course: Course, wheel_name: str, wheel: bytes, exercises: Sequence[Exercise]
) -> dict[str, bytes]:
    modules = course.rubric.sandbox.allowed_imports + wheels.packages_imported_by(exercises)
    modules += ("latex2mathml",) * (course.config.worked_answers and bool(exercises))
    needs = [f"./{wheel_name}", *wheels.package_names(modules)]
    return {wheel_name: wheel, "requirements.txt": "".join(f"{n}\n" for n in needs).encode()}


def _course_files(course: Course) -> dict[str, bytes]:
    patterns = [SETTINGS, ROSTER, RECORDS, MARKS, "exercises/*/*.*", "problems/**/*.json"]
    patterns += [f"grades/{name}/{DAYS_LATE}" for name in course.earlier]
    paths = [path for pattern in patterns for path in course.path.glob(pattern) if path.is_file()]
    return {f"course/{p.relative_to(course.path).as_posix()}": p.read_bytes() for p in paths}


def _classroom50(course: Course) -> list[str]:
    public = [exercise.for_students() for exercise in course.rubric.exercises]
    contents = _installable(course, *wheels.student_wheel(), public)
    contents["kit.json"] = Workspace(course.path, course.rubric, "student").manifest().encode()
    contents["autograder.py"] = render("ci/classroom50.py").encode()
    return [
        *_write_folder(course, "classroom50", contents),
        f"Copy the files of {course.place('export') / 'classroom50'} to "
        "CLASSROOM/autograders/ASSIGNMENT/. That folder is public, so it runs only the public "
        "checks: use it for feedback.",
    ]


def _write_folder(course: Course, target: str, contents: dict[str, bytes]) -> list[str]:
    with Generated(course.path, course.within(target)) as out:
        for name, data in contents.items():
            out.write(f"{course.within('export')}/{target}/{name}", data)
        out.drop_stale(f"{course.within('export')}/{target}/")
    return out.notes
