"""`check --watch`: rechecks what a save can have changed, and shows the next thing to do."""

import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import watchfiles

from ..console import say, start_afresh
from ..intake.submission import Submission
from ..notices import Kind
from ..reports.outline import next_check
from ..reports.terminal import show_result, show_whereabouts
from ..result import WORKSHEET, Result
from .links import clickable
from .workspace import Workspace


def watch(workspace: Workspace, only: tuple[str, ...]) -> None:
    """Checks the work now and after each save, until it is interrupted."""
    modules = list(only) or workspace.modules
    results: dict[str, Result] = {}
    before = None
    for _ in _saves(workspace.root):
        now = workspace.submission()
        stale = _affected(before, now, modules) if before else modules
        if not stale:
            continue
        before = now
        results.update({module: workspace.check((module,), work=now) for module in stale})
        parts = [results[module] for module in modules]
        _show(workspace, _merged(parts, results[stale[-1]], now), now)


def _merged(parts: list[Result], newest: Result, work: Submission) -> Result:
    """Returns the newest result, with the checks and measurements of every module."""
    merged = replace(
        newest,
        checks=[check for part in parts for check in part.checks],
        growth=[measured for part in parts for measured in part.growth],
    )
    on_answers = [notice for notice in parts[-1].notices if notice.kind == Kind.ANSWERS]
    merged.set_notices([*work.notices, *on_answers])
    return merged


def _show(workspace: Workspace, result: Result, work: Submission) -> None:
    """Shows the result on a fresh screen, and then where to look for the next failure."""
    start_afresh()
    show_result(clickable(workspace, result, work), brief=True)
    check = next_check(result)
    if check and check.status == "failed" and check.band:
        found = workspace.check((check.function,), lambda result: None, work)
        show_whereabouts(clickable(workspace, found, work))
    say("Watching for changes. Ctrl-C stops.")


def _saves(root: Path) -> Iterator[object]:
    """Ticks at once, on each save, and every half second in case a save goes unreported (WSL)."""
    yield None
    for polling in (None, True):
        try:
            yield from watchfiles.watch(
                root, step=15, rust_timeout=500, yield_on_timeout=True, force_polling=polling
            )
        except (OSError, RuntimeError):
            continue  # out of file watches


def _affected(before: Submission, now: Submission, modules: list[str]) -> list[str]:
    """Returns those of the modules whose results the change can have altered."""
    files = {*before.sources, *now.sources}
    changed = {name for name in files if before.sources.get(name) != now.sources.get(name)}
    for _ in files:  # add whatever imports a changed file, and whatever imports that
        changed |= _importers(changed, now)
    if before.data != now.data:
        changed |= files
    if before.answers != now.answers:
        changed.add(f"{WORKSHEET}.py")
    return [module for module in modules if f"{module.partition('.')[0]}.py" in changed]


def _importers(files: set[str], work: Submission) -> set[str]:
    """Returns the files that have an import line which names one of these."""
    if not files:
        return set()
    stems = "|".join(re.escape(Path(name).stem) for name in files)
    importing = re.compile(rf"^(?=.*import).*\b({stems})\b", re.MULTILINE)
    return {name for name, source in work.sources.items() if importing.search(source)}
