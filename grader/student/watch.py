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
        start_afresh()
        merged = replace(
            results[stale[-1]],
            checks=[check for part in parts for check in part.checks],
            growth=[measured for part in parts for measured in part.growth],
        )
        on_answers = [notice for notice in parts[-1].notices if notice.kind == Kind.ANSWERS]
        merged.set_notices([*now.notices, *on_answers])
        show_result(clickable(workspace, merged, now), brief=True)
        check = next_check(merged)
        if check and check.status == "failed" and check.band:
            found = workspace.check((check.function,), lambda result: None, now)
            show_whereabouts(clickable(workspace, found, now))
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
    files = {*before.sources, *now.sources}
    changed = {name for name in files if before.sources.get(name) != now.sources.get(name)}
    for _ in files:  # add whatever imports a changed file, and whatever imports that
        stems = "|".join(re.escape(Path(name).stem) for name in changed) or "$^"
        importing = re.compile(rf"^(?=.*import).*\b({stems})\b", re.MULTILINE)
        changed |= {name for name, source in now.sources.items() if importing.search(source)}
    changed |= files if before.data != now.data else set()
    if before.answers != now.answers:
        changed.add(f"{WORKSHEET}.py")
    return [module for module in modules if f"{module.partition('.')[0]}.py" in changed]
