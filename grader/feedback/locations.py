"""Adds the faulty line and a trace to results that are otherwise complete."""

import functools
from collections.abc import Callable

from ..notices import dispensable
from ..result import CheckResult, Edited
from .explainer import Explainer
from .pointer import Location, location_of_repair, look_at
from .trace import trace
from .unfinished import in_the_way

# No small edit is the answer to these, so none is looked for.
SETTLED = ("library-shortcut", "import-not-allowed", "asks-for-input", "changed-parameters")
UNDEFINED = "The call stops here. Where is each name on this line defined, or imported?"


class Locator:
    def __init__(self, explainer_of: Callable[[str], Explainer]) -> None:
        self.explainer_of = explainer_of
        self.location_of = functools.cache(self._location_of)

    def add_to(self, name: str) -> list[Edited]:
        """Fills in one function's results, and returns the edits, which are only for staff."""
        explainer = self.explainer_of(name)
        failed = [check for check in explainer.results if check.id in explainer.shown]
        own = [check for check in failed if check.id not in explainer.culprits]
        with dispensable(f"looking for the faulty line of {name}"):
            for check in failed:
                if found := self.location_of(explainer.culprits.get(check.id, name)):
                    _point(check, found, check.id not in explainer.culprits)
            found = self.location_of(name) if own else None
            if found and found.edits and found.mistake and _may_name(explainer, own):
                for check in own:
                    check.mistake, check.advice = found.mistake, found.advice
            for check in sorted(own, key=lambda check: not check.mistake)[:1]:
                rows, summary = trace(explainer.shown[check.id], found.function if found else "")
                check.trace = [*rows, summary] if summary else rows
                check.trace_has_summary = bool(summary)
            return list(found.edits) if found else []
        return []

    def _location_of(self, name: str) -> Location | None:
        explainer = self.explainer_of(name)
        scorer, runner, results = explainer.scorer, explainer.runner, explainer.results
        if (
            not runner
            or not explainer.scored.run.misses
            or any(c.mistake in SETTLED for c in results)
        ):
            return None
        calls = [miss.call for miss in explainer.scored.run.misses]
        if all(call.error == "NotImplementedError" for call in calls):
            return in_the_way(calls[0])
        if explainer.culprits and explainer.culprits.keys() == explainer.shown.keys():
            return None
        from ..repair.search import Search  # right work does without it

        repair = Search(scorer, name, runner).best()
        # A line that mends a lesser fault would draw the eye away from the wrong method.
        # Nor is doing without an undefined name, in some calls, a mend.
        undefined = [c.outcome for c in calls if c.error == "NameError" and c.outcome.frames]
        is_lesser = undefined or explainer.scored.mark.band == "method"
        if repair and (repair.reach == "all" or not is_lesser):
            return location_of_repair(name, repair, scorer.hidden)
        for outcome in undefined[:1]:  # which needs no repair to confirm it
            file, line, _ = outcome.frames[-1]
            code = scorer.submission.sources[file].split("\n")[line - 1]
            return Location(file, line, f"{look_at(file, line, code)}\n{UNDEFINED}")
        return None


def _may_name(explainer: Explainer, own: list[CheckResult]) -> bool:
    named = {check.mistake for check in own} - {None}
    guess = explainer.diagnosis if named else None
    return not named or bool(guess and guess.is_from_outputs and named == {guess.mistake})


def _point(check: CheckResult, found: Location, is_own: bool) -> None:
    if not check.located:
        check.located, check.pointer = {"file": found.file, "line": found.line}, found.text
        if not is_own:
            check.pointer = found.text.replace(" check pass", " check of that function pass")
