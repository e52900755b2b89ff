"""Turns a typed formula into the numbers that are marked, with sympy."""

import operator
from typing import Any

from ..formulas import POINTS, Formula, Operation, read_formula
from .problem import Numbers, Question

OPERATORS = {"+": operator.add, "-": operator.sub, "*": operator.mul}
OPERATORS |= {"/": operator.truediv, "^": operator.pow}


def as_numbers(formula: Formula, question: Question) -> Numbers:
    """Returns the formula's values or coefficients, or [] if they are not whole numbers."""
    if question.formula and formula == read_formula(question.formula, question.letter):
        return question.answer  # which spares the 0.4 s that sympy takes to import
    return _values(formula) if question.formula else _coefficients(formula, question)


def _values(formula: Formula) -> Numbers:
    import sympy

    values = []
    for point in POINTS:
        value = _built(formula, sympy.Integer(point), sympy.Rational)
        if not value.is_Integer:
            return []
        values.append(int(value))
    return values


def _coefficients(formula: Formula, question: Question) -> Numbers:
    import sympy

    ring, letter = sympy.ring(question.letter, sympy.QQ)
    polynomial = _built(formula, letter, lambda top, bottom: ring(sympy.QQ(top, bottom)))
    found = []
    for coefficient in reversed(polynomial.to_dense()):
        top, bottom = int(coefficient.numerator), int(coefficient.denominator)
        try:
            found.append(top * pow(bottom, -1, question.modulus) % question.modulus)
        except ValueError:  # there is no modulus, or no such fraction under it
            if bottom > 1:
                return []
            found.append(top)
    while len(found) > len(question.answer) and not found[-1]:
        found.pop()
    return found + [0] * (len(question.answer) - len(found))


def _built(formula: Formula, letter: Any, number: Any) -> Any:
    """Returns the formula as a sympy object.

    It is built from the checked tree, because sympy's own parsers call eval.
    """
    if not isinstance(formula, Operation):
        return letter if isinstance(formula, str) else number(*formula.as_integer_ratio())
    left, right = (_built(part, letter, number) for part in (formula.left, formula.right))
    if formula.sign in "/^" and hasattr(right, "ring"):  # a constant, as a polynomial
        if formula.sign == "/":
            return left.quo_ground(right.LC)
        return left ** int(right.LC) if right else left.ring.one
    return OPERATORS[formula.sign](left, right)
