"""An author's own LaTeX commands, which are written out before a formula is set."""

import re
from typing import NamedTuple

MOST_ROUNDS = 500  # of expansion, in one formula
DEFINITION = re.compile(
    r"\\(?P<how>(?:re)?newcommand|providecommand|def|DeclareMathOperator)\*?\s*"
    r"\{?\s*(?P<name>\\[A-Za-z]+)\s*\}?\s*(?:\[(?P<count>\d)\]|(?P<marks>(?:#\d)*))\s*(?=\{)"
)


class Macro(NamedTuple):
    argument_count: int
    body: str


def argument_at(text: str, start: int) -> tuple[str, int]:
    """Returns the argument that begins there, without its braces, and the index after it."""
    tokens = re.compile(r"\\[A-Za-z]+|\\.|\S").finditer(text, start)
    depth, opened = 0, start
    for token in tokens:
        if token[0] == "{":
            opened = opened if depth else token.end()
            depth += 1
        elif depth == 0:
            return token[0], token.end()
        elif token[0] == "}":
            depth -= 1
            if depth == 0:
                return text[opened : token.start()], token.end()
    raise ValueError("an argument or a closing brace is missing")


class Macros:
    def __init__(self) -> None:
        self.known: dict[str, Macro] = {}

    def learn(self, text: str, definition: re.Match[str]) -> int:
        """Records the command that is defined there, and returns the index after its body."""
        body, end = argument_at(text, definition.end())
        if definition["how"] == "DeclareMathOperator":
            body = f"\\operatorname{{{body}}}"
        count = int(definition["count"] or (definition["marks"] or "").count("#"))
        self.known[definition["name"]] = Macro(count, body)
        return end

    def expanded(self, latex: str) -> str:
        """Returns the formula without definitions, and with each defined command written out."""
        while definition := DEFINITION.search(latex):
            latex = latex[: definition.start()] + latex[self.learn(latex, definition) :]
        for _ in range(MOST_ROUNDS):
            commands = re.finditer(r"\\\\|\\[A-Za-z]+", latex)
            used = next((each for each in commands if each[0] in self.known), None)
            if not used:
                return latex
            body, end = self.use(latex, used)
            latex = f"{latex[: used.start()]}{body} {latex[end:]}"
        raise ValueError("a command is defined in terms of itself")

    def use(self, text: str, command: re.Match[str]) -> tuple[str, int]:
        """Returns what the command stands for there, and the index after its arguments."""
        macro, end = self.known[command[0]], command.end()
        body = re.sub(r"\\ensuremath\s*", "", macro.body)
        for number in range(1, macro.argument_count + 1):
            argument, end = argument_at(text, end)
            body = body.replace(
                f"#{number}", f" {argument}" if argument[:1].isalpha() else argument
            )
        return body, end
