"""`pack`: the zip to hand in, read back the way the grader will read it."""

from pathlib import Path

from .. import files
from ..console import tell
from ..errors import UserError
from ..exercise import answers
from ..intake import submission
from ..intake.ledger import is_worth_saying
from ..intake.work import Submission
from ..intake.written import item_of
from ..reports.outline import WORDS, modules
from ..result import Result
from .links import version_warnings
from .workspace import MAX_WRITTEN_BYTES, Workspace

MOST_LISTED = 10


def pack(workspace: Workspace, target: Path, work: Submission | None = None) -> None:
    """Writes the zip to hand in, and says what it holds and what is still missing."""
    work = write_zip(workspace, target, work)
    tell_what_is_packed(workspace, work)
    tell(f"Hand in {target}")


def write_zip(workspace: Workspace, target: Path, work: Submission | None = None) -> Submission:
    """Writes the zip to hand in, and returns the work that it holds."""
    if target.suffix.lower() != ".zip":
        raise UserError(f"{target} must end in .zip.")
    work = workspace.settled(work or workspace.submission())
    if not work.sources:
        raise UserError(f"No module was found in {workspace.code}. Run this in your kit's folder.")
    files.write(target, work.as_zip())
    _require_same_work(workspace, target, work)
    return work


def tell_what_is_packed(workspace: Workspace, work: Submission) -> None:
    _tell_contents(workspace, work)
    result = workspace.check(tuple(e.name for e in workspace.rubric.exercises), work=work)
    for reason in result.attention:
        if reason not in work.notes:
            tell(f"Warning: {reason}")
    _tell_progress(result)
    _tell_missing_answers(workspace, work)
    _tell_missing_documents(workspace, work)
    if workspace.rubric.due:
        tell(workspace.rubric.due)


def _require_same_work(workspace: Workspace, target: Path, work: Submission) -> None:
    """Raises UserError unless the grader will find these modules and answers in the zip."""
    packed = submission.read(target, workspace.rubric.exercises, workspace.rubric.written)
    graded = [f"{each.name}.py" for each in workspace.rubric.exercises]
    has_same_code = all(packed.sources.get(name) == work.sources.get(name) for name in graded)
    if packed.answers != work.answers or not has_same_code:
        raise UserError(f"{target} does not read back as it was written. {packed.refusal}")


def _tell_contents(workspace: Workspace, work: Submission) -> None:
    """Says what was packed, what was left out, and what needs too new a Python."""
    names = [*work.sources, *work.data]
    names += [path for path, data in work.documents.items() if data is not None]
    if work.answers is not None:
        names.append(answers.ANSWERS)
    tell(f"Packed {', '.join(names)}.")
    for note in work.notes:
        tell(f"Note: {note}")
    for each in filter(is_worth_saying, work.ledger):
        tell(f"Not graded: {each.path} ({each.why}).")
    for warning in version_warnings(workspace, work):
        tell(warning)


def _tell_progress(result: Result) -> None:
    """Says of each module whether it is missing, unfinished or passes the public checks."""
    for module in modules(result):
        if module.shared_problem and module.status != "todo":
            tell(f"Missing: {module.name}. {module.shared_problem.finding}")
        elif unfinished := [f for f in module.functions if f.status != "passed"]:
            listed = ", ".join(f"{f.name} ({WORDS[f.status]})" for f in unfinished)
            tell(f"Not finished in {module.name}: {listed}.")
        else:
            tell(f"{module.name} passes every public check.")


def _tell_missing_documents(workspace: Workspace, work: Submission) -> None:
    items = workspace.rubric.written
    for path in (path for path, data in work.documents.items() if data is None):
        tell(f"Left out: {path}, which is over {MAX_WRITTEN_BYTES // 2**20} MB. Make it smaller.")
    found = {item_of(path, items) for path, data in work.documents.items() if data}
    for item in items:
        if item.has_file and item.name not in found:
            wanted = "Write it in" if item.question else "If your course asks for one, add"
            tell(
                f"Missing: {item.name}. {wanted} a file such as {item.name}.pdf or {item.name}.md."
            )


def _tell_missing_answers(workspace: Workspace, work: Submission) -> None:
    """Names the lines of answers.txt that cannot be read, and the questions left blank."""
    read = answers.parse(work.answers or "", workspace.form)
    for problem in read.problems:
        tell(problem)
    if blank := [f.key for f in workspace.form if f.key not in {*read.typed, *read.unreadable}]:
        listed = ", ".join(blank[:MOST_LISTED])
        if len(blank) > MOST_LISTED:
            listed += f" and {len(blank) - MOST_LISTED} more"
        tell(f"Missing from answers.txt: {listed}.")
