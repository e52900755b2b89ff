"""Turns a function's verdicts into results that say what went wrong. The points are given."""

import contextlib
import traceback
from dataclasses import replace
from typing import Any

from ..result import CheckResult
from ..sandbox.calls import Call
from ..scoring.check_runner import BadCheck, is_unwritten
from ..scoring.follow_through import earlier_than
from ..scoring.runs import Verdict
from ..scoring.scorer import Scored, Scorer
from ..values import show_call
from . import blame, findings, loading
from .diagnosis import diagnose, diagnose_memory_of_calls
from .evidence import Evidence
from .marking import credit_to_come, marking_of

Words = dict[str, Any]  # fields of a CheckResult, and never its score
TOO_SLOW = (
    "The handout's method finishes this input at once. Which of your loops grows with the size "
    "of the input faster than the handout's section on cost allows?"
)


class Explainer:
    def __init__(self, scorer: Scorer, scored: Scored) -> None:
        self.scorer, self.scored, self.sources = scorer, scored, scorer.submission.sources
        self.exercise, self.function = scored.exercise, scored.function
        self.name = f"{self.exercise.name}.{self.function}"
        self.seen = Evidence(scored.run.runner) if scored.run.runner else None

    def results(self) -> list[CheckResult]:
        scored, found = self.scored, []
        marking = marking_of(scored.mark, scored.run)
        for verdict, passed, score in zip(
            scored.run.verdicts, scored.passes, scored.scores, strict=True
        ):
            check = verdict.check
            worth, status = check.terms.points, "passed" if passed else "failed"
            bare = CheckResult(check.id, self.name, check.title, "failed", 0, worth, check.hidden)
            words = {
                "status": status,
                **({} if passed and not verdict.fault else self._words(verdict)),
            }
            found.append(
                replace(bare, score=score, band=scored.mark.band, marking=marking, **words)
            )
        return found

    def _words(self, verdict: Verdict) -> Words:
        if isinstance(verdict.fault, BadCheck):
            finding = "The model solution fails this check too, so staff must correct the check."
            return {"status": "error", "finding": f"{finding} The input: {verdict.fault}."}
        if verdict.fault:
            return _fault(verdict.fault)
        if not self.seen:
            return self._obstacle()
        if self.scored.run.unwritten:
            return self._to_do()
        if verdict.passed:
            return {"finding": "It passes this check only with your own faulty helper."}
        if not verdict.misses:
            return _blocked("Not run, because an earlier check of the method has failed.")
        first = verdict.misses[0].call
        if is_unwritten(first):
            return self._to_do()
        # A slip in a rule, or in the machine, costs the explanation and nothing else.
        with contextlib.suppress(Exception), contextlib.closing(first.caller):
            return self._blame(first, self.seen) or self._diagnosis(verdict, self.seen)
        return self._shown(first)

    def _obstacle(self) -> Words:
        """Why the function cannot even be called."""
        module, scorer = self.exercise.name, self.scorer
        if f"{module}.py" not in self.sources:
            return {"finding": scorer.submission.why_missing(f"{module}.py")}
        caller = scorer.caller(module)
        if caller.loaded.ending == "returned":
            return loading.function_problem(
                module, self.function, self.exercise.signatures, caller.defined, self.sources
            )._asdict()
        problem = loading.load_problem(module, caller.loaded, self.sources)._asdict()
        for frame in caller.loaded.frames:
            other = frame.file.removesuffix(".py")
            if other != module and other in scorer.exercises and frame.function == "<module>":
                if scorer.caller(other).loaded.ending != "returned":
                    advice = f"{module}.py imports {other}.py, which does not load. Fix that first."
                    earlier = {
                        name.partition(".")[0] for name in earlier_than(self.name, scorer.exercises)
                    }
                    if not scorer.hidden and other in earlier:
                        advice += f" {credit_to_come(f'{module}.py', f'{other}.py')}"
                    return problem | _blocked(advice)
        return problem

    def _to_do(self) -> Words:
        return {"status": "todo", "finding": f"{self.name} is not written yet."}

    def _blame(self, call: Call, seen: Evidence) -> Words:
        cause = blame.culprit(call, self.scorer, seen.runner.hopeless)
        if not cause:
            return self._to_do() if call.error == "NotImplementedError" else {}
        written = not self.scorer.scored(cause).run.unwritten
        state = "fails its own checks" if written else "is not written yet"
        advice = f"{self.function} relies on {cause}, which {state}. Start there."
        if not self.scorer.hidden and self.scorer.may_lean_on(self.name, cause):
            advice += f" {credit_to_come(self.function, cause)}"
        return (self._shown(call) if written else {}) | _blocked(advice)

    def _diagnosis(self, verdict: Verdict, seen: Evidence) -> Words:
        misses = seen.take(verdict)
        first, wanted = misses[0], self.exercise.signatures[self.function][0]
        where = first.caller.defined[self.function]
        if problem := loading.parameter_problem(
            self.exercise.name, self.function, wanted, first.outcome, where, self.sources
        ):
            return problem._asdict()
        call, mistake, advice = diagnose_memory_of_calls(misses) or diagnose(
            self.exercise, seen, misses
        )
        is_method = verdict.check.terms.is_method
        if is_method and seen.is_incorrect and mistake != seen.mistake:
            mistake, advice = None, ""  # large inputs say little while small ones go wrong
        elif is_method and call.stalled and not mistake:
            if seen.mistake in (None, "too-slow") and not seen.is_incorrect:
                mistake, advice = "too-slow", TOO_SLOW
        seen.mistake = seen.mistake or mistake
        return {"mistake": mistake, "advice": advice, **self._shown(call)}

    def _shown(self, call: Call) -> Words:
        where = call.caller.defined[call.function]
        in_full = show_call(call.function, call.args, 20_000)
        return {
            "finding": findings.finding(call),
            "lines": findings.own_lines(call.outcome.frames, self.sources)
            or loading.definition_line(self.exercise.name, where, self.sources),
            "printed": call.outcome.printed,
            "call": "" if in_full == str(call) else in_full,
        }


def _blocked(advice: str) -> Words:
    return {"status": "blocked", "mistake": None, "advice": advice}


def _fault(fault: BaseException) -> Words:
    where = traceback.extract_tb(fault.__traceback__)[-1]
    return {
        "status": "error",
        "finding": f"The grader itself failed here ({type(fault).__name__} in {where.name}: "
        f"{str(fault)[:200]}). This is not your fault, and staff must regrade it.",
    }
