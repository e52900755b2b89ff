from collections.abc import Iterator
from math import isqrt

from factorkit.grader.exercise.problems import Part, Table
from factorkit.reference.shared.working import Method, Options, exhausted


def explain(n: int, options: Options) -> Iterator[Part]:
    yield f"A composite has a factor no larger than its square root, here {isqrt(n)}."
    yield "Try 2 and then the odd numbers. Divide out each factor, and go on with what is left."
    table, factors, left, d = Table("left", "d", "remainder"), [], n, 2
    while d * d <= left and table.count < options.budget:
        table.add(left, d, left % d)
        if left % d == 0:
            factors.append(d)
            left //= d
        else:
            d += 1 if d == 2 else 2
    if d * d <= left and not factors:
        raise exhausted(options.budget, f"every prime factor is at least {d}")
    if table.count:
        yield table
    if d * d <= left:
        yield f"The budget of {options.budget:,} steps ends here, with {left} not yet factored."
    else:
        yield f"Now {d}² exceeds {left}, so {left} is prime. That took {table.count:,} divisions."
    if factors:
        yield f"So {n} = {' × '.join(map(str, [*factors, left]))}."


METHODS = {"trial": Method("trial division", explain, 10**7)}
