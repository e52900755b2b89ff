"""Formulas and polynomials as answers."""

import ast
from operator import add, mul, sub, truediv

import pytest
import sympy
from hypothesis import example, given
from hypothesis import strategies as st

from factorkit.exercises import TEACHING_ORDER
from factorkit.grader.exercise.answers import Field, parse
from factorkit.grader.exercise.formulas import POINTS, value_at
from factorkit.grader.exercise.problems.drawing import draw_set, pose
from factorkit.grader.exercise.problems.marking import mark
from factorkit.grader.exercise.problems.problem import EDITION
from factorkit.grader.intake.submission import Submission
from factorkit.grader.result import Result

NEWTON = {"kind": "newton", "given": {"n": 1739, "a": 793}}  # x*x is 1, 1586, 1070
TRAP = draw_set("key", ["binomial"], "normal", edition=EDITION)[1]


def marked(stored, **typed):
    result = Result()
    lines = "\n".join(f"{stored['kind']}.{name} = {text}" for name, text in typed.items())
    mark([stored], Submission(answers=lines), result)
    return {check.title.partition(".")[2]: check for check in result.checks}


@pytest.mark.parametrize(
    "typed",
    [
        *("2^(L-1)+1", "1 + 2**(l - 1)", "2^L/2 + 1", "(2^L + 2) / 2", "0.5*2^L+1", "2ᴸ⁻¹ + 1"),
        *("$2^{L-1}+1$", "pow(2, L-1) + 1", "(1 << L-1) + 1", "sqrt(4^L)/2 + 1", "4^((L−1)/2)+1"),
        *("terms = 2 × 2^(L-2) + 1", r"\frac{2^{L}}{2} + 1", "2(2^(L-2)) + 1"),
    ],
)
def test_any_form_of_the_formula_is_right(typed):
    assert marked(TRAP, formula=typed)["formula"].status == "passed"


@pytest.mark.parametrize(
    "typed", ["2^(L-1)", "2^L-1+1", "L^2", "17", "2^L/3", "sqrt(L)", "1/(L-L)"]
)
def test_another_formula_is_not(typed):
    check = marked(TRAP, formula=typed)["formula"]
    assert (check.score, check.finding) == (0, f"You wrote {typed}, which is not right.")


def test_a_slip_in_the_formula_costs_once_and_a_guess_carries_nothing():
    bits = TRAP["given"]["bits"]
    assert marked(TRAP, formula="2^(L-1)", terms=2 ** (bits - 1))["terms"].status == "passed"
    assert marked(TRAP, formula="L", terms=bits)["terms"].score == 0


@pytest.mark.parametrize(
    "typed",
    [
        *("1 + 1586t + 1070t^2", "1070 t² + 1,586 t + 1 (mod 1739)", "x^2 = 1 - 153T + 1070*t**2"),
        *(
            "(1 + 793t)^2",
            "(2 + 3172t + 401t^2)/2",
            "1 + 1586t + 1070t^2 + 1739t^3",
            "1, 1586, 1070",
        ),
    ],
)
def test_any_form_of_the_polynomial_is_right(typed):
    assert marked(NEWTON, square=typed)["square"].status == "passed"


def test_a_polynomial_with_one_slip_earns_half():
    assert marked(NEWTON, square="1 + 1586t + 167t^2")["square"].score == 0.25
    assert marked(NEWTON, square="t^9 - t")["square"].score == 0


@pytest.mark.parametrize(
    ("key", "typed", "said"),
    [
        ("formula", "9^9^9^9", "too large"),
        ("formula", "2^2^L", "too large"),
        ("formula", "(sqrt(9)-8)^(9^9)", "too large"),
        ("formula", "(" * 400 + "L" + ")" * 400, "too large"),
        ("formula", "__import__('os').getcwd()", "cannot read"),
        ("formula", "2^(n-1)+1", "Use L"),
        ("square", "(1+t)^99", "too large"),
        ("square", "1/t", "not a polynomial"),
        ("square", "2^t", "not a polynomial"),
    ],
)
def test_what_cannot_be_compared_is_refused_with_a_reason(key, typed, said):
    assert said in marked(TRAP if key == "formula" else NEWTON, **{key: typed})[key].finding


pieces = st.sampled_from([*"+-*/^(),. 0129tL", "**", "<<", "sqrt", "pow", "99", "0.5", "²", "{"])
leaves = st.sampled_from(["t", "0", "1", "2", "7", "0.5"])
trees = st.recursive(
    leaves, lambda inner: st.builds("({}{}{})".format, inner, st.sampled_from("+-*/^"), inner)
)


