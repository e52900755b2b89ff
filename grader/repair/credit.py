"""Credit for a near miss: a share of what the function would earn once small edits mend it."""

import ast
import contextlib
import functools
from dataclasses import replace
from typing import NamedTuple

from ..notices import dispensable
from ..result import Edited
from ..sandbox.host.process import WorkerFault
from ..scoring import marks
from ..scoring.marks import Mark
from ..scoring.reach import reachable
from ..scoring.runs import Run, Verdict
from ..scoring.salvage import salvaged
from ..scoring.scorer import Scored, Scorer, sound
from . import syntax
from .repair import MOST_EDITS, Repair
from .search import Search


class NearMiss(NamedTuple):
    edits: int
    mark: Mark  # that the function gets after them
    is_confirmed: bool = True  # false if the edits mend only some of the ordinary cases
    repair: Repair | None = None  # unless the edits are of syntax


class Repairs:
    """Searches once for each function's repair. Both its points and its feedback come from that."""

    def __init__(self, scorer: Scorer) -> None:
        self.scorer = scorer
        self._search_for = functools.cache(self._new_search)
        self.credited = functools.cache(self._credited)
        self.syntax_edits: dict[str, list[Edited]] = {}  # edits of syntax that earned credit
        self.behind_mark: dict[str, Repair] = {}  # the repair that each near miss was credited for

    def of(self, name: str) -> Repair | None:
        """Returns a confirmed repair of the student's own code, without the model's help."""
        search = self._search_for(name)
        return search.best if search else None

    def _new_search(self, name: str) -> Search | None:
        run = self.scorer.unmended(name).run
        if not run.runner or (marks.is_learnt_by_heart(run) and self._holds_a_table(name)):
            return None
        return Search(self.scorer, name, run)

    def _holds_a_table(self, name: str) -> bool:
        """Says whether the function's code has constants enough to list the public examples."""
        module, _, function = name.partition(".")
        used = reachable(self.scorer.submission.sources, module, function)
        nodes = (node for _, statement in used for node in ast.walk(statement))
        values = {repr(node.value) for node in nodes if isinstance(node, ast.Constant)}
        return len(values) > marks.MANY_PUBLIC_CASES

    def _credited(self, name: str) -> Scored:
        """Returns the function's score, with credit for a near miss if that is better."""
        scored = self.scorer.unmended(name)
        fault = None
        with dispensable(f"looking for a small repair of {name}"):
            try:
                near_miss = self._after_syntax_edits(name) or self._after_search(name, scored)
            except (WorkerFault, OSError) as error:
                fault = error
            else:
                scored = scored.marked(self._better(scored.mark, near_miss))
                if near_miss and near_miss.repair and scored.mark.band == "near_miss":
                    self.behind_mark[name] = near_miss.repair
        if fault:  # the machine failed, so the lower mark must not stand
            verdicts = [Verdict(verdict.check, fault=fault) for verdict in scored.run.verdicts]
            scored = replace(scored, run=Run(verdicts), passes=[False] * len(verdicts))
        return scored

    def _better(self, mark: Mark, near_miss: NearMiss | None) -> Mark:
        if not near_miss:
            return mark
        edits, mended, is_confirmed, _ = near_miss
        share = round(self.scorer.shares.after_edits(edits) * mended.share, 4)
        if not is_confirmed:
            share = round(min(share, self.scorer.shares.unmended), 2)
            is_better = mark.band == "broken" and share > mark.share
            return replace(mark, share=share, edits=edits) if is_better else mark
        if mended.band == "method" and mark.band == "broken":  # now its method is known
            mark = replace(mark, share=min(mark.share, self.scorer.shares.unmended_and_slow))
        if share < mark.share:
            return mark
        return replace(mark, band="near_miss", share=share, edits=edits, mended=mended)

    def _after_search(self, name: str, scored: Scored) -> NearMiss | None:
        """Returns how many edits mend the function, and the mark that it would then get."""
        mark = scored.mark
        if mark.lent:
            return self._with_the_models_help(name, mark.lent)
        if not marks.is_right_on_ordinary_inputs(scored.run):
            return _near_miss(self._search_for(name))
        if mark.loses_digits and (repair := self.of(name)):
            # Writing / for // is a slip. Any other edit here would change only the method.
            if [edit.kind for _, edit in repair.changes] == ["division"]:
                return _near_miss(self._search_for(name))
        return None

    def _with_the_models_help(self, name: str, lent: tuple[str, ...]) -> NearMiss | None:
        """Searches with the model answering for faulty helpers. No student sees what it finds."""
        module, _, function = name.partition(".")
        with self.scorer.borrowing(module, list(lent)) as caller:
            run = sound(self.scorer.run(caller, function))
            if not run.runner or marks.is_right_on_ordinary_inputs(run):
                return None
            return _near_miss(Search(self.scorer, name, run))

    @functools.cached_property
    def _mended_syntax(self) -> tuple[dict[str, str], list[syntax.SyntaxEdit]]:
        return syntax.mended(self.scorer.submission.sources)

    def _after_syntax_edits(self, name: str) -> NearMiss | None:
        """Returns how many edits make the function's code into Python, and its mark after them."""
        module, _, function = name.partition(".")
        caller = self.scorer.caller(module)
        if not caller.skipped:
            return None
        sources, edits = self._mended_syntax
        used = reachable(sources, module, function)
        own = [edit for edit in edits if any(_is_in(edit, *place) for place in used)]
        if not 0 < len(own) <= MOST_EDITS:
            return None
        with contextlib.closing(salvaged(caller.with_sources(sources))) as mended:
            mark = self.scorer.mark(sound(self.scorer.run(mended, function)))
        if mark.band == "broken":
            return None
        self.syntax_edits[name] = [
            Edited(name, edit.file, edit.line, "syntax", edit.before, edit.after, "all")
            for edit in own
        ]
        return NearMiss(len(own), mark)


def _near_miss(search: Search | None) -> NearMiss | None:
    """Returns the search's repair that earns most, or else the edits that came nearest to one."""
    if not search:
        return None
    after_edits = search.scorer.shares.after_edits
    found = [
        NearMiss(len(each.changes), each.mark, repair=each)
        for each in search.confirmed
        if each.mark
    ]
    if found:
        return max(found, key=lambda each: after_edits(each.edits) * each.mark.share)
    if search.nearest and search.nearest.mark:
        return NearMiss(len(search.nearest.changes), search.nearest.mark, is_confirmed=False)
    return None


def _is_in(edit: syntax.SyntaxEdit, file: str, statement: ast.stmt) -> bool:
    return edit.file == file and statement.lineno <= edit.line <= (statement.end_lineno or 0)
