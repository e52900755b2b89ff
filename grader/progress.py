"""A progress bar in a terminal, and an occasional line in a log."""

import contextlib
import sys
import time
from collections.abc import Callable, Iterable, Iterator
from typing import TypeVar

from .console import warn

Item = TypeVar("Item")


def tracked(items: Iterable[Item], total: int, label: str) -> Iterator[Item]:
    if sys.stderr.isatty():
        from rich.console import Console
        from rich.progress import track

        yield from track(items, label, total, console=Console(stderr=True), transient=True)
        return
    every = max(10, total // 10)
    for done, item in enumerate(items, 1):
        if done % every == 0:
            warn(f"{label}: {done}/{total}")
        yield item


@contextlib.contextmanager
def ticker(label: str) -> Iterator[Callable[[int], None]]:
    """For work of unknown length: call the result with the steps taken so far."""
    live = sys.stderr.isatty()
    pause = 0.2 if live else 2
    due = time.monotonic() + pause

    def tick(steps: int) -> None:
        nonlocal due
        if time.monotonic() > due:
            due = time.monotonic() + pause
            print(f"{label}: {steps:,} steps", end="\r" if live else "\n", file=sys.stderr)

    try:
        yield tick
    finally:
        if live:
            print(" " * 50, end="\r", file=sys.stderr)
