"""Races the model solutions on numbers of each shape, and draws docs/race.svg: `make race`."""

import itertools
import math
import signal
import statistics
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, NoReturn

import jinja2

from factorkit.exercises import BUILT_IN
from factorkit.grader.exercise.folder import built_in
from factorkit.grader.parallel import in_parallel
from factorkit.reference.quadratic_sieve.tuned import Sieve
from factorkit.reference.shared.composites import numbers
from factorkit.reference.shared.shapes import Request

SECONDS, NUMBERS = 1.0, 3  # the most for one number, and how many of each size
SIZES = (16, 24, 32, 40, 48, 56, 64, 72, 80, 88, 96, 112, 128)  # bits
SHAPES = {
    "semiprime": "Two primes of one length",
    "close": "Close primes",
    "small-factor": "One small prime",
    "smooth": "A smooth p − 1",
    "prime-power": "The square of a prime",
    "carmichael": "A Carmichael number",
}
MODELS: dict[str, Any] = {name: built_in(name).module("solution") for name in BUILT_IN}


def dixon(n: int) -> int:
    bound = max(30, round(math.exp(0.6 * math.sqrt(math.log(n) * math.log(math.log(n))))))
    for count in (200 * 2**doublings for doublings in itertools.count()):
        candidates = range(math.isqrt(n) + 1, math.isqrt(n) + count)
        if found := MODELS["dixon"].dixon(n, bound, [a for a in candidates if math.gcd(a, n) == 1]):
            return int(found[0])
    return 1


METHODS: dict[str, Callable[[int], int | None]] = {
    "trial division": MODELS["trial_division"].smallest_factor,
    "Fermat": lambda n: MODELS["fermat"].fermat(n)[0],
    "rho": MODELS["rho"].pollard_rho,
    "p − 1": lambda n: MODELS["p_minus_1"].p_minus_1(n, 10**9),
    "Dixon": dixon,
    "quadratic sieve": MODELS["quadratic_sieve"].quadratic_sieve,
    "tuned sieve": lambda n: Sieve(n).split(10**11),
    "binomial": lambda n: MODELS["binomial"].binomial_factor(n)[0],
}


def _stop(*_: object) -> NoReturn:
    raise TimeoutError


def seconds_to_split(method: str, n: int) -> float:
    """Returns the time, which is infinite if the method runs out of it or does not split n."""
    signal.signal(signal.SIGALRM, _stop)
    start = time.perf_counter()
    signal.setitimer(signal.ITIMER_REAL, SECONDS)
    try:
        d = METHODS[method](n)
    except TimeoutError:
        return math.inf
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
    return time.perf_counter() - start if d and 1 < d < n and n % d == 0 else math.inf


def curve(entry: tuple[str, str]) -> list[tuple[int, float]]:
    """Returns the median time at each size, until most numbers of a size defeat the method."""
    (shape, method), points = entry, []
    for bits in SIZES[1:] if shape == "carmichael" else SIZES:
        drawn = numbers(shape, Request(bits), ["race"], NUMBERS, object)
        times: list[float] = []
        for primes in drawn:
            if times.count(math.inf) <= NUMBERS // 2:
                times.append(seconds_to_split(method, math.prod(primes)))
        if statistics.median(times) == math.inf:
            break
        points.append((bits, math.log10(statistics.median(times))))
    return points


def main() -> None:
    curves = dict(in_parallel(curve, itertools.product(SHAPES, METHODS)))
    here = Path(__file__).parent
    template = jinja2.Template((here / "race.svg.j2").read_text("utf-8"), trim_blocks=True)
    picture = template.render(shapes=SHAPES, methods=METHODS, curves=curves, count=NUMBERS)
    Path("docs/race.svg").write_text(picture + "\n", "utf-8")


if __name__ == "__main__":
    main()
