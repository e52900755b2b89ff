"""Keeps the import paths of earlier releases working. RENAMED is the one table of them."""

import importlib
import sys
from collections.abc import Sequence
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

from .exercises import TEACHING_ORDER

# An old module, and where its names are now: modules below `factorkit`, or EXERCISE/FILE.
RENAMED: dict[str, list[str]] = {
    "grader.library": ["grader.exercise.folder"],
    "grader.stubs": ["grader.exercise.stubs"],
    "grader.answers": ["grader.exercise.answers"],
    "grader.archives": ["grader.intake.archives"],
    "grader.submission": ["grader.intake.submission"],
    "grader.course.pieces": ["grader.intake.downloads"],
    "grader.session": ["grader.sandbox.host.calls"],
    "grader.sandbox.surroundings": ["grader.sandbox.child.replaced_builtins"],
    "grader.show": ["grader.values"],
    "grader.suite": ["grader.scoring.check_files"],
    "grader.sampling": ["grader.scoring.inputs"],
    "grader.trial": ["grader.scoring.check_runner"],
    "grader.watchdog": ["grader.scoring.watchdog"],
    "grader.blame": ["grader.feedback.blame"],
    "grader.diagnosis": ["grader.feedback.diagnosis", "grader.checks"],
    "grader.loading": ["grader.feedback.loading"],
    "grader.growth": ["grader.feedback.growth"],
    "grader.wording": ["grader.feedback.findings"],
    "grader.symptoms.general": ["grader.feedback.general_mistakes"],
    "grader.engine": ["grader.grade"],
    "grader.commands": ["grader.student.commands"],
    "grader.hint": ["grader.student.hint"],
    "grader.pack": ["grader.student.pack"],
    "grader.watch": ["grader.student.watch"],
    "grader.workspace": ["grader.student.workspace"],
    "grader.pytest_plugin": ["grader.student.pytest_plugin"],
    "grader.course.generated": ["grader.course.release.staff_edits"],
    "grader.course.classes": ["grader.course.class_run"],
    "grader.course.setup": ["grader.course.people.enrolment"],
    "grader.course.tables": ["grader.lms.common.tables"],
    "grader.course.columns": ["grader.lms.common.columns"],
    "grader.course.layouts": ["grader.lms.common.platform", "grader.lms.common.times"],
    "grader.course.lms": ["grader.course.deliver.export"],
    "grader.course.gradescope": ["grader.course.deliver.autograder"],
    "grader.sandbox.calls": ["grader.sandbox.host.calls"],
    "grader.sandbox.lender": ["grader.sandbox.host.lender"],
    "grader.sandbox.meter": ["grader.sandbox.host.meter"],
    "grader.sandbox.outcome": ["grader.sandbox.host.outcome"],
    "grader.sandbox.packages": ["grader.sandbox.host.packages"],
    "grader.sandbox.pipes": ["grader.sandbox.host.pipes"],
    "grader.sandbox.probe": ["grader.sandbox.host.probe"],
    "grader.sandbox.process": ["grader.sandbox.host.process"],
    "grader.sandbox.routes": ["grader.sandbox.host.routes"],
    "grader.sandbox.syscalls": ["grader.sandbox.host.syscalls"],
    "grader.sandbox.borrowing": ["grader.sandbox.child.borrowing"],
    "grader.sandbox.call_modes": ["grader.sandbox.child.call_modes"],
    "grader.sandbox.confine": ["grader.sandbox.child.confine"],
    "grader.sandbox.failed_imports": ["grader.sandbox.child.failed_imports"],
    "grader.sandbox.imports": ["grader.sandbox.child.imports"],
    "grader.sandbox.namesakes": ["grader.sandbox.child.imports"],
    "grader.sandbox.observers": ["grader.sandbox.child.observers"],
    "grader.sandbox.repeats": ["grader.sandbox.child.repeats"],
    "grader.sandbox.replaced_builtins": ["grader.sandbox.child.replaced_builtins"],
    "grader.sandbox.ticks": ["grader.sandbox.child.ticks"],
    "grader.sandbox.variants": ["grader.sandbox.child.variants"],
    "grader.sandbox.worker": ["grader.sandbox.child.worker"],
    "grader.feedback.locate.pointer": ["grader.feedback.pointer"],
    "grader.feedback.whereabouts": ["grader.feedback.locations"],
    "grader.feedback.locate.expression_edits": ["grader.repair.expression_edits"],
    "grader.feedback.locate.probes": ["grader.repair.probes"],
    "grader.feedback.locate.repair": ["grader.repair.repair"],
    "grader.feedback.locate.search": ["grader.repair.search"],
    "grader.feedback.locate.statement_edits": ["grader.repair.statement_edits"],
    "grader.feedback.locate.suspects": ["grader.repair.suspects"],
    "grader.feedback.locate.unit": ["grader.repair.unit"],
    "grader.feedback.locate": [],
    "grader.course.config": ["grader.course.settings.config"],
    "grader.course.config_file": ["grader.course.settings.config_file"],
    "grader.course.secret": ["grader.course.settings.secret"],
    "grader.course.own_exercises": ["grader.course.settings.own_exercises"],
    "grader.course.selftest": ["grader.course.settings.selftest"],
    "grader.course.roster": ["grader.course.people.roster", "grader.course.people.roster_file"],
    "grader.course.enrolment": ["grader.course.people.enrolment"],
    "grader.course.lms_exports": ["grader.course.people.lms_exports"],
    "grader.course.kit": ["grader.course.release.kit"],
    "grader.course.handouts": ["grader.course.release.handouts"],
    "grader.course.mathematics": ["grader.sheets.mathematics"],
    "grader.course.notebook": ["grader.course.release.notebook"],
    "grader.course.pdf": ["grader.course.release.pdf"],
    "grader.course.sheets": ["grader.sheets.worksheet"],
    "grader.course.wheels": ["grader.course.release.wheels"],
    "grader.course.staff_edits": ["grader.course.release.staff_edits"],
    "grader.course.worked_answers": ["grader.course.release.worked_answers"],
    "grader.course.policy": ["grader.course.grading.policy"],
    "grader.course.hand_marks": ["grader.course.grading.manual_marks"],
    "grader.course.publishing": ["grader.course.publish.publishing"],
    "grader.course.gradebook": ["grader.course.publish.gradebook"],
    "grader.course.summary": ["grader.course.publish.summary"],
    "grader.course.term": ["grader.course.publish.term"],
    "grader.course.similar_code": ["grader.course.publish.similar_code"],
    "grader.course.copying": ["grader.course.publish.copying"],
    "grader.course.changes": ["grader.course.publish.changes"],
    "grader.course.export": ["grader.course.deliver.export"],
    "grader.course.returning": ["grader.course.deliver.returning"],
    "grader.course.mail": ["grader.course.deliver.mail"],
    "grader.course.bundles": ["grader.course.deliver.bundles"],
    "grader.course.autograder": ["grader.course.deliver.autograder"],
    "grader.progress": ["grader.console"],
    "grader.seam": ["grader.exercise.folder", "renamed"],
    "grader.public": [],
    "grader.public.support": ["dixon/verifiers", "rho/verifiers"],
    "grader.symptoms": [],
    "reference.catalogue": ["grader.exercise.catalogue", "grader.course.settings.selftest"],
    "reference.explain": ["reference.shared.methods"],
    "reference.explain.brent": ["rho/brent"],
    "reference.explain.working": ["grader.exercise.problems.working", "reference.shared.working"],
    "reference.hidden": [],
    "reference.hidden.strategies": ["reference.shared.strategies"],
    "reference.mistakes": [],
    "reference.problems": ["grader.exercise.problems.drawing"],
    "reference.problems.challenges": ["reference.shared.challenges"],
    "reference.problems.dice": ["grader.exercise.problems.dice"],
    "reference.problems.marking": ["grader.exercise.problems.marking"],
    "reference.problems.problem": ["grader.exercise.problems.problem", "reference.shared.working"],
    "reference.selftest": ["grader.course.settings.selftest"],
    "reference.solutions": [],
    **{
        old: [f"{name}/{file}"]
        for name in TEACHING_ORDER
        for old, file in {
            f"grader.public.test_{name}": "test_public",
            f"grader.symptoms.{name}": "symptoms",
            f"reference.explain.{name.removesuffix('_division')}": "explain",
            f"reference.hidden.test_{name}": "test_hidden",
            f"reference.mistakes.{name}": "mistakes",
            f"reference.problems.{name.removesuffix('_division')}": "problems",
            f"reference.solutions.{name}": "solution",
        }.items()
    },
}


