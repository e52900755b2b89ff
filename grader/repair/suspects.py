"""The code that the failing calls ran, and its edits in order of likelihood."""

import ast
import builtins
import itertools
import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace

from ..sandbox.host.calls import Call
from .expression_edits import expression_edits
from .probes import OUT_OF_STEPS, Change
from .repair import Repair
from .statement_edits import statement_edits
from .steps import record
from .unit import Sort, Unit, name_of, units_of

LONGEST_UNIT = 3000  # characters


class Suspects:
    def __init__(self, failing: Sequence[Call], innocent: Collection[str]) -> None:
        """`innocent` are the other graded functions, which have a search of their own."""
        self.records = [record(call) for call in failing]
        self.ran = [{(step.file, step.line) for step in steps} for steps in self.records]
        self.callable: dict[str, list[str]] = {}  # by file
        sources = failing[0].caller.program.sources
        files = sorted({file for ran in self.ran for file, _ in ran} & sources.keys())
        found = (unit for file in files for unit in self._in_file(file, sources[file], innocent))
        self.units = tuple(unit for unit in found if len(unit.source) < LONGEST_UNIT)

    def _in_file(self, file: str, source: str, innocent: Collection[str]) -> Iterator[Unit]:
        units = {name_of(unit.tree.body[0]): unit for unit in units_of(file, source)}
        functions = [n for n, u in units.items() if isinstance(u.tree.body[0], ast.FunctionDef)]
        self.callable[file] = [name for name in functions if not hasattr(builtins, name)]
        ran, read = set().union(*self.ran), set()
        for name, unit in units.items():
            was_entered = any((file, unit.line + at) in ran for at in range(len(unit.lines) - 1))
            if was_entered and f"{file.removesuffix('.py')}.{name}" not in innocent:
                read |= {node.id for node in ast.walk(unit.tree) if isinstance(node, ast.Name)}
                read.discard(name)
                yield replace(unit, sorts=self._sorts(name))
        yield from (u for name, u in units.items() if name in read and name not in functions)

    def _sorts(self, function: str) -> dict[str, Sort]:
        seen = (s.changes for steps in self.records for s in steps if s.function == function)
        return {
            name: "number" if re.match(r"[-\d]|<.* bits", value) else "collection"
            for changes in seen
            for name, value in changes.items()
            if value not in ("None", "True", "False")
        }

    def changes(self, base: Repair) -> list[Change]:
        """A line is likelier if a call crashed on it, and less so if a failing call skipped it."""
        crashes = {trial.line for trial in base.trials if trial.error not in ("", OUT_OF_STEPS)}
        found: dict[tuple[int, str], Change] = {}
        for index, unit in enumerate(base.after):
            edits = expression_edits(unit, self.callable[unit.file]), statement_edits(unit)
            for edit in sorted(itertools.chain(*edits)):
                missed = sum((unit.file, edit.line) not in ran for ran in self.ran) / len(self.ran)
                cost = edit.cost + 0.5 * missed * (not base.changes) - 0.4 * (edit.line in crashes)
                source = unit.source[: edit.start] + edit.text + unit.source[edit.end :]
                if source != unit.source:
                    found.setdefault((index, source), (index, edit._replace(cost=cost)))
        return sorted(found.values(), key=lambda change: change[1].cost)
