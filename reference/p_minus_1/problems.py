"""A p - 1 attempt that succeeds, and one in which both primes come out together."""

from math import gcd

from factorkit.grader.errors import UserError
from factorkit.grader.exercise.problems import Dice, Kind, Problem
from factorkit.reference.shared import sizes
from factorkit.reference.shared.working import Options, ask_factor, combined

from . import explain as worked
from .solution import p_minus_1_attempt

MOST_STEPS = 30
TOGETHER_AT = 5  # the step at which both primes come out
METHOD = (
    "At step $k$, raise the last value to the power $k$ mod $n$, which gives $a^{k!} \\bmod n$."
)


def make_attempt(
    dice: Dice, level: int, digits: int = 0, steps: int = 0, n: int = 0, a: int | None = None
) -> dict[str, int] | None:
    if n:
        return _attempt_on(n, dice, a)
    digits, last = digits or 5, steps + 1 if steps else 4 + level
    p = sizes.smaller_prime(dice, 11, max(300, 20 * last), digits)
    n = p * sizes.partner(dice, p, digits)
    a = dice.between(2, min(20, n - 2)) if a is None else a
    return {"n": n, "a": a} if p_minus_1_attempt(n, a, last) == (p, last) else None


def _attempt_on(n: int, dice: Dice, a: int | None) -> dict[str, int] | None:
    """Returns an attempt that splits n: from the base that was given, or else from a small one."""
    sizes.require_odd_composite(n)
    base = dice.between(2, min(2 + dice.rolls // 2, n - 2)) if a is None else a
    d, k = p_minus_1_attempt(n, base, MOST_STEPS) or (1, 0)
    if 1 < d < n and k > 1:
        return {"n": n, "a": base}
    if a is not None:
        raise UserError(f"the base {a} does not split n in 2 to {MOST_STEPS} steps. Change it.")
    return None


def _ask_attempt(problem: Problem, prefix: str, n: int, a: int, start: str) -> list[int]:
    """Asks for one attempt's powers and gcds, and returns the gcds."""
    d, last = p_minus_1_attempt(n, a, MOST_STEPS) or (1, MOST_STEPS)
    problem.steps += last - 1
    powers = [a]
    for k in range(2, last + 1):
        powers.append(pow(powers[-1], k, n))
    own = problem.ask(
        f"{prefix}powers",
        f"From {start}, the values for $k = 2$ to {last}.",
        powers[1:],
        rule=lambda earlier: pow([a, *earlier][-1], len(earlier) + 2, n),
    )
    gcds = [gcd(power - 1, n) for power in own]
    prompt = "$\\gcd(v - 1, n)$ for each of those values $v$."
    marking = {"personal": False, "last_decides": True, "needs_working": d == n}
    return problem.ask(f"{prefix}gcds", prompt, gcds, **marking)


def pose_attempt(problem: Problem, n: int, a: int) -> None:
    problem.title, problem.largest = "Pollard's p − 1 method", n
    problem.text = [f"Split $n = {n}$ with the base $a = {a}$. {METHOD}"]
    problem.working = worked.explain(n, Options(MOST_STEPS, base=a))
    ask_factor(problem, n, max(_ask_attempt(problem, "", n, a, "$a$")))


def make_together(dice: Dice, level: int) -> dict[str, int] | None:
    p, q = dice.prime(11, 400), dice.prime(401, 2500)
    if p % TOGETHER_AT != 1 or q % TOGETHER_AT != 1:
        return None
    # These have orders that divide 5! = 120.
    at_p, at_q = (pow(dice.between(2, r - 1), (r - 1) // gcd(r - 1, 120), r) for r in (p, q))
    n, a = p * q, combined(at_p, p, at_q, q)
    if p_minus_1_attempt(n, a, TOGETHER_AT) != (n, TOGETHER_AT):
        return None
    d, k = p_minus_1_attempt(n, pow(a, TOGETHER_AT, n), TOGETHER_AT) or (n, 0)
    return {"n": n, "a": a} if d < n and k == (2, 3, 3)[level] else None


def pose_together(problem: Problem, n: int, a: int) -> None:
    d, k = p_minus_1_attempt(n, a, MOST_STEPS) or (1, 0)
    again = pow(a, k, n)
    divisor, steps = p_minus_1_attempt(n, again, MOST_STEPS) or (n, 0)
    if d != n or divisor == n or steps < 2:
        raise UserError("the gcd must be n at first, and a second attempt must then split n.")
    problem.title, problem.largest = "When the gcd is n", n
    problem.text = [
        f"Split $n = {n}$ with the base $a = {a}$. {METHOD} Both primes will come out at step "
        f"{k}. Then begin again from $a^{{{k}}} \\bmod n$."
    ]
    problem.working = worked.explain(n, Options(MOST_STEPS, base=a))
    _ask_attempt(problem, "", n, a, "$a$")
    problem.ask("start", f"$a^{{{k}}} \\bmod n$.", [again])
    ask_factor(problem, n, max(_ask_attempt(problem, "new_", n, again, "that start")))


PROBLEMS = [
    Kind("p_minus_1", make_attempt, pose_attempt, make=make_attempt, step="power"),
    Kind("together", make_together, pose_together, step="power"),
]
