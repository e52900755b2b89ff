"""Each rule must hold for every failing call, and its docstring must say only what it tests."""

from math import isqrt

from factorkit.grader.checks import symptom
from factorkit.grader.sandbox.host.calls import Call


@symptom("ceil_sqrt")
def rounds_down(call: Call, n: int) -> bool:
    """Your result is the root rounded down. Is its square at least n?"""
    return bool(call.got == isqrt(n) and [call.ask(k).got for k in (5, 8)] == [2, 2])


@symptom("ceil_sqrt")
def exact_root_skipped(call: Call, n: int) -> bool:
    """A perfect square's root is raised by one. When is no rounding needed?"""
    return bool((call.got - 1) ** 2 == n and call.ask(49).got == 8)


@symptom("ceil_sqrt")
def counts_up_to_the_root(call: Call, n: int) -> bool:
    """Measured on small inputs, the work grows with the root itself, as when candidates are tried
    one by one. Which standard function gives an exact integer root at once?"""
    return call.stalled and call.growth((10**4 + 1,), (10**6 + 1,)) > 6


@symptom("fermat")
def returns_x_and_y(call: Call, n: int) -> bool:
    """These are x and y themselves. Which two numbers made from them multiply to n?"""
    x, y = call.got
    return bool([x - y, x + y] == call.expected)


@symptom("fermat")
def trial_division_not_fermat(call: Call, n: int) -> bool:
    """Measured on primes that differ by 2, the work grows with their size, although the first x
    is the answer. Where does Fermat's search start, and how do you get there without counting?"""
    return call.stalled and call.growth((101 * 103,), (1019 * 1021,)) > 6


@symptom("fermat")
def steps_through_the_gap(call: Call, n: int) -> bool:
    """Measured where the first x is the answer, the work grows with the distance between the
    factors, as when divisors or y are tried one by one. Which of x and y needs few steps?"""
    x = 10**7
    return call.stalled and call.growth((x * x - 101**2,), (x * x - 1001**2,)) > 6


@symptom("allowed_residues")
def difference_the_wrong_way_round(call: Call, n: int, m: int) -> bool:
    """These are the x for which x² + n, or n − x², is a square mod m. Which expression has to
    equal y²?"""
    squares = {y * y % m for y in range(m)}
    return call.got in ([x for x in range(m) if (n + s * x * x) % m in squares] for s in (1, -1))


@symptom("allowed_residues")
def zero_not_counted_as_square(call: Call, n: int, m: int) -> bool:
    """The classes with x² − n ≡ 0 are missing. Is 0 a square?"""
    return bool(call.got == [x for x in call.expected if (x * x - n) % m])


@symptom("allowed_residues")
def ordinary_square_instead_of_square_mod_m(call: Call, n: int, m: int) -> bool:
    """Only residues that are ordinary squares, such as 4 or 9, are accepted. 6 is a square mod 10:
    which list should you look in?"""
    residues = {x: (x * x - n) % m for x in call.expected}
    return bool(call.got == [x for x, r in residues.items() if isqrt(r) ** 2 == r])


@symptom("golomb")
def no_sieving(call: Call, n: int, m: int) -> bool:
    """Every x is listed, whatever its class mod m. Which of them could be ruled out untested?"""
    return bool(call.got == list(range(isqrt(n - 1) + 1, call.expected[-1] + 1)))
