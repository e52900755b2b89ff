"""Finds, in the sandbox, the public calls that are worth running again under a debugger."""

import contextlib
import re
from dataclasses import replace

from ..feedback.locations import check_to_trace
from ..grade import Grading
from ..intake.work import Submission
from ..result import CheckResult
from ..sandbox.host.calls import BRIEF, Call, Caller
from ..sandbox.host.routes import LIMITS_ONLY
from .workspace import Workspace

STOPS = {"breakpoint": "builtins.breakpoint", "set_trace": "pdb.set_trace"}


def stops_in(work: Submission) -> list[str]:
    """Returns the ways of stopping at a breakpoint that the code seems to use."""
    code = re.sub("#.*", "", "\n".join(work.sources.values()))
    return [name for word, name in STOPS.items() if re.search(rf"\b{word}\s*\(", code)]


class PublicCalls:
    """The calls that the public checks make of one "module.function".

    Given a check's id, it has only that check's.
    """

    def __init__(self, workspace: Workspace, work: Submission, name: str, check: str = "") -> None:
        rubric = workspace.rubric
        sandbox = replace(rubric.sandbox, route=LIMITS_ONLY)  # it is about to run here anyway
        self.name, self.stops = name, stops_in(work)
        with Grading(
            work, rubric.earlier + rubric.exercises, sandbox, "", False, rubric.shares
        ) as grading:
            explainer = grading.explainer(name)
            self.results: list[CheckResult] = explainer.results
            tried = explainer.runner.tried if explainer.runner else []
        own = [each for each in tried if check in ("", each.check.id)]
        self.made = [call for each in own for call in each.calls]
        failed = [each for each in self.results if each.id in explainer.shown]
        traced = explainer.shown[check_to_trace(failed).id] if failed else None
        is_passed = any(each.id == check and each.status == "passed" for each in self.results)
        # A check that was not run, because others had failed, borrows their call.
        self.failing = None if is_passed else explainer.shown.get(check, traced)

    def first_to_stop(self) -> Call | None:
        """Returns the failing call if it reaches a breakpoint(), or else any call that does."""
        calls = [self.failing, *self.made] if self.failing else self.made
        if not (calls and self.stops):
            return None
        first = calls[0].caller
        program = replace(first.program, forbidden={calls[0].function: self.stops})
        with contextlib.closing(Caller(program, first.sandbox, first.module, "")) as caller:
            stopped = (
                c for c in calls if caller.call(c.function, c.args, BRIEF).error == "Forbidden"
            )
            return next(stopped, None)
