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
    def is_faulty(self) -> bool:
        """Says whether the grader itself failed in it."""
        return any(verdict.fault for verdict in self.verdicts)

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
    is_fresh: bool = False,
    so_far: Run | None = None,
) -> Run:
    """Runs one function's checks in order, until the rest could not change its mark.

    With `doubt_checks`, a drawn input counts against a student only if the model passes it. With
    `until_a_miss`, the run ends after the first check that fails. With `is_fresh`, public checks
    draw their inputs from the seed too. `so_far` is a run of the first checks, to go on from.
    """
    verdicts = {check.id: Verdict(check) for check in checks}
    verdicts |= {verdict.check.id: verdict for verdict in so_far.verdicts} if so_far else {}
    run = Run(list(verdicts.values()), runner)
    for check in checks:
        if run.unwritten or (until_a_miss and run.misses) or _is_settled(run, check):
            break
        verdict = verdicts[check.id]
        if verdict.was_run:
            continue
        verdict.was_run = True
        try:
            misses = _run_check(check, runner, _seed_of(check, seed, is_fresh), doubt_checks)
        except KeyboardInterrupt:
            raise
        except BaseException as fault:  # nothing that a check raises may stop a class
            verdict.fault = fault
            continue
        for miss in misses:
            _charged(miss, verdicts).misses.append(miss)
    return run


def _seed_of(check: Check, seed: str, is_fresh: bool) -> str:
    """A public check has the same inputs under every seed."""
    return f"{seed}/{check.id}" if check.hidden or is_fresh else check.id


def _run_check(check: Check, runner: CheckRunner, seed: str, doubt_check: bool) -> list[Miss]:
    """Returns the misses of one check."""
    with watchdog(patience=PATIENCE_WHEN_LENDING if runner.caller.lender else 1):
        misses = runner.run(check, seed)
        drawn = [miss.case.arguments for miss in misses if miss.case.choices is not None]
        if doubt_check and drawn and runner.fails_the_model(check, drawn[0]):
            raise BadCheck(show(drawn[0]))
    return misses


def _is_settled(run: Run, check: Check) -> bool:
    """Says whether the run need not go on. The checks of the method can take seconds each."""
    if run.runner and run.runner.has_stopped:
        return True
    if check.tier != METHOD or not run.runner:
        return False
    misses = [miss for miss in run.misses if not miss.edge]
    if any(miss.check.tier == METHOD and not is_a_lapse(miss, run) for miss in misses):
        return True
    fails_ordinary = any(miss.check.tier == ORDINARY for miss in misses)
    return fails_ordinary and _fails_every_public_input(run, run.runner)


def is_a_lapse(miss: Miss, run: Run) -> bool:
    """Says whether a large input fails for a reason other than its size.

    That is so if it is a listed trap, and a larger input of the same check passes.
    """
    assert run.runner
    passed = (each for each in run.runner.tried if each.passed and each.check == miss.check)
    sizes = (call.size for attempt in passed for call in attempt.calls)
    return miss.is_at_a_trap and any(size > miss.call.size for size in sizes)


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
