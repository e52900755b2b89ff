"""Each rule must hold for every failing call, and its docstring must say only what it tests."""

from math import prod

from factorkit.grader.checks import symptom
from factorkit.grader.sandbox.host.calls import Call


@symptom("square_roots")
def one_root_only(call: Call, n: int, p: int) -> bool:
    """Your root is right, but there is a second. If r is a root, what about p - r?"""
    return len(call.expected) == 2 and call.got in (call.expected[:1], call.expected[1:])


@symptom("factor_base")
def leaves_out_two(call: Call, n: int, bound: int) -> bool:
    """Only 2 is missing. Every number is a square mod 2."""
    return bool([2, *call.got] == call.expected)


@symptom("sieve")
def divides_only_once(call: Call, n: int, base: list[int], start: int, length: int) -> bool:
    """You found just the values in which no prime comes twice. How often can p divide a value?"""
    once = [x for x in call.expected if prod(base) % (x * x - n) == 0]
    return bool(call.got == once and call.ask(15347, [2, 17, 23, 29], 124, 4).got == [124, 127])


@symptom("quadratic_sieve")
def useless_dependency_returned(call: Call, n: int) -> bool:
    """Neither 1 nor n splits n. A dependency gives one of them about half the time, so what should
    be tried when it does?"""
    return type(call.got) is int and call.got in (1, n)
