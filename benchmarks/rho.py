"""The tuned rho beside sympy's, with python-flint as the native limit: `make benchmark`."""

import time
from collections.abc import Callable

import flint
import sympy

from factorkit.grader.exercise.problems.dice import Dice
from factorkit.reference.rho.brent import brent

NUMBERS = 20  # of each size; walks vary so much that fewer would measure luck
METHODS: dict[str, Callable[[int], int]] = {
    "sympy": lambda n: sympy.ntheory.pollard_rho(n),
    "factorkit": lambda n: brent(n, 2, 1, 10**9)[0],
    "python-flint": lambda n: int(flint.fmpz(n).factor()[0][0]),
}


def main() -> None:
    for bits in (64, 72, 80):
        dice, spent = Dice("benchmark", str(bits)), dict.fromkeys(METHODS, 0.0)
        for _ in range(NUMBERS):
            p, q = (dice.prime(3 * 2 ** (bits // 2 - 2), 2 ** (bits // 2)) for _ in "pq")
            for name, method in METHODS.items():
                start = time.perf_counter()
                if method(p * q) not in (p, q):
                    raise RuntimeError(f"{name} did not split {p * q}")
                spent[name] += time.perf_counter() - start
        cells = (
            f"{k} {1000 * t / NUMBERS:.1f} ms ({spent['sympy'] / t:.1f} x)"
            for k, t in spent.items()
        )
        print(f"{bits} bits: {', '.join(cells)}")


if __name__ == "__main__":
    main()
