"""Reads a typed formula in one letter into a small tree. Nothing typed is ever run as code."""

import math
import re
from fractions import Fraction
from typing import NamedTuple

MAX_TOKENS = 120
MAX_TOKEN_LENGTH = 80
MAX_ROOT = 4  # the largest denominator of an exponent
MAX_BITS = 4000  # of any value on the way, at any of the POINTS
MAX_DEGREE = 40
POINTS = range(2, 41)  # two formulas are the same if they agree at all of these
TOKEN = re.compile(r"\d+(?:\.\d+)?|\.\d+|sqrt|pow|\*\*|<<|\S", re.ASCII)
SPELLINGS = {r"\cdot": "*", r"\times": "*", r"\left": "", r"\right": "", r"\sqrt": "sqrt"}
SPELLINGS |= {"$": "", "√": "sqrt", "÷": "/", "⁄": "/", "⋅": "*", "{": "(", "}": ")"}
SPELLINGS |= {"[": "(", "]": ")"}
TOO_LARGE = "that expression is too large to compare. Write it more simply."
NOT_A_POLYNOMIAL = "that is not a polynomial. Multiply it out."


class Operation(NamedTuple):
    sign: str  # one of + - * / ^
    left: "Formula"
    right: "Formula"


Formula = Operation | Fraction | str  # the last is the letter


def read_formula(typed: str, letter: str) -> Formula:
    """Returns the tree of a typed formula. Raises a ValueError that says what to change."""
    text = re.sub(r"(?<=\d),(?=\d{3}\b|\d{3}[a-z])", "", typed.lower())
    text = re.sub(r"\\frac\{([^{}]*(?:\{[^{}]*\}[^{}]*)*)\}\{([^{}]*)\}", r"((\1)/(\2))", text)
    for spelling, plain in SPELLINGS.items():
        text = text.replace(spelling, plain)
    tokens = TOKEN.findall(text)
    if len(tokens) > MAX_TOKENS or any(len(token) > MAX_TOKEN_LENGTH for token in tokens):
        raise ValueError(TOO_LARGE)
    parser = _Parser(tokens, letter)
    formula = parser.shift()
    parser.expect("")
    for point in POINTS:
        value_at(formula, point)
    return formula


class _Parser:
    """Parses by descent, from the operator that binds least. `2t` and `2(t + 1)` are products."""

    def __init__(self, tokens: list[str], letter: str) -> None:
        self.left, self.letter = ["", *reversed(tokens)], letter

    def take(self, *wanted: str) -> str:
        """Removes and returns the next token if it is one of those wanted, or else returns ""."""
        return self.left.pop() if self.left[-1] in wanted and self.left[-1] else ""

    def expect(self, token: str) -> None:
        """Removes that token, or raises ValueError if another is next. "" is the end."""
        if self.left[-1] != token:
            raise self.error()
        self.take(token)

    def error(self) -> ValueError:
        where = f"at `{self.left[-1]}`" if self.left[-1] else "at its end"
        return ValueError(
            f"cannot read the formula {where}. Use {self.letter}, numbers, + - * / ^ and brackets."
        )

    def shift(self) -> Formula:
        value = self.sum()
        while self.take("<<"):
            value = Operation("*", value, Operation("^", Fraction(2), self.sum()))
        return value

    def sum(self) -> Formula:
        value = self.product()
        while sign := self.take("+", "-"):
            value = Operation(sign, value, self.product())
        return value

    def product(self) -> Formula:
        value = self.signed()
        while (sign := self.take("*", "/")) or self.left[-1] in ("(", "sqrt", self.letter.lower()):
            value = Operation(sign or "*", value, self.signed())
        return value

    def signed(self) -> Formula:
        if sign := self.take("+", "-"):
            return Operation(sign, Fraction(0), self.signed())
        base = self.atom()
        return Operation("^", base, self.signed()) if self.take("^", "**") else base

    def atom(self) -> Formula:
        if self.take(self.letter.lower()):
            return self.letter
        if re.fullmatch(r"[\d.]*\d", self.left[-1], re.ASCII):
            return Fraction(self.left.pop())
        if self.take("sqrt"):
            return Operation("^", self.atom(), Fraction(1, 2))
        is_power = self.take("pow")
        self.expect("(")
        value = self.shift()
        if is_power:
            self.expect(",")
            value = Operation("^", value, self.shift())
        self.expect(")")
        return value


def value_at(formula: Formula, point: int) -> Fraction | None:
    """Returns the value at a point, or None if that takes a root or divides by zero.

    Raises ValueError if the value is too large.
    """
    return _measured(formula, point)[0]


def _measured(formula: Formula, point: int) -> tuple[Fraction | None, int]:
    """Returns the value, and a bound on its bits that is checked before it is worked out."""
    if not isinstance(formula, Operation):
        value = Fraction(point) if isinstance(formula, str) else formula
        return value, value.numerator.bit_length() + value.denominator.bit_length()
    (a, a_bits), (b, b_bits) = _measured(formula.left, point), _measured(formula.right, point)
    bits = a_bits + b_bits + 1
    if formula.sign == "^":
        if b is None or b.denominator > MAX_ROOT:
            raise ValueError(TOO_LARGE)
        bits = a_bits * max(1, math.ceil(abs(b)))
    if bits > MAX_BITS:
        raise ValueError(TOO_LARGE)
    if a is None or b is None:
        return None, bits
    return _operated(formula.sign, a, b), bits


def _operated(sign: str, a: Fraction, b: Fraction) -> Fraction | None:
    """Returns the result of one operation, or None for a root or a division by zero."""
    if sign == "^":
        is_root, divides_by_zero = b.denominator > 1, a == 0 and b < 0
        return None if is_root or divides_by_zero else a ** int(b)
    if sign == "/":
        return a / b if b else None
    return {"+": a + b, "-": a - b, "*": a * b}[sign]


def degree(formula: Formula) -> int:
    """Returns a bound on the degree. Raises ValueError unless it is a small polynomial."""
    if not isinstance(formula, Operation):
        return 1 if isinstance(formula, str) else 0
    left = degree(formula.left)
    if formula.sign == "^":
        exponent = _constant(formula.right)
        if exponent < 0 or exponent.denominator > 1:
            raise ValueError(NOT_A_POLYNOMIAL)
        found = left * int(exponent)
    elif formula.sign == "/":
        if _constant(formula.right) == 0:
            raise ValueError("that divides by zero.")
        found = left
    elif formula.sign == "*":
        found = left + degree(formula.right)
    else:
        found = max(left, degree(formula.right))
    if found > MAX_DEGREE:
        raise ValueError(TOO_LARGE)
    return found


def _constant(formula: Formula) -> Fraction:
    """Returns the value of an exponent or a divisor, which in a polynomial must be a number."""
    if degree(formula) > 0 or (value := value_at(formula, POINTS[0])) is None:
        raise ValueError(NOT_A_POLYNOMIAL)
    return value
