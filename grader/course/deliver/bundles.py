"""Autograder bundles for Gradescope and for CI."""

from collections.abc import Iterator, Sequence

from ... import files
from ...errors import UserError
from ...exercise.folder import Exercise
from ...notices import Kind, Notice, to_staff
from ...reports.render import render
from ...student.workspace import Workspace
from ...text import counted
from ..assignment import Assignment
from ..grading import marks_file
from ..people.roster_file import ROSTER
from ..record.store import RECORD
from ..release import wheels
from ..release.staff_edits import Generated
from ..settings.config_file import SETTINGS
from ..settings.own_exercises import prove_models
from ..settings.secret import SECRET, SECRET_VARIABLE
from .autograder import ASSIGNMENT

WORKFLOWS = {"github": ".github/workflows/grade.yml", "gitlab": ".gitlab-ci.yml"}


def export(assignment: Assignment, target: str) -> list[Notice]:
    """Writes the bundle for Gradescope, GitHub, GitLab or Classroom 50."""
    prove_models(assignment.rubric)
    if target == "classroom50":
        return _classroom50(assignment)
    course = assignment.course
    if warning := assignment.unreleased(course.roster.students, consequence=""):
        raise UserError(warning)
    course.note_secret()
    contents = _installable(assignment, *wheels.staff_wheel(), assignment.rubric.exercises)
    contents |= _course_files(assignment)
    if target == "gradescope":
        return _gradescope(assignment, contents)
    contents |= {
        WORKFLOWS[target]: render(f"ci/{target}-grade.yml", assignment=assignment.name).encode(),
        "fetch.sh": render("ci/fetch.sh", target=target).encode(),
        "repositories.txt": b"# One line for each student: ID, a space, the URL to clone.\n",
    }
    next_step = (
        f"Push {assignment.place('export') / target} to a private repository that only staff can "
        f"read, and set its secret {SECRET_VARIABLE} to the line in {course.path / SECRET}."
    )
    return [*_write_folder(assignment, target, contents), to_staff(Kind.DONE, next_step)]


def _gradescope(assignment: Assignment, contents: dict[str, bytes]) -> list[Notice]:
    contents[f"course/{SECRET}"] = assignment.course.secret.encode()
    for script in ("setup.sh", "run_autograder"):
        contents[script] = render(f"ci/{script}").encode()
    if assignment.name:
        contents[ASSIGNMENT] = assignment.name.encode()
    path = assignment.place("export") / "gradescope.zip"
    files.write(path, files.as_zip(contents), mode=0o600)
    upload = f"Upload {path} as the autograder. It holds the secret and the solutions."
    cautions = [to_staff(Kind.NOTE, text) for text in _gradescope_cautions(assignment)]
    return [*cautions, to_staff(Kind.DONE, upload)]


def _gradescope_cautions(assignment: Assignment) -> Iterator[str]:
    config, course = assignment.config, assignment.course
    if without := [student.id for student in course.roster if not student.email]:
        yield (
            f"Warning: the roster has no email for {counted(len(without), 'student')} "
            f"({', '.join(without[:5])}). Unless their id is their SID in Gradescope, it cannot "
            "tell who they are, and they lose their worksheet and any extension. Add emails to it."
        )
    if config.overrides or config.extensions:
        yield (
            "Gradescope gives a whole group one score, so an override or extension for one member "
            'counts for all. To keep it to one, turn off "Enable group submission".'
        )
    if config.by_hand:
        yield "Mark the items of [by_hand] with Gradescope's own manual grading."
    if marks_file.find(course.path):
        yield "marks.csv does not apply on Gradescope."
    if config.attempt != "last":
        yield "Gradescope counts the active attempt, whatever `attempt` says."
    if assignment.earlier and (config.late.slip_days or config.extra_slip_days):
        yield "Slip days that earlier assignments spent are as grade-class last saw them."


def _installable(
    assignment: Assignment, wheel_name: str, wheel: bytes, exercises: Sequence[Exercise]
) -> dict[str, bytes]:
    """Returns the wheel, and a requirements.txt with whatever else this course needs."""
    modules = assignment.rubric.sandbox.allowed_imports + wheels.packages_imported_by(exercises)
    if assignment.config.worked_answers and exercises:
        modules += ("latex2mathml",)
    marks = marks_file.find(assignment.course.path)
    if marks and marks.suffix.lower() == ".xlsx":
        modules += ("openpyxl",)
    needs = [f"./{wheel_name}", *wheels.package_names(modules)]
    return {wheel_name: wheel, "requirements.txt": "".join(f"{n}\n" for n in needs).encode()}


def _course_files(assignment: Assignment) -> dict[str, bytes]:
    """Returns as much of the course as grading needs. It has nobody's work."""
    course = assignment.course
    patterns = [SETTINGS, ROSTER, "exercises/*/*.*", "problems/**/*.json"]
    paths = [path for pattern in patterns for path in course.path.glob(pattern) if path.is_file()]
    if marks := marks_file.find(course.path):
        paths.append(marks)
    contents = {f"course/{p.relative_to(course.path).as_posix()}": p.read_bytes() for p in paths}
    return contents | {f"course/{RECORD}": course.record.for_a_bundle(assignment.earlier)}


def _classroom50(assignment: Assignment) -> list[Notice]:
    public = [exercise.for_students() for exercise in assignment.rubric.exercises]
    contents = _installable(assignment, *wheels.student_wheel(), public)
    contents["requirements.txt"] += b"ipython\n"  # to read notebooks
    workspace = Workspace(assignment.course.path, assignment.rubric, "student")
    contents["kit.json"] = workspace.manifest().encode()
    contents["autograder.py"] = render("ci/classroom50.py").encode()
    next_step = (
        f"Copy the files of {assignment.place('export') / 'classroom50'} to "
        "CLASSROOM/autograders/ASSIGNMENT/. That folder is public, so it runs only the public "
        "checks: use it for feedback."
    )
    return [*_write_folder(assignment, "classroom50", contents), to_staff(Kind.DONE, next_step)]


def _write_folder(assignment: Assignment, target: str, contents: dict[str, bytes]) -> list[Notice]:
    folder = f"{assignment.within('export')}/{target}/"
    with Generated(assignment.course.path, assignment.within(target)) as out:
        for name, data in contents.items():
            out.write(folder + name, data)
        out.drop_stale(folder)
    return out.notices
