"""Everything printed passes through here, so that users' text stays text."""

import codecs
import contextlib
import io
import os
import sys
import time
from collections.abc import Callable, Iterable, Iterator
from typing import TextIO, TypeVar

from .text import loggable

Item = TypeVar("Item")
STAND_INS = {"✓": "+", "✗": "x", "○": "o", "→": ">", "−": "-", "≡": "=", "√": "sqrt ", "²": "^2"}
STAND_INS |= {"±": "+-", "×": "x", "≢": "!=", "≥": ">=", "≤": "<=", "·": "*", "…": "...", "⁰": "^0"}


def _stand_in(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    character = error.object[error.start]
    return STAND_INS.get(character, ascii(character)[1:-1]), error.start + 1


def prepare() -> None:
    """A console with a small character set gets stand-ins, not a crash."""
    codecs.register_error("factorkit", _stand_in)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="factorkit")


def say(text: str = "", colour: int | None = None, stream: TextIO | None = None) -> None:
    stream = stream or sys.stdout
    text = loggable(text)
    capable = sys.platform != "win32" or "WT_SESSION" in os.environ
    if colour and capable and stream.isatty() and not os.environ.get("NO_COLOR"):
        text = f"\x1b[{colour}m{text}\x1b[0m"
    print(text, file=stream, flush=True)


def warn(text: str) -> None:
    say(text, stream=sys.stderr)


def tracked(items: Iterable[Item], total: int, label: str) -> Iterator[Item]:
    """A progress bar in a terminal, and an occasional line in a log."""
    if sys.stderr.isatty():
        from rich.console import Console, track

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
