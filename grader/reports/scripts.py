"""Reads the powers and indices in plain text, such as p_1^(k+1), for every printed format."""

import re
from collections.abc import Callable

# Any ^ begins a power. An _ begins an index only after a lone letter, so sum_of stays as it is.
START = re.compile(r"(\^|(?<=\b[^\W\d_])_)(\(|\w+)")

Writer = Callable[[str], str]


def with_scripts(text: str, plain: Writer, raised: Writer, lowered: Writer) -> str:
    """Returns the text in a format: `plain` escapes, and the others wrap what is ready."""
    done = ""
    while found := START.search(text):
        inner, end = found[2], found.end()
        if inner == "(":
            end = _after_closing_bracket(text, end)
            if not end:  # it is never closed, so it is only text
                done, text = done + plain(text[: found.end()]), text[found.end() :]
                continue
            inner = text[found.end() : end - 1]
        wrap = raised if found[1] == "^" else lowered
        done += plain(text[: found.start()]) + wrap(with_scripts(inner, plain, raised, lowered))
        text = text[end:]
    return done + plain(text)


def _after_closing_bracket(text: str, start: int) -> int:
    """Returns the position after the ) that closes the ( before `start`, or 0 if none does."""
    depth = 1
    for position in range(start, len(text)):
        depth += {"(": 1, ")": -1}.get(text[position], 0)
        if not depth:
            return position + 1
    return 0
