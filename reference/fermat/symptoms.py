from math import isqrt

from factorkit.grader.checks import symptom
from factorkit.grader.sandbox.calls import Call


def _is_square(n: int) -> bool:
    return n >= 0 and isqrt(n) ** 2 == n


@symptom("ceil_sqrt")
def rounds_down(call: Call, n: int) -> bool:
    """This is the root rounded down. Is its square at least n?"""
    return bool(call.got == isqrt(n) and call.ask(8).got == 2)


@symptom("ceil_sqrt")
def rounds_to_nearest(call: Call, n: int) -> bool:
    """This is the root rounded to the nearest integer. Which way must it always go?"""
    return bool(call.got == isqrt(n) and call.ask(10).got == 3 and call.ask(15).got == 4)


@symptom("ceil_sqrt")
def zero_mishandled(call: Call, n: int) -> bool:
    """Only n = 0 goes wrong. What do you subtract from, divide by or start at there?"""
    return n == 0


@symptom("ceil_sqrt")
def exact_root_skipped(call: Call, n: int) -> bool:
    """A perfect square's root is raised by one too. When is no rounding needed?"""
    return _is_square(n) and call.got == isqrt(n) + 1 and call.ask(49).got == 8


@symptom("ceil_sqrt")
def counts_up_to_the_root(call: Call, n: int) -> bool:
    """The work grows with the root itself, as when candidates are tried one by one. Which
    standard function gives an exact integer root at once?"""
    return call.stalled and call.ask(50).returned and call.ask(10**15 + 1).stalled


@symptom("fermat")
def returns_x_and_y(call: Call, n: int) -> bool:
    """These are x and y themselves. Which two numbers made from them multiply to n?"""
    return bool([call.got[0] - call.got[1], sum(call.got)] == call.expected)


@symptom("fermat")
def one_factor_instead_of_pair(call: Call, n: int) -> bool:
    """That is one of the two factors. What does the contract ask for?"""
    return call.got in call.expected


@symptom("fermat", "golomb")
def square_root_itself_skipped(call: Call, n: int, m: int = 0) -> bool:
    """Only perfect squares go wrong: the search starts one past their root. What is y when x is
    exactly the root?"""
    return _is_square(n) and call.ask(*((15, 1) if m else (15,))).got in ([3, 5], [4])


@symptom("fermat", "golomb")
def starts_below_the_root(call: Call, n: int, m: int = 0) -> bool:
    """The first x is below the square root, so x² − n is negative. Which way should the root be
    rounded?"""
    if call.returned:
        return bool(m and call.got == [isqrt(n), *call.expected])
    negative = call.error == "ValueError" or "complex" in call.outcome.detail
    return negative and not _is_square(n) and n < 2**52


@symptom("fermat", "golomb")
def first_x_not_tested(call: Call, n: int, m: int = 0) -> bool:
    """The very first x, the root rounded up, is passed over. Do you step before you test?"""
    if m:
        return bool(call.ask(11, 1).got == [5, 6] and call.ask(23, 1).got == list(range(6, 13)))
    return bool(call.ask(15).got == [1, 15] and call.ask(33).got == [3, 11])


@symptom("fermat", "golomb")
def search_never_moves_on(call: Call, n: int, m: int = 0) -> bool:
    """It finishes only when the very first x works. Inside the loop, are both x and the value
    that you test brought up to date?"""
    first, second = (call.ask(*([k, 1] if m else [k])) for k in (21, 33))
    return call.stalled and first.returned and second.stalled


@symptom("fermat")
def prime_mishandled(call: Call, n: int) -> bool:
    """Only primes go wrong. Their one difference of squares has x = (n + 1) / 2: does your search
    get that far, and accept it?"""
    prime = n < 10**4 and all(n % d for d in range(2, n))
    return prime and call.ask(51).got == [3, 17]


@symptom("fermat")
def not_the_closest_pair(call: Call, n: int) -> bool:
    """These multiply to n, but they are not the pair nearest the root, which Fermat's method
    meets first. Are you stepping x up from the root, through every value?"""
    early = n < 10**6 or call.got[0] > 1  # a late (1, n) is a search that gave up
    return bool(early and call.got[0] * call.got[1] == n < 2**52 and call.got[0] < call.expected[0])


@symptom("fermat", "golomb")
def float_square_root(call: Call, n: int, m: int = 0) -> bool:
    """Small inputs work, but this one is too large for a float to hold its square root or its
    remainder exactly. Which root or square test is not done in whole numbers?"""

    def solves(x: int, y: int) -> bool:
        if m:
            got = call.ask(x * x - y * y, 1).got
            return isinstance(got, list) and got[-1:] == [x]
        return bool(call.ask(x * x - y * y).got == [x - y, x + y])

    if n < 2**51 or not solves(2**25 + 1, 2):
        return False
    if not (solves(2**60 + 1, 2) and solves(3**400, 2) and solves(2**26 + 458, 1)):
        return True
    return solves(2**130 + 1, 2**25) and not solves(2**130, 3**42)


@symptom("fermat", "golomb")
def search_gives_up(call: Call, n: int, m: int = 0) -> bool:
    """The search stops before it has found a square. Is there a fixed limit on the number of
    steps, and need there be one?"""
    if m:
        cut = call.got is None or call.got == call.expected[: len(call.got)]
        return cut and len(call.expected) > 20 and call.ask(11, 1).got == [4, 5, 6]
    long = n > 1000 and (call.got in ([1, n], [n, 1]) or call.error == "ValueError")
    return (call.got is None or long) and call.ask(51).got == [3, 17]