def reference(name: str) -> ModuleType:
    """What grader.seam offered."""
    return _home(f"reference.{name}")


def _home(name: str) -> ModuleType:
    if "/" in name:
        from .grader.exercise.folder import built_in

        exercise, file = name.split("/")
        return built_in(exercise).module(file)
    return importlib.import_module(f"factorkit.{name}")


class OldNames:
    """A finder and loader for sys.meta_path."""

    def find_spec(
        self, name: str, path: Sequence[str] | None = None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if not name.startswith("factorkit.") or _old(name) not in RENAMED:
            return None
        is_package = any(other.startswith(f"{_old(name)}.") for other in RENAMED)
        return ModuleSpec(name, self, is_package=is_package)  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        homes = [_home(name) for name in RENAMED[_old(module.__name__)]]
        if len(homes) == 1 and not hasattr(module, "__path__"):
            sys.modules[module.__name__] = homes[0]  # the same object, so that patching it works
            return
        for home in reversed(homes):
            vars(module).update({k: v for k, v in vars(home).items() if not k.startswith("__")})

    def get_code(self, name: str) -> Any:
        """For `python -m OLD`."""
        new = f"factorkit.{RENAMED[_old(name)][0]}"
        return compile(f"import runpy; runpy.run_module({new!r}, None, '__main__')", name, "exec")


def _old(name: str) -> str:
    return name.removeprefix("factorkit.")
