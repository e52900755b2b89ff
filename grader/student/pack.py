"""`pack`: the zip to hand in, read back the way the grader will read it."""

from pathlib import Path

from .. import files
from ..console import tell
from ..errors import UserError
from ..exercise import answers
from ..intake import submission
from ..intake.ledger import is_worth_saying
from ..intake.work import Submission
from ..reports.outline import WORDS, modules
from .links import version_warnings
from .workspace import Workspace

MOST_LISTED = 10


def pack(workspace: Workspace, target: Path, work: Submission | None = None) -> None:
    if target.suffix.lower() != ".zip":
        raise UserError(f"{target} must end in .zip.")
    work = work or workspace.submission()
    if not work.sources:
        raise UserError(f"No module was found in {workspace.code}. Run this in your kit's folder.")
    files.write(target, work.as_zip())
    packed = submission.read(target, workspace.rubric.exercises)
    graded = [f"{each.name}.py" for each in workspace.rubric.exercises]
    if packed.answers != work.answers or any(
        packed.sources.get(n) != work.sources.get(n) for n in graded
    ):
        raise UserError(f"{target} does not read back as it was written. {packed.refusal}")

    names = [*work.sources, *work.data, *[answers.ANSWERS] * (work.answers is not None)]
    tell(f"Packed {', '.join(names)}.")
    for note in work.notes:
        tell(f"Note: {note}")
    for each in filter(is_worth_saying, work.ledger):
        tell(f"Not graded: {each.path} ({each.why}).")
    for warning in version_warnings(workspace, work):
        tell(warning)
    result = workspace.check(tuple(e.name for e in workspace.rubric.exercises), work=work)
    for reason in result.attention:
        if reason not in work.notes:
            tell(f"Warning: {reason}")
    for module in modules(result):
        if module.shared_problem and module.status != "todo":
            tell(f"Missing: {module.name}. {module.shared_problem.finding}")
            continue
        if unfinished := [f for f in module.functions if f.status != "passed"]:
            listed = ", ".join(f"{f.name} ({WORDS[f.status]})" for f in unfinished)
            tell(f"Not finished in {module.name}: {listed}.")
        else:
            tell(f"{module.name} passes every public check.")
    read = answers.parse(work.answers or "", workspace.form)
    for problem in read.problems:
        tell(problem)
    if blank := [f.key for f in workspace.form if f.key not in {*read.typed, *read.unreadable}]:
        more = f" and {len(blank) - MOST_LISTED} more" * (len(blank) > MOST_LISTED)
        tell(f"Missing from answers.txt: {', '.join(blank[:MOST_LISTED])}{more}.")
    tell(f"Hand in {target}")
