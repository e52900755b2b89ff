"""Tries a repair for real: the edited files meet the function's checks, and then fresh inputs."""

import contextlib
from dataclasses import replace
from typing import NamedTuple

from ..exercise.stubs import definitions
from ..sandbox.host.calls import Caller
from ..scoring import marks
from ..scoring.check_files import METHOD, ORDINARY, Check
from ..scoring.check_runner import Attempt, CheckRunner
from ..scoring.marks import Mark
from ..scoring.runs import Run, run_checks
from ..scoring.scorer import Scorer
from .repair import Repair
from .unit import name_of, names_in

FEWEST_ROUNDS, MOST_ROUNDS = 2, 12
WOULD_HAVE_FAILED = 16  # fresh inputs, on which the student's own code would be expected to fail


class Outcome(NamedTuple):
    repair: Repair | None  # if it is confirmed
    refuted_by: list[Attempt] = []  # the cases that it failed
    has_hung: bool = False


class Confirmer:
    def __init__(self, scorer: Scorer, run: Run) -> None:
        assert run.runner
        self.scorer, self.run = scorer, run
        self.caller, self.function = run.runner.caller, run.runner.function
        self.checks = [verdict.check for verdict in run.verdicts]

    def tried(self, repair: Repair, must_pass_all: bool) -> Outcome:
        """Confirms that the repair is right on ordinary inputs, or on all if that is asked."""
        sources = repair.applied_to(self.caller.program.sources)
        with contextlib.closing(self.caller.with_sources(sources)) as edited:
            if self.function not in edited.defined:
                return Outcome(None)
            runner = self.scorer.runner(edited, self.function)
            runner.stops_at = "any miss" if must_pass_all else "ordinary miss"
            small = [check for check in self.checks if check.tier != METHOD]
            run = self._run(small, runner, self.scorer.seed)
            if runner.has_stopped or not self._holds_on_fresh_inputs(runner, run):
                return _refuted(runner)
            if self._breaks_another(repair, edited):
                return Outcome(None)
            whole = self._with_large_inputs(run, runner)
            if must_pass_all and whole.misses:
                return _refuted(runner)
            return Outcome(self._confirmed(repair, whole), has_hung=runner.has_hung)

    def marked(self, repair: Repair) -> Repair | None:
        """Returns edits that are no whole repair with their mark, which is for the cases passed."""
        sources = repair.applied_to(self.caller.program.sources)
        with contextlib.closing(self.caller.with_sources(sources)) as edited:
            if self.function not in edited.defined:
                return None
            runner = self.scorer.runner(edited, self.function)
            run = self._run(self.checks, runner, self.scorer.seed)
            return replace(repair, mark=self.scorer.mark_as_it_is(run))

    def _run(self, checks: list[Check], runner: CheckRunner, seed: str) -> Run:
        return _raising_faults(run_checks(checks, runner, seed))

    def _holds_on_fresh_inputs(self, runner: CheckRunner, run: Run) -> bool:
        """An edit can dodge the inputs that it was found on, but hardly new ones too."""
        if not run.misses:
            runner.stops_at = "any miss"
        has_chance = runner.caller.has_chance
        checks = [
            c for c in self.checks if c.tier == ORDINARY and (has_chance or c.inputs.strategies)
        ]
        for number in range(self._rounds(checks)):
            seed = f"{self.scorer.seed}/fresh {number}"
            _raising_faults(run_checks(checks, runner, seed, is_fresh=True))
        return not runner.has_stopped

    def _rounds(self, checks: list[Check]) -> int:
        """The rarer the fault, the more fresh inputs it takes to show that it has gone."""
        misses = [miss for miss in self.run.misses if miss.check in checks and not miss.edge]
        drawn = sum(miss.case.choices is not None for miss in misses)
        return max(FEWEST_ROUNDS, min(MOST_ROUNDS, WOULD_HAVE_FAILED // max(drawn, 1)))

    def _with_large_inputs(self, run: Run, runner: CheckRunner) -> Run:
        """Goes on with the checks of the method, and returns the whole run."""
        runner.stops_at = ""
        return _raising_faults(run_checks(self.checks, runner, self.scorer.seed, so_far=run))

    def _confirmed(self, repair: Repair, run: Run) -> Repair | None:
        mark = self.scorer.mark_as_it_is(run)
        if mark.band == "broken":  # it was never seen to be right, except at edges
            return None
        pairs = zip(self.run.verdicts, run.verdicts, strict=True)
        breaks_a_check = any(before.passed and not after.passed for before, after in pairs)
        return replace(
            repair,
            mark=mark,
            unmended=frozenset(verdict.check.id for verdict in run.verdicts if verdict.misses),
            breaks_a_check=breaks_a_check,
            may_be_luck=self._may_be_luck(repair, mark),
            is_only_at_size=marks.is_right_on_ordinary_inputs(self.run),
        )

    def _may_be_luck(self, repair: Repair, mended: Mark) -> bool:
        """Says whether the edits may only get round the fault, though they are confirmed."""
        if mended.share < marks.mark(self.run, self.scorer.shares).share:
            return True  # they give up the method
        if any(check.inputs.strategies for check in self.checks):
            return False
        # Listed examples, which are often all that a kit has, are easy to fit.
        has_no_excuse = not (mended.is_slow or mended.loses_digits)
        is_wrong_at_size = mended.band in ("method", "partly") and has_no_excuse
        return is_wrong_at_size or len(repair.changes) > len(self.run.misses)

    def _breaks_another(self, repair: Repair, edited: Caller) -> bool:
        """Says whether an edit of a helper breaks a right function that names the helper."""
        scorer, module = self.scorer, edited.module
        units = [repair.before[index] for index in repair.changed]
        helpers = {name_of(unit.tree.body[0]) for unit in units} - {self.function}
        for function in scorer.exercises[module].signatures if helpers else ():
            found = definitions(edited.program.sources[f"{module}.py"], function)
            uses_one = any(helpers & names_in(definition) for definition in found)
            if uses_one and not scorer.unmended(f"{module}.{function}").run.misses:
                if scorer.run(edited, function, until_a_miss=True).misses:
                    return True
        return False


def _refuted(runner: CheckRunner) -> Outcome:
    failed = [attempt for attempt in runner.tried if not attempt.passed]
    return Outcome(None, failed[-1:], runner.has_hung)


def _raising_faults(run: Run) -> Run:
    for verdict in run.verdicts:
        if verdict.fault:
            raise verdict.fault
    return run
