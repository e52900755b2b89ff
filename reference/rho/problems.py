"""A rho walk that succeeds, and one that needs a restart."""

from math import gcd

from factorkit.grader.errors import UserError
from factorkit.grader.exercise.problems import Dice, Kind, Numbers, Problem
from factorkit.reference.shared import challenges, sizes
from factorkit.reference.shared.working import Options, ask_factor

from . import explain as worked
from .solution import orbit, rho_attempt

BUDGET, SHORT_WALK = 100, 6  # steps
MOST_DIGITS_TO_FAIL = 6  # with more, too few walks meet mod both primes at once
RHO_STEPS = range(20_000, 24_500)

WALK = "With a constant $c$, each next term is $x_{i+1} = (x_i^2 + c) \\bmod n$."


def draw_walk(dice: Dice, level: int) -> dict[str, int] | None:
    p = dice.prime(23, 97)
    n, x0, c = p * dice.prime(101, 499), dice.between(2, 30), dice.between(1, 9)
    return {"n": n, "x0": x0, "c": c} if rho_attempt(n, x0, c) == (p, 3 + level) else None


def draw_larger_when_hard(dice: Dice, level: int) -> dict[str, int] | None:
    if level < 2:
        return draw_walk(dice, level)
    p = dice.prime(101, 499)
    n, x0, c = p * dice.prime(1009, 1999), dice.between(2, 30), dice.between(1, 9)
    return {"n": n, "x0": x0, "c": c} if rho_attempt(n, x0, c) == (p, 5) else None


def _short_walk(n: int, x0: int, c: int, most: int) -> tuple[int, int]:
    """Returns what `rho_attempt` does, or (1, 0) if that would take more steps than `most`."""
    slow = fast = x0
    for steps in range(1, most + 1):
        slow, fast = (slow**2 + c) % n, ((fast**2 + c) ** 2 + c) % n
        if (d := gcd(slow - fast, n)) > 1:
            return d, steps
    return 1, 0


def make_walk(
    dice: Dice,
    level: int,
    digits: int = 0,
    steps: int = 0,
    n: int = 0,
    x0: int | None = None,
    c: int | None = None,
) -> dict[str, int] | None:
    if n:
        return _walk_of(n, dice, steps, x0, c)
    if not (digits or steps) and x0 is None and c is None:
        return draw_larger_when_hard(dice, level)
    digits, steps = digits or (6 if steps > 8 else 5), steps or min(3 + level, digits or 5)
    p = sizes.smaller_prime(dice, 23 if digits < 6 else 101, max(499, 3 * steps**2), digits)
    n = p * sizes.partner(dice, p, digits)
    x0 = dice.between(2, min(30, n - 1)) if x0 is None else x0
    c = dice.between(1, 9) if c is None else c
    return {"n": n, "x0": x0, "c": c} if _short_walk(n, x0, c, steps) == (p, steps) else None


