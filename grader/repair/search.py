"""The search for a few small edits that make a failing function pass.

Single edits are tried first, the likeliest first. Those that bring the results nearer to
right are then built on. Nothing is reported as a repair until the real checks have passed it.
"""

import contextlib
from collections.abc import Sequence
from dataclasses import replace

from ..exercise.stubs import definitions
from ..sandbox.host.calls import Caller
from ..scoring.check_runner import CheckRunner
from ..scoring.runs import Run, run_checks
from ..scoring.scorer import Scorer
from .probes import OUT_OF_STEPS, Case, CaseRunner, Change, Trial, chosen_cases
from .repair import Repair
from .suspects import Suspects
from .unit import name_of, names_in

BUDGET = 4_800_000  # in the units of probes.py; about 1.3 s of CPU
COST_OF_LISTING, COST_OF_CONFIRMING, COST_OF_A_STALL = 150, 350_000, 1_500_000
MOST_EDITS = 3
CHUNK = 120  # edits tried before looking whether one has worked
FOLLOW_UP_COST = 3  # an edit after the first must be a likely one
PARTIAL_COST = 2.1  # and so must one that is pointed at for mending only some failures
LESSER_PARTIAL_COST = PARTIAL_COST - 0.2  # if it mends under half of them
# Shares of the budget: for the first single edits, for more of them, and for each follow-up.
FIRST_SHARE, SECOND_SHARE, FOLLOW_UP_SHARE = 0.4, 0.2, 0.13
FOLLOW_UPS_BEFORE_SINGLES = 3  # after so many, the single edits that are left get a turn
COST_PER_MERIT = 20  # in ranking edits, so much cost cancels one point of merit
COST_PER_SHARE = 8  # in ranking partial repairs, so much cost cancels passing every case
CALLS_RECORDED = 3  # failing calls, to see which code they run
MOST_HOPEFUL = 8  # edits of a chunk that only come nearer, and are tried on every case
SIFTING_CASES, FEWEST_SIFTED, MOST_SIFTED = 5, 4, 12
# A case's limit in steps is a margin and a multiple of what the student's own code took.
SPARE_STEPS, STEPS_FACTOR = 1200, 3
STEPS_IF_ENDLESS, STEPS_FOR_COUNTEREXAMPLE = 2500, 20_000
ROOMY_FACTOR = 4  # on those limits, for the few edits that are tried on every case
NEW_COUNTEREXAMPLES = 2  # from each repair that the real checks refuse
BRISKNESS = 6  # time limits are cut so many times to confirm a repair; their margin is tenfold
GAIN_FOR_GETTING_FURTHER = 0.05

Behaviour = tuple[str, ...]  # what a version of the code gave on each case


