"""One run of a function through all its checks."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from ..values import show
from .check_files import METHOD, ORDINARY, Check, hidden_edges_id
from .check_runner import BadCheck, CheckRunner, Miss
from .watchdog import watchdog

PATIENCE_WHEN_LENDING = 10  # the grader's own time then includes passing calls to the model


@dataclass
class Verdict:
    """What came of one check."""

    check: Check
    was_run: bool = False
    misses: list[Miss] = field(default_factory=list)
    fault: BaseException | None = None  # of the grader

    @property
    def passed(self) -> bool:
        return self.was_run and not self.misses and not self.fault


@dataclass
class Run:
    """The verdicts of all the checks of one function."""

    verdicts: list[Verdict]
    runner: CheckRunner | None = None  # None if the function could not be called

    @property
    def misses(self) -> list[Miss]:
        return [miss for verdict in self.verdicts for miss in verdict.misses]

    @property
    def unwritten(self) -> bool:
        """Says whether the function is still the stub."""
        is_stub = self.runner and self.runner.is_stub
        return bool(is_stub and self.misses and self.misses[0].call.error == "NotImplementedError")


def run_checks(
    checks: Sequence[Check],
    runner: CheckRunner,
    seed: str,
    doubt_checks: bool = False,
    until_a_miss: bool = False,
) -> Run:
    """Runs one function's checks in order, until the rest could not change its mark.

    With `doubt_checks`, a drawn input counts against a student only if the model passes it. With
    `until_a_miss`, the run ends after the first check that fails.
    """
    verdicts = {check.id: Verdict(check) for check in checks}
    run = Run(list(verdicts.values()), runner)
    for check in checks:
        if run.unwritten or (until_a_miss and run.misses) or _is_settled(run, check):
            break
        verdict = verdicts[check.id]
        verdict.was_run = True
        try:
            misses = _run_check(check, runner, seed, doubt_checks)
        except KeyboardInterrupt:
            raise
        except BaseException as fault:  # nothing that a check raises may stop a class
            verdict.fault = fault
            continue
        for miss in misses:
            _charged(miss, verdicts).misses.append(miss)
    return run


def _run_check(check: Check, runner: CheckRunner, seed: str, doubt_check: bool) -> list[Miss]:
    """Returns the misses of one check. A public check has the same inputs under every seed."""
    with watchdog(patience=PATIENCE_WHEN_LENDING if runner.caller.lender else 1):
        misses = runner.run(check, f"{seed}/{check.id}" if check.hidden else check.id)
        drawn = [miss.case.arguments for miss in misses if miss.case.choices is not None]
        if doubt_check and drawn and runner.fails_the_model(check, drawn[0]):
            raise BadCheck(show(drawn[0]))
    return misses


def _is_settled(run: Run, check: Check) -> bool:
    """Says whether the checks of the method, which can take seconds each, need not go on."""
    if check.tier != METHOD or not run.runner:
        return False
    failed_tiers = {miss.check.tier for miss in run.misses if not miss.edge}
    if METHOD in failed_tiers:
        return True
    return ORDINARY in failed_tiers and _fails_every_public_input(run, run.runner)


def _fails_every_public_input(run: Run, runner: CheckRunner) -> bool:
    """Says whether there are ordinary public checks, and no ordinary input of theirs passed."""
    public = [v.check.id for v in run.verdicts if v.check.tier == ORDINARY and not v.check.hidden]
    return bool(public) and runner.passed_ordinary.isdisjoint(public)


def _charged(miss: Miss, verdicts: dict[str, Verdict]) -> Verdict:
    """Returns the verdict that a miss counts against.

    A miss at a declared edge goes to that edge's check, but never from hidden to public.
    """
    check, edge = miss.check, verdicts.get(miss.edge or "")
    if edge and edge.check.hidden == check.hidden:
        return edge
    if edge and check.hidden:
        return verdicts[hidden_edges_id(miss.call.caller.module, check.function)]
    return verdicts[check.id]
