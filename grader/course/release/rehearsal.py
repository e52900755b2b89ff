"""Tries all that a release would make, so that a slip in an exercise reaches no student."""

import pkgutil
from collections.abc import Iterator, Sequence

from ...errors import UserError, suggestion
from ...exercise.folder import Exercise
from ...exercise.problems.drawing import Stored, draw_set
from ...exercise.problems.marking import mark
from ...exercise.problems.problem import EDITION
from ...grade import Rubric
from ...intake.submission import Submission
from ...result import Result
from ...scoring.check_files import collect
from ...sheets.worksheet import Sheet
from ..settings.own_exercises import reported
from .handout_source import as_markdown
from .handouts import handout_page
from .notebook import notebook_for

TRIAL_WORKSHEETS = 10


def rehearse(exercises: Sequence[Exercise], rubric: Rubric, difficulty: str = "normal") -> None:
    """Raises UserError if an own exercise's handout, notebook, problems or key cannot be made."""
    for exercise in exercises:
        if exercise.is_built_in:
            continue
        _require_real_names(exercise)
        as_markdown(exercise)
        with reported(f"exercises/{exercise.name}/handout.md"):
            handout_page(exercise, rubric.shares)
            notebook_for(exercise, (), rubric.shares)
        if "problems.py" in exercise.files:
            with reported(f"exercises/{exercise.name}/problems.py"):
                _try_problems(exercise.name, rubric.exercises, difficulty)


def _require_real_names(exercise: Exercise) -> None:
    """Stops at a misspelling in FORBIDDEN, which would forbid nothing."""
    where = f"exercises/{exercise.name}/test_public.py: FORBIDDEN"
    for function, names in getattr(exercise.module("public"), "FORBIDDEN", {}).items():
        if function not in exercise.signatures:
            hint = suggestion(function, exercise.signatures)
            raise UserError(f"{where} names {function}, which is not in solution.py. {hint}")
        if isinstance(names, str):
            raise UserError(f'{where} needs a list for {function}. Write ["{names}"].')
        for name in names:
            path = name.partition("(")[0]
            try:
                pkgutil.resolve_name(path if "." in path else f"builtins.{path}")
            except (ImportError, AttributeError, ValueError):
                raise UserError(
                    f"{where} names {name}, which cannot be found. Correct its spelling, or "
                    "install its package."
                ) from None


def _try_problems(module: str, exercises: Sequence[Exercise], difficulty: str) -> None:
    for number in range(TRIAL_WORKSHEETS):
        drawn = draw_set(f"trial {number}", [module], difficulty, False, exercises, EDITION)
        Sheet.posing("Trial", "", "", drawn, exercises).page(key=True)
        require_sound_key(drawn, exercises)


def require_sound_key(problems: list[Stored], exercises: Sequence[Exercise]) -> None:
    """Hands in a worksheet's own key, and raises UserError unless it scores full."""
    key = Sheet.posing("Key", "", "", problems, exercises).answers_file(key=True)
    result = Result()
    mark(problems, Submission(answers=key), result, exercises)
    for check in result.checks:
        if check.status != "passed":
            raise UserError(
                f"The key's own answer to {check.title} does not score, so no student's would. "
                f"{check.finding} An answer is a list of integers or a word, and its `accepts` "
                "must take it."
            )


def unchecked_functions(exercises: Sequence[Exercise]) -> Iterator[str]:
    """Yields a sentence for each function that students would write for no points."""
    for exercise in exercises:
        checked = {check.function for check in collect(exercise, hidden=True)}
        for function in exercise.signatures:
            if function not in checked:
                yield (
                    f"{exercise.name}.{function} has no check. Add one, or begin its name with _ "
                    "to keep it out of the stub."
                )