class Search:
    """One search for a repair of one function, within a fixed budget of work."""

    def __init__(self, scorer: Scorer, name: str, runner: CheckRunner) -> None:
        self.scorer, self.name, self.runner = scorer, name, runner
        self.module, _, self.function = name.partition(".")
        self.case_runner, self.cases = CaseRunner(runner), chosen_cases(runner.tried)
        self.counterexamples: list[Case] = []  # from repairs that the real checks refused
        self.improvements: list[Repair] = []  # each does better than the code it was made from
        self.mends_small: Repair | None = None

    def best(self) -> Repair | None:
        """Returns a repair that mends every check, or else every small input, or else some."""
        failing = [case.call for case in self.cases if not case.attempt.passed]
        if not failing:
            return None
        suspects = Suspects(failing[:CALLS_RECORDED], set(self.scorer.names) - {self.name})
        start = self._measured(Repair(suspects.units, suspects.units))
        if not suspects.units or start.passes == len(start.trials):
            return None
        return self._search(suspects, start) or self.mends_small or self._most_mended(start)

    def _search(self, suspects: Suspects, start: Repair) -> Repair | None:
        """Tries single edits and follow-ups in turn, until one is confirmed or work must stop."""
        singles = self._listed(suspects, start)
        built_on: set[Behaviour] = set()
        found = self._one_more(start, singles, BUDGET * FIRST_SHARE)
        while not found and self._may_go_on():
            base = self._next_base(built_on)
            if singles and (not base or len(built_on) >= FOLLOW_UPS_BEFORE_SINGLES):
                found = self._one_more(start, singles, self._after_spending(SECOND_SHARE))
                if base:  # the rest of the budget is for follow-ups
                    singles = []
            elif base:
                built_on.add(_behaviour(base))
                found = self._follow_up(suspects, base)
            else:
                break
        return found

    def _may_go_on(self, until: float = BUDGET) -> bool:
        return self.case_runner.spent < min(until, BUDGET) and not self.mends_small

    def _after_spending(self, share: float) -> float:
        """Returns what will have been spent once a further share of the budget has gone."""
        return self.case_runner.spent + BUDGET * share

    def _next_base(self, built_on: set[Behaviour]) -> Repair | None:
        """Returns the best improvement whose results differ from those already built on."""
        fresh = [
            repair
            for repair in self.improvements
            if _behaviour(repair) not in built_on and len(repair.changes) < MOST_EDITS
        ]
        return max(fresh, key=lambda each: each.merit - each.cost / COST_PER_MERIT, default=None)

    def _follow_up(self, suspects: Suspects, base: Repair) -> Repair | None:
        likely = [change for change in self._listed(suspects, base) if _is_likely(change)]
        return self._one_more(base, likely, self._after_spending(FOLLOW_UP_SHARE))

    def _listed(self, suspects: Suspects, base: Repair) -> list[Change]:
        changes = suspects.changes(base)
        self.case_runner.spent += COST_OF_LISTING * len(changes)
        return changes

    def _measured(self, start: Repair) -> Repair:
        """Tries the code as it is. That drops the long cases, and sets the others' limits."""
        pairs = [(case, self._tried(start, [None], [case])[0][0]) for case in self.cases]
        kept = [(case, trial) for case, trial in pairs if _ends_as_in_the_check(case, trial)]
        if all(trial.passed for _, trial in kept):
            kept.append(pairs[0])  # the smallest failing case
        for case, trial in kept:
            if trial.error == OUT_OF_STEPS:
                case.limit = STEPS_IF_ENDLESS
            else:
                case.limit = SPARE_STEPS + STEPS_FACTOR * trial.steps
        self.cases = [case for case, _ in kept]
        return replace(start, trials=tuple(trial for _, trial in kept))

    def _tried(
        self, base: Repair, changes: Sequence[Change | None], cases: Sequence[Case]
    ) -> list[list[Trial]]:
        return self.case_runner.tried(base.after, base.changed, changes, cases, BUDGET)

    def _one_more(self, base: Repair, changes: list[Change], until: float) -> Repair | None:
        """Returns a confirmed repair, if one more of the changes makes one.

        The changes that are tried are taken off the list.
        """
        while changes and self._may_go_on(until):
            chunk = changes[:CHUNK]
            del changes[:CHUNK]
            for repair in self._in_full(base, self._promising(base, chunk)):
                if repair.is_complete and (confirmed := self._confirmed(repair)):
                    return confirmed
                if base.merit < repair.merit and repair.passes < len(repair.trials):
                    self.improvements.append(repair)
        return None

    def _promising(self, base: Repair, changes: list[Change]) -> list[Change]:
        """Returns the changes that mend two failing cases, then some that come nearer on them."""
        before, cases = self._two_failing(base)
        mending, worth = [], {}
        for change, row in zip(changes, self._tried(base, changes, cases), strict=True):
            if all(trial.passed for trial in row):
                mending.append(change)
            elif _is_likely(change) and (gain := _gain(before, row)) > 0:
                worth[change] = gain - change[1].cost / COST_PER_MERIT
        hopeful = sorted(worth, key=lambda change: -worth[change])
        return self._sifted(base, mending) + hopeful[:MOST_HOPEFUL]

    def _two_failing(self, base: Repair) -> tuple[list[Trial], list[Case]]:
        """Returns the first and the middle failing trial, which may be one, and their cases."""
        failing = [index for index, trial in enumerate(base.trials) if not trial.passed]
        chosen = sorted({failing[0], failing[len(failing) // 2]})
        return [base.trials[index] for index in chosen], [self.cases[index] for index in chosen]

    def _sifted(self, base: Repair, changes: list[Change]) -> list[Change]:
        """Returns the changes that do best on a few more cases, since many pass two by luck."""
        some = self.cases[:: max(1, len(self.cases) // SIFTING_CASES)]
        rows = self._tried(base, changes, some)
        passes = {c: sum(t.passed for t in row) for c, row in zip(changes, rows, strict=True)}
        ranked = sorted(changes, key=lambda change: -passes[change])
        pass_all = [change for change in ranked if passes[change] == len(some)]
        return pass_all[:MOST_SIFTED] if len(pass_all) >= FEWEST_SIFTED else ranked[:FEWEST_SIFTED]

    def _in_full(self, base: Repair, changes: list[Change]) -> list[Repair]:
        """Tries each change on every case, and returns the repairs, the best first."""
        roomy = [replace(case, limit=ROOMY_FACTOR * case.limit) for case in self.cases]
        rows = self._tried(base, changes, roomy)
        repairs = [base.then(change, row) for change, row in zip(changes, rows, strict=True)]
        return sorted(repairs, key=lambda repair: (-repair.passes, repair.cost + repair.effort))

    def _confirmed(self, repair: Repair) -> Repair | None:
        """Returns the repair if the edited files pass the real checks."""
        (row,) = self._tried(repair, [None], self.counterexamples)
        if self.case_runner.spent > BUDGET or not all(trial.passed for trial in row):
            return None
        self.case_runner.spent += COST_OF_CONFIRMING
        with contextlib.closing(self._caller_for(repair)) as caller:
            if self.function not in caller.defined:
                return None
            runner = self.scorer.runner(caller, self.function)
            checks = self.scorer.checks(self.module, self.function)
            run = run_checks(checks, runner, self.scorer.seed, until_a_miss=True)
            if all(verdict.passed for verdict in run.verdicts):
                return (
                    None if self._breaks_another(repair, caller) else replace(repair, reach="all")
                )
        self._learn_from_refusal(repair, run, runner)
        return None

    def _caller_for(self, repair: Repair) -> Caller:
        """Returns a caller of the edited files, with short time limits."""
        program, sandbox = self.runner.caller.program, self.scorer.sandbox
        edited = replace(program, sources=repair.applied_to(program.sources))
        brisk = replace(sandbox, time_factor=sandbox.time_factor / BRISKNESS)
        return Caller(edited, brisk, self.module, self.scorer.seed)

    def _learn_from_refusal(self, repair: Repair, run: Run, runner: CheckRunner) -> None:
        """Keeps the small inputs that the repair failed, or the repair if only large ones did."""
        if any(miss.call.hung for miss in run.misses):
            self.case_runner.spent += COST_OF_A_STALL
        refused = [Case(each, STEPS_FOR_COUNTEREXAMPLE) for each in runner.tried if not each.passed]
        if not refused:
            return
        if not refused[0].is_large:
            self.counterexamples += refused[:NEW_COUNTEREXAMPLES]
        elif not self.mends_small and self._fails_a_small_case():
            self.mends_small = replace(repair, reach="small")

    def _fails_a_small_case(self) -> bool:
        """Says whether the student's own code failed a small case."""
        return any(not case.attempt.passed and not case.is_large for case in self.cases)

    def _breaks_another(self, repair: Repair, edited: Caller) -> bool:
        """Says whether an edit of a helper breaks a right function that names the helper."""
        scorer, module = self.scorer, self.module
        units = [repair.before[index] for index in repair.changed]
        helpers = {name_of(unit.tree.body[0]) for unit in units} - {self.function}
        if not helpers:
            return False
        for function in scorer.exercises[module].signatures:
            found = definitions(edited.program.sources[f"{module}.py"], function)
            uses_one = any(helpers & names_in(definition) for definition in found)
            if uses_one and not scorer.scored(f"{module}.{function}").run.misses:
                checks, runner = scorer.checks(module, function), scorer.runner(edited, function)
                if run_checks(checks, runner, scorer.seed, until_a_miss=True).misses:
                    return True
        return False

    def _most_mended(self, start: Repair) -> Repair | None:
        """Returns the best of the sound partial repairs."""
        sound = [repair for repair in self.improvements if _is_sound(start, repair)]
        return max(
            sound, key=lambda r: r.passes / len(r.trials) - r.cost / COST_PER_SHARE, default=None
        )


def _is_likely(change: Change) -> bool:
    _, edit = change
    return edit.cost <= FOLLOW_UP_COST


def _ends_as_in_the_check(case: Case, trial: Trial) -> bool:
    """Says whether the trial of unedited code agrees with the check, and had steps enough."""
    is_too_long = trial.error == OUT_OF_STEPS and not case.call.endless
    return not is_too_long and trial.passed == case.attempt.passed


def _is_sound(start: Repair, repair: Repair) -> bool:
    """Says whether likely edits break nothing, and mend cases that have different answers."""
    pairs = list(zip(start.trials, repair.trials, strict=True))
    if any(old.passed and not new.passed for old, new in pairs):
        return False
    mended = [new.value for old, new in pairs if new.passed and not old.passed]
    is_varied = len(set(mended)) >= max(2, len(mended) / 2)
    mends_half = 2 * len(mended) >= len(pairs) - start.passes
    most_cost = PARTIAL_COST if mends_half else LESSER_PARTIAL_COST
    return is_varied and all(edit.cost <= most_cost for _, edit in repair.changes)


def _gain(before: list[Trial], after: list[Trial]) -> float:
    """Returns how much better the trials went after an edit. Each of those `before` failed."""

    def worth(old: Trial, new: Trial) -> float:
        gain = new.merit - old.nearness
        if old.error not in ("", OUT_OF_STEPS, new.error) and new.line > old.line:
            gain += GAIN_FOR_GETTING_FURTHER
        return gain

    return sum(map(worth, before, after))


def _behaviour(repair: Repair) -> Behaviour:
    return tuple(trial.value or trial.error for trial in repair.trials)
