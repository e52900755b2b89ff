"""`check`: the verdict at once, then where to look, then any breakpoint."""

import functools

from ..arguments import Arguments
from ..console import paragraph, tell
from ..intake.work import Submission
from ..reports.outputs import write_outputs
from ..reports.terminal import show_result, show_whereabouts
from ..result import ANSWERS_FORM, Result
from .calls_to_debug import stops_in
from .links import clickable, version_warnings
from .workspace import Workspace


def check(workspace: Workspace, work: Submission, only: tuple[str, ...], args: Arguments) -> int:
    """Runs the public checks and shows what they find. Returns the command's exit code."""
    said: list[str] = []

    def show_verdict(result: Result) -> None:
        said[:] = [each.advice for each in result.checks]
        show_result(clickable(workspace, result, work))
        if result.max_score:
            paragraph(
                "Still to come: hidden checks, on more inputs of the kinds that each handout lists."
            )

    warnings = functools.cache(lambda: version_warnings(workspace, work, only))
    result = workspace.check(only, show_verdict, work, meanwhile=warnings)
    show_whereabouts(clickable(workspace, result, work), said)
    for warning in warnings():
        tell(warning)
    write_outputs(result, args, workspace.rubric.exercises)
    if stops_in(work):
        from .debug import stop_at_breakpoint

        run = sorted((c for c in result.checks if c.band), key=lambda c: c.status != "failed")
        stop_at_breakpoint(workspace, work, list(dict.fromkeys(c.function for c in run)))
    return _exit_code(result, only)


def _exit_code(result: Result, only: tuple[str, ...]) -> int:
    unpassed = [(each.id, each.status) for each in result.checks if each.status != "passed"]
    if not only and unpassed == [(ANSWERS_FORM, "todo")]:
        return 0  # the code can be finished before the worksheet is begun
    return 1 if unpassed else 0
