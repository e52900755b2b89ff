"""Credit for a near miss: a share of what the function would earn once small edits mend it."""

import ast
import contextlib
import functools
from dataclasses import replace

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


class Repairs:
    """Searches once for each function's repair. Both its points and its feedback come from that."""

    def __init__(self, scorer: Scorer) -> None:
        self.scorer = scorer
        self.of = functools.cache(self._repair_of)
        self.credited = functools.cache(self._credited)
        self.unshown: dict[str, list[Edited]] = {}  # edits that earned credit, but get no line

    def _repair_of(self, name: str) -> Repair | None:
        """Returns a confirmed repair of the student's own code, without the model's help."""
        run = self.scorer.unmended(name).run
        if not run.runner or marks.is_learnt_by_heart(run):
            return None
        return Search(self.scorer, name, run).best()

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
        if fault:  # the machine failed, so the lower mark must not stand
            verdicts = [Verdict(verdict.check, fault=fault) for verdict in scored.run.verdicts]
            scored = replace(scored, run=Run(verdicts), passes=[False] * len(verdicts))
        return scored

    def _better(self, mark: Mark, near_miss: tuple[int, Mark] | None) -> Mark:
        if not near_miss:
            return mark
        edits, mended = near_miss
        share = round(self.scorer.shares.after_edits(edits) * mended.share, 4)
        if mended.band == "method" and mark.band == "broken":  # now its method is known
            mark = replace(mark, share=min(mark.share, self.scorer.shares.unmended_and_slow))
        if share < mark.share:
            return mark
        return replace(mark, band="near_miss", share=share, edits=edits, mended=mended)

    def _after_search(self, name: str, scored: Scored) -> tuple[int, Mark] | None:
        """Returns how many edits mend the function, and the mark that it would then get."""
        mark = scored.mark
        if mark.lent:
            repair = self._with_the_models_help(name, mark.lent)
        elif not marks.is_right_on_ordinary_inputs(scored.run):
            repair = self.of(name)
        elif mark.loses_digits:
            repair = self.of(name)
            # Writing / for // is a slip. Any other edit here would change only the method.
            if repair and [edit.kind for _, edit in repair.changes] != ["division"]:
                return None
        else:
            return None
        return (len(repair.changes), repair.mark) if repair and repair.mark else None

    def _with_the_models_help(self, name: str, lent: tuple[str, ...]) -> Repair | None:
        """Searches with the model answering for faulty helpers. No student sees what it finds."""
        module, _, function = name.partition(".")
        with self.scorer.borrowing(module, list(lent)) as caller:
            run = sound(self.scorer.run(caller, function))
            if not run.runner or marks.is_right_on_ordinary_inputs(run):
                return None
            return Search(self.scorer, name, run).best()

    @functools.cached_property
    def _mended_syntax(self) -> tuple[dict[str, str], list[syntax.SyntaxEdit]]:
        return syntax.mended(self.scorer.submission.sources)

    def _after_syntax_edits(self, name: str) -> tuple[int, Mark] | None:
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
        self.unshown[name] = [
            Edited(name, edit.file, edit.line, "syntax", edit.before, edit.after, "all")
            for edit in own
        ]
        return len(own), mark


def _is_in(edit: syntax.SyntaxEdit, file: str, statement: ast.stmt) -> bool:
    return edit.file == file and statement.lineno <= edit.line <= (statement.end_lineno or 0)
