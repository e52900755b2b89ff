from collections.abc import Iterator
from math import gcd

from factorkit.grader.console import ticker
from factorkit.grader.errors import UserError
from factorkit.grader.exercise.problems import Figure, Part, Table, listed
from factorkit.reference.shared.working import Method, Options, conclusion, exhausted

from .brent import brent
from .solution import orbit

FLOYD_STEPS = 5000  # beyond this the tuned walk takes over
DRAWN_TERMS = 24


def explain(n: int, options: Options) -> Iterator[Part]:
    if n % 2 == 0:
        raise UserError(f"{n} = 2 × {n // 2} needs no walk (none splits 4). Give an odd number.")
    x0, c, budget = options.x0 % n, options.c, options.budget
    while True:
        yield f"Walk x → x² + {c} mod {n} from x_0 = {x0}, and compare x_i with x_2i."
        if n < 10**12:
            yield f"The walk begins {listed(orbit(n, x0, c, 10))}."
        table, d = _floyd(n, x0, c, min(budget, FLOYD_STEPS))
        yield table
        steps = table.count
        if d == 1 and budget > FLOYD_STEPS:
            yield (
                "This will be a long walk, so start again in Brent's way: one walker is compared "
                "with a saved term, and many differences are multiplied before each gcd."
            )
            with ticker("Walking") as tick:
                d, steps = brent(n, x0, c, budget, tick)
        if d == 1:
            raise exhausted(options.budget, "rho needs about √p of them for the least prime p")
        if d < n:
            break
        yield "The gcd is n: the walkers met mod every factor at once. Change c and start again."
        c, budget = c + 1, budget - steps
    yield f"After {steps:,} steps the walk has closed its cycle mod {d}, and the gcd shows it."
    yield Figure("orbit", [orbit(d, x0 % d, c, DRAWN_TERMS if d < 10**4 else 0), d])
    yield conclusion(n, d)


def _floyd(n: int, x0: int, c: int, most: int) -> tuple[Table, int]:
    table, slow, fast, d = Table("i", "x_i", "x_2i", "gcd(x_i − x_2i, n)"), x0, x0, 1
    while d == 1 and table.count < most:
        slow, fast = (slow**2 + c) % n, ((fast**2 + c) ** 2 + c) % n
        d = gcd(slow - fast, n)
        table.add(table.count + 1, slow, fast, d)
    return table, d


METHODS = {"rho": Method("Pollard's rho", explain, 3 * 10**8)}