@given(st.text(max_size=30) | st.lists(pieces, max_size=25).map("".join) | trees)
def test_any_text_is_marked_or_refused(typed):
    for stored, key in ((NEWTON, "square"), (TRAP, "formula")):
        check = marked(stored, **{key: typed.replace("t", "L") if key == "formula" else typed})[key]
        assert check.status in ("failed", "todo")
        assert check.finding


MOST_SYMBOLS, MOST_BITS = 120, 4000  # as docs/marking.md has them
BITS_PER_NUMBER = 8  # enough for any leaf at any point, with its operator
SYMPY_SIGNS = {ast.Add: add, ast.Sub: sub, ast.Mult: mul, ast.Div: truediv, ast.Pow: pow}
unbracketed = st.recursive(
    trees, lambda inner: st.builds("{}{}{}".format, inner, st.sampled_from("+-*/^"), inner)
)


class PastTheLimits(Exception):
    """The formula may be refused."""


def worked_out(node, point, most_bits):
    """Returns sympy's value, and how many numbers there are once powers are written as products.

    The value is None after a root or a division by zero. The limit on bits is applied before
    anything cancels, so it is the count of numbers that says whether a formula is within it.
    """
    if not isinstance(node, ast.BinOp):
        return sympy.Rational(ast.unparse(node).replace("t", str(point))), 1
    a, in_a = worked_out(node.left, point, most_bits)
    b, in_b = worked_out(node.right, point, most_bits)
    is_power = isinstance(node.op, ast.Pow)
    if is_power and (b is None or b.q > 4):
        raise PastTheLimits  # only a root up to the fourth can be compared
    numbers = in_a * max(1, sympy.ceiling(abs(b))) if is_power else in_a + in_b
    if numbers * BITS_PER_NUMBER > most_bits:
        raise PastTheLimits
    if a is None or b is None or (is_power and not b.is_Integer):
        return None, numbers
    value = SYMPY_SIGNS[type(node.op)](a, b)
    return value if value.is_Rational else None, numbers


def values_within(typed, most_bits):
    """Returns the value at each point, or None if the formula is past the limits."""
    if len(typed.replace("0.5", "5")) > MOST_SYMBOLS:
        return None
    tree = ast.parse(typed.replace("^", "**"), mode="eval").body
    try:
        return [worked_out(tree, point, most_bits)[0] for point in POINTS]
    except PastTheLimits:
        return None


@given(unbracketed)
@example("t^t")
@example("2^(2^2)^2/2/t-1-t")
@example("1/(t-7)")
@example("(t-7)^(0-1)")
@example("t^0.5")
@example("t^t^t")
@example("(1" + "+1" * 58 + ")")
@example("1" + "+1" * 60)
def test_the_parser_agrees_with_sympys_own(typed):
    read = parse(f"a = {typed}", [Field("a", 1, 1, 9, "t", True)])
    if not read.formulas:
        assert values_within(typed, MOST_BITS) is None
        assert "too large" in read.unreadable["a"]
        return
    ours = [value_at(read.formulas["a"], point) for point in POINTS]
    assert ours == values_within(typed, MOST_BITS * BITS_PER_NUMBER)  # a number may take one bit
    if ours[1] is not None:
        assert ours[1] == sympy.sympify(typed.replace("t", f"{POINTS[1]}"), rational=True)


def test_the_trap_is_personal_and_the_total_is_as_it_was():
    sheets = [draw_set(str(i), list(TEACHING_ORDER), "normal", edition=EDITION) for i in range(8)]
    assert {sum(q.points for each in sheet for q in pose(each).questions) for sheet in sheets} == {
        44
    }
    for sheet in sheets:
        trap = pose(sheet[-2])
        step, _, _, (k, whole), reason = (question.answer for question in trap.questions)
        assert "three multiplications" in trap.text[step[0]]
        assert "the same $m$" in next(t for t in trap.text if t.startswith(f"Reason {reason[0]}"))
        gcds = [sympy.gcd(whole, sympy.binomial(2**j, 2 ** (j - 1))) for j in range(2, k + 1)]
        assert gcds == [1] * (k - 2) + [whole]
    assert len({pose(sheet[-2]).questions[0].answer[0] for sheet in sheets}) > 2


def test_a_choice_may_be_typed_with_its_label():
    step = pose(TRAP).questions[0].answer[0]
    assert marked(TRAP, step=f"Step {step}")["step"].status == "passed"
