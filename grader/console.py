"""Everything printed passes through here, so that users' text stays text."""

import codecs
import contextlib
import io
import os
import shutil
import sys
import textwrap
import time
from collections.abc import Callable, Iterable, Iterator
from typing import TextIO, TypeVar

from .text import loggable, printable

Item = TypeVar("Item")
NARROWEST, USUAL, WIDEST = 30, 80, 100
BAR_WIDTH = 20
STAND_INS = {"✓": "+", "✗": "x", "○": "o", "→": ">", "−": "-", "≡": "=", "√": "sqrt ", "²": "^2"}
STAND_INS |= {"±": "+-", "×": "x", "≢": "!=", "≥": ">=", "≤": "<=", "·": "*", "…": "...", "⁰": "^0"}


def _stand_in(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    character = error.object[error.start]
    return STAND_INS.get(character, ascii(character)[1:-1]), error.start + 1


def prepare() -> None:
    """Makes a console with a small character set print stand-ins, and not crash."""
    codecs.register_error("factorkit", _stand_in)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="factorkit")


def _obeys_codes(stream: TextIO) -> bool:
    """Says whether the stream is a terminal that understands escape codes.

    Windows's old console prints them raw. Its Terminal and VS Code's announce themselves.
    """
    is_modern = sys.platform != "win32" or {"WT_SESSION", "TERM_PROGRAM"} & os.environ.keys()
    return bool(is_modern) and stream.isatty() and os.environ.get("TERM") != "dumb"


def start_afresh() -> None:
    """Clears the screen, or rules a line where that cannot be done."""
    if _obeys_codes(sys.stdout):
        print("\x1b[2J\x1b[H", end="")
    elif sys.stdout.isatty():
        say("\n" + "=" * width())


def say(text: str = "", colour: int | None = None, stream: TextIO | None = None) -> None:
    """Prints the text with its control characters escaped, in colour if the terminal allows."""
    stream = stream or sys.stdout
    text = loggable(text)
    if colour and _obeys_codes(stream) and not os.environ.get("NO_COLOR"):
        text = f"\x1b[{colour}m{text}\x1b[0m"
    print(text, file=stream, flush=True)


def _has_width() -> bool:
    return sys.stdout.isatty() or "COLUMNS" in os.environ


def width() -> int:
    """Returns how many columns a line may take.

    The last column stays free, because some terminals start a new line on reaching it.
    """
    columns = shutil.get_terminal_size().columns if _has_width() else USUAL
    return max(NARROWEST, min(columns, WIDEST)) - 1


def paragraph(text: str, indent: int = 0, colour: int | None = None, hang: int = 0) -> None:
    """Prints the text wrapped to the width, with later lines `hang` further in."""
    first, later = " " * indent, " " * min(indent + hang, width() // 3)
    for line in textwrap.TextWrapper(width(), first, later, break_on_hyphens=False).wrap(
        printable(text)
    ):
        say(line, colour)


def tell(text: str) -> None:
    """Prints the text wrapped for a person at a terminal, or whole for a program that reads it."""
    (paragraph if _has_width() else say)(text)


def warn(text: str) -> None:
    """Prints the text to standard error."""
    if sys.stderr.isatty() and "\n" not in text:  # a path stays whole, to be copied
        text = textwrap.fill(text, width(), break_long_words=False, break_on_hyphens=False)
    say(text, stream=sys.stderr)


def tracked(items: Iterable[Item], total: int, label: str) -> Iterator[Item]:
    """Yields the items, with a progress bar in a terminal or an occasional line in a log."""
    live, every = sys.stderr.isatty(), max(10, total // 10)
    with _status_line() as show:
        show(f"{label}: 0/{total}")
        for done, item in enumerate(items, 1):
            filled = BAR_WIDTH * done // max(total, done)
            show(f"{label}: {done}/{total} [{'#' * filled:<{BAR_WIDTH}}]")
            if not live and done % every == 0:
                warn(f"{label}: {done}/{total}")
            yield item


@contextlib.contextmanager
def ticker(label: str, unit: str = "steps") -> Iterator[Callable[[int], None]]:
    """Yields a function that shows progress of unknown length, given the steps taken so far."""
    live = sys.stderr.isatty()
    pause = 0.2 if live else 2
    due = time.monotonic() + pause

    def tick(steps: int) -> None:
        nonlocal due
        if time.monotonic() > due:
            due = time.monotonic() + pause
            (show if live else warn)(f"{label}: {steps:,} {unit}")

    with _status_line() as show:
        yield tick


@contextlib.contextmanager
def _status_line() -> Iterator[Callable[[str], None]]:
    """Yields a function that writes over one line of a terminal. A log gets nothing.

    The line is wiped at the end.
    """

    def show(text: str) -> None:
        if sys.stderr.isatty():
            print(f"{text:<70}"[: width()], end="\r", file=sys.stderr, flush=True)

    try:
        yield show
    finally:
        show("")
