"""Reads a TOML file as people save it."""

import re
from pathlib import Path
from typing import Any

import tomli

from .errors import UserError
from .text import decode, guess_encoding, marked_encoding

MAX_BYTES = 2**20


def read_toml(path: Path) -> dict[str, Any]:
    """Returns the file's tables, or raises UserError with the line that is at fault."""
    if path.stat().st_size > MAX_BYTES:
        raise UserError(f"{path} is larger than 1 MB, so it is not a file of settings.")
    data = path.read_bytes()
    if not marked_encoding(data) and guess_encoding(data) != "cp1252":
        raise UserError(f"The encoding of {path} is not clear. Save it as UTF-8.")
    text = decode(data)
    # Word processors curl quotes and harden spaces. Undo that only if the file needs it.
    straight = text.translate(str.maketrans("“”„\u00a0\u200b", '"""  '))
    for attempt in (text, straight, straight.translate(str.maketrans("‘’", "''"))):
        try:
            return tomli.loads(attempt)
        except (tomli.TOMLDecodeError, RecursionError) as error:
            problem = str(error)
    number = re.search(r"line (\d+)", problem)
    line = text.split("\n")[int(number[1]) - 1].strip()[:80] if number else "the last line"
    raise UserError(f'{path}: {problem}: `{line}`. Write `key = value`, with text in "quotes".')


def plain_key(typed: str) -> str:
    """Returns a key in lower case, with underscores for its spaces and hyphens."""
    return re.sub(r"[- ]", "_", typed.lower())
