"""Reads a handout as mathematicians write one, and gives Markdown with plain $formulas$."""

import functools
import re

from ...errors import UserError
from ...exercise.folder import Exercise
from ...exercise.images import CODE, MOST_MEGABYTES
from ...sheets.macros import DEFINITION, Macros, argument_at
from ...sheets.mathematics import ALIGNED, CENTRED, fault_in

# In "$5 or $10" the second dollar sign closes nothing.
INLINE = r"\$(?P<inline>(?:\\text\{[^{}]*\}|\\.|[^$\n\\]|\n(?!\s*\n))+?)(?:(?<!\s)\$|\$(?!\d))"
# The parts of Markdown that are no prose. Code comes first, so that a $ in it is left alone.
PIECE = re.compile(
    rf"{CODE}|\\\$|\$\$(?P<block>[\s\S]+?)\$\$|{INLINE}|<!-- figure: (?P<figure>\w+) -->"
)
SOURCE = re.compile(
    PIECE.pattern
    + r"|(?P<indented>(?<=\n\n)(?:(?: {4}|\t)[^\n$]*\n)+)"
    + r"|(?P<comment><!--[\s\S]*?-->)|\\\\"
    + r"|\\\[(?P<bracketed>[\s\S]+?)\\\]|\\\((?P<parenthesised>[\s\S]+?)\\\)"
    + rf"|(?P<environment>\\begin\{{(?P<name>{ALIGNED}|{CENTRED}|(?:equation|eqnarray)\*?)\}}"
    + r"[\s\S]*?\\end\{(?P=name)\})"
    + r"|!\[[^\]]*\]\((?!data:)(?P<image>[^)]*)\)"
    + r"|(?P<command>\\[A-Za-z]+)|(?P<unclosed>\$(?![\d\s])|\\[\[(])"
)
TEXT_COMMANDS = {
    r"\emph": "*{}*",
    r"\textit": "*{}*",
    r"\textbf": "**{}**",
    r"\texttt": "`{}`",
    r"\section": "## {}",
    r"\subsection": "### {}",
    r"\paragraph": "**{}**",
    r"\url": "<{}>",
    r"\label": "",
}
TEXT_SYMBOLS = {r"\ldots": "…", r"\dots": "…", r"\qed": "∎", r"\noindent": ""}
TITLE = re.compile(r"\[([^\]\n]+)\](?!\()")  # and not a link
STATEMENTS = "theorem lemma proposition corollary definition example remark exercise proof"


@functools.cache
def as_markdown(exercise: Exercise) -> str:
    """Returns the handout for a page or a notebook. Raises UserError at what neither can show."""
    reader = Reader(exercise.handout)
    try:
        return reader.read().lstrip()
    except ValueError as error:
        line = exercise.handout.count("\n", 0, reader.start) + 1
        raise UserError(f"exercises/{exercise.name}/handout.md, line {line}: {error}.") from error


class Reader:
    def __init__(self, text: str, macros: Macros | None = None) -> None:
        self.text, self.macros = text, macros or Macros()
        self.start = self.end = 0  # of the piece that is being read

    def read(self) -> str:
        parts = []
        while match := SOURCE.search(self.text, self.end):
            parts.append(self.text[self.end : match.start()])
            self.start, self.end = match.span()
            parts.append(self._piece(match))
        return "".join(parts) + self.text[self.end :]

    def _piece(self, match: re.Match[str]) -> str:
        if latex := match["block"] or match["bracketed"] or match["environment"]:
            return self._formula(latex, "$$")
        if latex := match["inline"] or match["parenthesised"]:
            return self._formula(latex, "$")
        if match["command"]:
            return self._command(match)
        if match["unclosed"]:
            raise ValueError(f"this {match[0]} is never closed. For a dollar sign, write \\$")
        if match["image"] is not None:
            raise ValueError(
                f"the image {match['image'][:80]} cannot go into the kit. It must be a PNG, JPEG, "
                f"GIF, WebP or SVG file of at most {MOST_MEGABYTES} MB, in the exercise's folder"
            )
        return "" if match["comment"] else match[0]

    def _formula(self, latex: str, sign: str) -> str:
        latex = self.macros.expanded(latex).strip()
        if fault := fault_in(latex) if latex else "":
            raise ValueError(f"in this formula, {fault}")
        return f"{sign}{latex}{sign}" if latex else ""

    def _command(self, match: re.Match[str]) -> str:
        """Returns the Markdown for a LaTeX command that stands outside any formula."""
        name = match[0]
        if definition := DEFINITION.match(self.text, self.start):
            self.end = self.macros.learn(self.text, definition)
            return ""
        if name in self.macros.known:
            body, self.end = self.macros.use(self.text, match)
            return self._formula(body, "$") if re.search(r"[\\^_]", body) else body
        if name in TEXT_SYMBOLS:
            return TEXT_SYMBOLS[name]
        if name in (*TEXT_COMMANDS, r"\begin", r"\end"):
            is_starred = self.text.startswith("*", self.end)
            argument, self.end = argument_at(self.text, self.end + is_starred)
            if name in TEXT_COMMANDS:
                return TEXT_COMMANDS[name].format(Reader(argument, self.macros).read())
            return _statement(name, argument, self._title() if name == r"\begin" else "")
        if self.text.startswith("{", self.end) or not fault_in(name):
            raise ValueError(
                f"{name} cannot be shown here. Put a formula between dollar signs, code between "
                "backticks, and the rest in Markdown"
            )
        return name  # as in C:\Users

    def _title(self) -> str:
        """Reads the [title] that a theorem may have."""
        match = TITLE.match(self.text, self.end)
        if not match:
            return ""
        self.end = match.end()
        return Reader(match[1], self.macros).read()


def _statement(command: str, environment: str, title: str) -> str:
    """Returns the Markdown for the beginning or the end of a theorem, a proof or the like."""
    if environment not in STATEMENTS.split():
        raise ValueError(
            f"the environment {environment} cannot be shown here. Write a list or a table in "
            "Markdown, and put mathematics between dollar signs"
        )
    if title:
        return f"\n**{environment.capitalize()} ({title}).**"
    if command == r"\begin":
        return f"\n**{environment.capitalize()}.**"
    return "∎\n" if environment == "proof" else "\n"