@symptom("fermat")
def trial_division_not_fermat(call: Call, n: int) -> bool:
    """Even two factors that differ by 4 take for ever, so the work grows with the size of the
    factors. Where does Fermat's search start, and how do you get there without counting?"""
    return call.stalled and call.ask(21).returned and call.ask((2**31 - 1) * (2**31 + 3)).stalled


@symptom("fermat")
def steps_through_the_gap(call: Call, n: int) -> bool:
    """The work grows with the distance between the factors, as when divisors or y are tried one
    by one. Which of x and y needs only a few steps here?"""
    p, q = 2**100 + 277, 2**100 + 2**40 + 1
    return call.stalled and call.ask(p * (p + 2)).returned and call.ask(p * q).stalled


@symptom("squares_mod")
def zero_left_out(call: Call, m: int) -> bool:
    """0 is missing. Which y do you start from?"""
    return bool([0, *call.got] == call.expected and call.ask(7).got == [1, 2, 4])


@symptom("squares_mod")
def squares_not_reduced(call: Call, m: int) -> bool:
    """Some values are m or more. Where is the remainder taken?"""
    return bool(max(call.got) >= m)


@symptom("squares_mod")
def too_few_roots_tried(call: Call, m: int) -> bool:
    """Some squares are missing, such as those that only appear after wrapping round. How far must
    y go before y² mod m starts to repeat?"""
    return set(call.got) < set(call.expected)


@symptom("allowed_residues")
def difference_the_wrong_way_round(call: Call, n: int, m: int) -> bool:
    """These are the x for which x² + n, or n − x², is a square. Which expression has to equal
    y²?"""
    probes = [call.ask(2, 7).got, call.ask(3, 7).got]
    return probes in ([[0, 3, 4], [1, 2, 5, 6]], [[0, 1, 3, 4, 6], [1, 3, 4, 6]])


@symptom("allowed_residues")
def class_zero_left_out(call: Call, n: int, m: int) -> bool:
    """x = 0 is missing, although it passes the test. Where does your range of x start?"""
    return bool([0, *call.got] == call.expected and call.ask(21, 10).got == [1, 4, 5, 6, 9])


@symptom("allowed_residues")
def zero_not_counted_as_square(call: Call, n: int, m: int) -> bool:
    """The classes with x² − n ≡ 0 are missing. Is 0 a square?"""
    return bool(call.got == [x for x in call.expected if (x * x - n) % m])


@symptom("allowed_residues")
def range_includes_m(call: Call, n: int, m: int) -> bool:
    """m itself is listed, and that is the class 0 again. Where should x stop?"""
    return bool(call.got == [*call.expected, m])


@symptom("allowed_residues")
def ordinary_square_instead_of_square_mod_m(call: Call, n: int, m: int) -> bool:
    """Only residues that are ordinary squares, such as 4 or 9, are accepted. 6 is a square mod 10:
    which list should you look in?"""
    return bool(call.got == [x for x in call.expected if _is_square((x * x - n) % m)])


@symptom("allowed_residues")
def sign_of_difference_dropped(call: Call, n: int, m: int) -> bool:
    """Where x² − n is negative, its absolute value is looked up. What is −3 mod 4 in Python?"""
    squares = {y * y % m for y in range(m)}
    return bool(call.got == [x for x in range(m) if abs(x * x - n) % m in squares])


@symptom("allowed_residues")
def difference_not_reduced(call: Call, n: int, m: int) -> bool:
    """Adding m to n changes your answer, and it should not. Is x² − n reduced mod m before you
    look it up?"""
    return n < 2**52 and call.ask(1, 10).got != call.ask(1001, 10).got


@symptom("golomb")
def no_sieving(call: Call, n: int, m: int) -> bool:
    """Every x is listed, whatever its class mod m. Which of them could be ruled out untested?"""
    return bool(call.got == list(range(isqrt(n - 1) + 1, call.expected[-1] + 1)))


@symptom("golomb")
def final_x_left_out(call: Call, n: int, m: int) -> bool:
    """The x that succeeds is missing from the end. Is it added before or after you stop?"""
    return bool(call.got == call.expected[:-1])


@symptom("golomb")
def only_final_x(call: Call, n: int, m: int) -> bool:
    """Only the successful x came back. Which others does the contract want listed?"""
    return call.got in (call.expected[-1], call.expected[-1:])


@symptom("golomb")
def starts_at_block_boundary(call: Call, n: int, m: int) -> bool:
    """The list starts with values below the square root. In the first block of m numbers, which
    allowed x must be passed over?"""
    if call.error == "ValueError":
        return bool(call.ask(11, 1).got == [4, 5, 6])
    return bool([x for x in call.got if x * x >= n] == call.expected)


@symptom("golomb")
def first_block_skipped(call: Call, n: int, m: int) -> bool:
    """The search begins at the next multiple of m. Can an allowed x lie between the square root
    and that multiple?"""
    return bool(call.ask(23, 4).got == [8, 10, 12] and call.ask(23, 1).got == list(range(5, 13)))


@symptom("golomb")
def residues_instead_of_x(call: Call, n: int, m: int) -> bool:
    """These are the classes mod m. Which numbers were actually tested?"""
    return bool(call.got == [x % m for x in call.expected])


@symptom("golomb")
def allowed_values_skipped(call: Call, n: int, m: int) -> bool:
    """Some x in allowed classes are missing. Do you use exactly allowed_residues(n, m), class 0
    and the first block included, and no second filter?"""
    from_the_root = all(x * x >= n for x in call.got)
    return n < 2**52 and from_the_root and bool(set(call.expected) - set(call.got))


@symptom("golomb")
def wrong_classes_kept(call: Call, n: int, m: int) -> bool:
    """Some listed x lie in classes that m rules out. Is every x filtered, and by this m?"""
    return set(call.expected) < set(call.got) and call.got[-1] == call.expected[-1]
