"""One run of a function through all its checks."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from ..values import show
from .check_files import METHOD, ORDINARY, Check, hidden_edges_id
from .check_runner import BadCheck, CheckRunner, Miss
from .watchdog import watchdog


@dataclass
class Verdict:
    check: Check
    was_run: bool = False
    misses: list[Miss] = field(default_factory=list)
    fault: BaseException | None = None  # of the grader

    @property
    def passed(self) -> bool:
        return self.was_run and not self.misses and not self.fault


@dataclass
class Run:
    verdicts: list[Verdict]
    runner: CheckRunner | None = None  # None if the function could not be called

    @property
    def misses(self) -> list[Miss]:
        return [miss for verdict in self.verdicts for miss in verdict.misses]

    @property
    def unwritten(self) -> bool:
        is_stub = self.runner and self.runner.is_stub
        return bool(is_stub and self.misses and self.misses[0].call.error == "NotImplementedError")


def run_checks(
    checks: Sequence[Check],
    runner: CheckRunner,
    seed: str,
    doubt_checks: bool = False,
    until_a_miss: bool = False,
) -> Run:
    """With `doubt_checks`, a drawn input counts against a student only if the model passes it."""
    verdicts = {check.id: Verdict(check) for check in checks}
    run = Run(list(verdicts.values()), runner)
    for check in checks:
        if run.unwritten or (until_a_miss and run.misses) or _is_settled(run, check):
            break
        verdict = verdicts[check.id]
        verdict.was_run = True
        try:
            with watchdog(patience=10 if runner.caller.lender else 1):
                misses = runner.run(check, f"{seed}/{check.id}" if check.hidden else check.id)
                drawn = [miss.case.arguments for miss in misses if miss.case.choices is not None]
                if doubt_checks and drawn and runner.fails_the_model(check, drawn[0]):
                    raise BadCheck(show(drawn[0]))
        except KeyboardInterrupt:
            raise
        except BaseException as fault:  # nothing that a check raises may stop a class
            verdict.fault = fault
            continue
        for miss in misses:
            _charged(miss, verdicts).misses.append(miss)
    return run


def _is_settled(run: Run, check: Check) -> bool:
    """Whether the checks of the method, which can take seconds each, need not go on."""
    if check.tier != METHOD or not run.runner:
        return False
    tiers = {miss.check.tier for miss in run.misses if not miss.edge}
    public = [v.check.id for v in run.verdicts if v.check.tier == ORDINARY and not v.check.hidden]
    never_right = public and run.runner.passed_ordinary.isdisjoint(public)
    return METHOD in tiers or bool(ORDINARY in tiers and never_right)


def _charged(miss: Miss, verdicts: dict[str, Verdict]) -> Verdict:
    """A miss at a declared edge goes to that edge's check, but never from hidden to public."""
    check, edge = miss.check, verdicts.get(miss.edge or "")
    if edge and edge.check.hidden == check.hidden:
        return edge
    if edge and check.hidden:
        return verdicts[hidden_edges_id(miss.call.caller.module, check.function)]
    return verdicts[check.id]
