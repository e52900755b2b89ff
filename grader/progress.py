"""A progress bar in a terminal, and an occasional line in a log."""

import sys
from collections.abc import Iterable, Iterator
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
