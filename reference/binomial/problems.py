"""One Newton step, and what the whole method costs."""

from collections.abc import Callable

from factorkit.grader.exercise.problems import Dice, Kind, Numbers, Problem, commas

from .solution import terms_needed


def draw(dice: Dice, level: int) -> dict[str, int]:
    low, high = ((3, 13), (7, 31), (17, 61))[level]
    n = dice.prime(low, high) * dice.prime(high + 1, 3 * high)
    return {"n": n, "a": dice.between(n // 3, n - 3), "bits": dice.between(18, 33)}


def _times(f: Numbers, constant: int, slope: int, n: int) -> Numbers:
    return [(constant * low + slope * high) % n for low, high in zip([*f, 0], [0, *f], strict=True)]


def pose(problem: Problem, n: int, a: int, bits: int) -> None:
    problem.title, problem.largest = "The binomial method", n
    problem.text = [
        f"Take one Newton step from $x = 1 + {a}t$, mod $n = {n}$. Write each polynomial as its "
        "coefficients, constant term first."
    ]

    def congruent(right: Numbers) -> Callable[[Numbers], bool]:
        return lambda given: [each % n for each in given] == right

    def ask(name: str, prompt: str, right: Numbers) -> Numbers:
        problem.steps += len(right)
        return problem.ask(name, prompt, right, accepts=congruent(right))

    square = ask("square", "$x^2$.", _times([1, a], 1, a, n))
    constant, *rest = _times(square, -1, 4, n)
    bracket = ask("bracket", "$b = 3 - (1 - 4t)x^2$.", [(3 + constant) % n, *rest])
    half = (n + 1) // 2
    step = ask("step", "The next iterate, $xb/2$.", _times(bracket, half, half * a, n))

    prompt = f"How many coefficients of the series does it take to catch a prime of {bits} bits?"
    (terms,) = problem.ask("terms", prompt, [terms_needed(bits)], personal=False)
    prompt = "At 8 bytes each, how many whole megabytes (millions of bytes, rounded down) is that?"
    problem.ask("megabytes", prompt, [8 * terms // 10**6])
    problem.working = [
        f"x² has coefficients {commas(square)}, and b has {commas(bracket)}. Halving mod {n} is "
        f"multiplying by {half}, so xb/2 has {commas(step)}.",
        f"The binomial for {bits} bits has index 2^{bits - 1}, so it takes {terms} coefficients.",
    ]


PROBLEMS = [Kind("newton", draw, pose)]