def _walk_of(
    n: int, dice: Dice, steps: int, x0: int | None, c: int | None
) -> dict[str, int] | None:
    """Returns a walk that splits n: the one that was given, the textbook's, or else a short one."""
    sizes.require_odd_composite(n)
    if x0 is not None and c is not None:
        d, _ = _short_walk(n, x0, c, BUDGET)
        if d == 1:
            raise UserError(f"that walk takes over {BUDGET} steps, which is absurd by hand.")
        if d == n:
            raise UserError('that walk fails, with a gcd of n. Change c, or use kind = "restart".')
        return {"n": n, "x0": x0, "c": c}
    reach = 1 + dice.rolls // 2  # the first try is from 1 with c = 1, and later ones range wider
    start, constant = dice.between(1, min(reach, n - 1)), dice.between(1, min(reach, n - 3, 99))
    x0, c = start if x0 is None else x0, constant if c is None else c
    d, taken = _short_walk(n, x0, c, steps or SHORT_WALK + reach // 500)
    return {"n": n, "x0": x0, "c": c} if 1 < d < n and taken >= min(2, steps or 2) else None


def _ask_walk(problem: Problem, prefix: str, n: int, x0: int, c: int) -> Numbers:
    """Asks for one walk's terms and gcds, and returns the gcds."""
    d, steps = rho_attempt(n, x0, c)
    problem.steps += steps
    terms = problem.ask(
        f"{prefix}terms",
        f"With $c = {c}$, the terms $x_1$ to $x_{{{2 * steps}}}$.",
        orbit(n, x0, c, 2 * steps + 1)[1:],
        rule=lambda earlier: ([x0, *earlier][-1] ** 2 + c) % n,
    )
    x = [x0, *terms]
    gcds = [gcd(x[i] - x[2 * i], n) for i in range(1, steps + 1)]
    prompt = f"$\\gcd(x_i - x_{{2i}}, n)$ for $i = 1$ to {steps}."
    return problem.ask(
        f"{prefix}gcds", prompt, gcds, personal=False, last_decides=True, needs_working=d == n
    )


def pose_walk(problem: Problem, n: int, x0: int, c: int) -> None:
    problem.title, problem.largest = "Pollard's rho", n
    problem.text = [f"Split $n = {n}$ by a walk from $x_0 = {x0}$. {WALK}"]
    problem.working = worked.explain(n, Options(BUDGET, x0, c))
    ask_factor(problem, n, max(_ask_walk(problem, "", n, x0, c)))


def draw_restart(dice: Dice, level: int) -> dict[str, int] | None:
    p, q = dice.prime(11, 47), dice.prime(53, 199)
    failing, working = ((3, 2), (3, 3), (4, 4))[level]
    n, c, start = p * q, dice.between(1, 60), dice.between(2, 400)
    for x0 in range(start, start + 30):
        if rho_attempt(n, x0, c) == (n, failing):
            d, steps = rho_attempt(n, x0, c + 1)
            if d < n and steps == working:
                return {"n": n, "x0": x0, "c": c}
    return None


def make_restart(
    dice: Dice,
    level: int,
    digits: int = 0,
    n: int = 0,
    x0: int | None = None,
    c: int | None = None,
) -> dict[str, int] | None:
    sizes.require_at_most(digits or len(str(n)), MOST_DIGITS_TO_FAIL)
    is_drawn = not n
    if n:
        sizes.require_odd_composite(n)
    elif digits:
        p = sizes.smaller_prime(dice, 11, 47, digits)
        n = p * sizes.partner(dice, p, digits)
    elif x0 is None and c is None:
        return draw_restart(dice, level)
    else:
        n = dice.prime(11, 47) * dice.prime(53, 199)
    is_given = x0 is not None and c is not None and not is_drawn
    most = (3, 3, 4)[level] if is_drawn else SHORT_WALK
    if is_given:
        most = BUDGET // 2
    c = dice.between(1, min(60, n)) if c is None else c
    first = dice.between(2, n - 1)
    for start in range(first, min(n, first + 100)) if x0 is None else [x0]:
        failure, steps = _short_walk(n, start, c, most)
        if failure == n and (is_given or steps > 1):
            d, more = _short_walk(n, start, c + 1, most)
            if 1 < d < n and (is_given or more > 1):
                return {"n": n, "x0": start, "c": c}
    return None


def pose_restart(problem: Problem, n: int, x0: int, c: int) -> None:
    problem.title, problem.largest = "Rho with a restart", n
    problem.text = [
        f"Split $n = {n}$ by a walk from $x_0 = {x0}$. {WALK} The first walk will fail. Then "
        "begin again from the same start with the next constant."
    ]
    problem.working = worked.explain(n, Options(BUDGET, x0, c))
    _ask_walk(problem, "", n, x0, c)
    ask_factor(problem, n, max(_ask_walk(problem, "new_", n, x0, c + 1)))


def draw_modest_prime(dice: Dice) -> list[challenges.Number]:
    """Walks differ widely in length, so keep only primes whose usual walk (2, c = 1) is typical."""
    while True:
        p, slow, fast = dice.prime(2**29, 2**30), 2, 2
        for steps in range(1, RHO_STEPS.stop):
            slow, fast = (slow * slow + 1) % p, (fast * fast + 1) % p
            if slow == (fast := (fast * fast + 1) % p):
                if steps in RHO_STEPS:
                    return [challenges.number("a 30-bit prime: rho", steps, p, dice)]
                break


PROBLEMS = [
    Kind("rho", draw_walk, pose_walk, editions=[1, 2]),
    Kind("rho", draw_larger_when_hard, pose_walk, editions=[3], make=make_walk, step="gcd"),
    Kind("restart", draw_restart, pose_restart, make=make_restart, step="gcd"),
    challenges.share(draw_modest_prime),
]
