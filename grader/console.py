"""Everything printed passes through here, so that users' text stays text."""

import codecs
import io
import os
import sys
from typing import TextIO

from .text import loggable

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
