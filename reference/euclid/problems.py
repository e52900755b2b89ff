"""A chain of divisions."""

from factorkit.grader.errors import UserError
from factorkit.grader.exercise.problems import ANY_LENGTH, Dice, Kind, Problem, Table
from factorkit.reference.shared import challenges, sizes


def draw(dice: Dice, level: int) -> dict[str, int] | None:
    a = dice.prime(11, 97)
    n = a * dice.between(2, 6)
    for _ in range((4, 5, 7)[level]):  # the chain, built from its end
        n, a = n * dice.between(1, 6) + a, n
    return {"n": n, "a": a} if 10**4 < n < 10**6 else None


def make(
    dice: Dice, level: int, digits: int = 0, steps: int = 0, n: int = 0, a: int = 0
) -> dict[str, int] | None:
    if a and not 1 < a < n:
        raise UserError("give n too, and let it be larger than a, which must be above 1.")
    if n:
        return {"n": n, "a": a or _sharing_a_factor(dice, n)}
    if not (digits or steps):
        return draw(dice, level)
    n, a = dice.between(2, 6), 1
    largest_quotient = dice.between(1, 6)  # small ones let a long chain fit in few digits
    usual = min((5, 6, 8)[level], 2 * digits - 2)
    for _ in range((steps or usual) - 1):
        n, a = n * dice.between(1, largest_quotient) + a, n
    low, high = sizes.bounds(digits) if digits else (11 * n, 97 * n)
    if high < 2 * n:
        return None
    common = dice.between(max(2, low // n), high // n)
    return {"n": n * common, "a": a * common}


def _sharing_a_factor(dice: Dice, n: int) -> int:
    """Returns a smaller number that shares a prime with n, if n has a small one."""
    if n < 3:
        raise UserError("n must be at least 3.")
    p = next((d for d in range(2, min(n // 2, 100_000) + 1) if n % d == 0), 1)
    return max(2, p * dice.between(n // p // 6 + 1, n // p - 1))


def pose(problem: Problem, n: int, a: int) -> None:
    problem.title, problem.largest = "Euclid's algorithm", n
    problem.text = [f"Find the greatest common divisor $\\gcd({n}, {a})$ by repeated division."]
    chain, table = [n, a], Table("dividend", "divisor", "quotient", "remainder")
    while chain[-1]:
        table.add(*chain[-2:], *divmod(chain[-2], chain[-1]))
        chain.append(chain[-2] % chain[-1])
    problem.steps = table.count
    problem.working = [table, f"The gcd is the last remainder before 0, which is {chain[-2]}."]

    def next_remainder(earlier: list[int]) -> int:
        dividend, divisor = [n, a, *earlier][-2:]
        return dividend % divisor

    remainders = problem.ask(
        "remainders",
        "Every remainder in order, down to 0.",
        chain[2:],
        rule=next_remainder,
        count=ANY_LENGTH,
    )
    problem.ask("gcd", "The gcd.", [r for r in remainders if r][-1:])


def draw_shared_prime(dice: Dice) -> list[challenges.Number]:
    p = challenges.large_prime(dice)
    return [challenges.number("shares a prime with another: gcd", 1, p, dice) for _ in range(2)]


PROBLEMS = [
    Kind("euclid", draw, pose, make=make, step="division"),
    challenges.share(draw_shared_prime),
]
