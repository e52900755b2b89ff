"""Each rule must hold for every failing call, and its docstring must say only what it tests."""

from factorkit.grader.checks import symptom
from factorkit.grader.sandbox.host.calls import Call


@symptom("inverse")
def inverse_not_reduced(call: Call, a: int, n: int) -> bool:
    """Times a, your answer is 1 mod n. But it must be from 0 to n - 1."""
    return bool(a * call.got % n == 1 and not 0 <= call.got < n)


@symptom("inverse")
def gcd_not_checked(call: Call, a: int, n: int) -> bool:
    """Here a and n share a factor, so no multiple of a is 1 mod n. What should come back then?"""
    return call.expected is None and type(call.got) is int and 0 < call.ask(6, 9).got < 9


@symptom("private_exponent")
def inverse_mod_n(call: Call, p: int, q: int, e: int) -> bool:
    """Your d is the inverse of e mod n, which anybody could work out. Mod which number do the
    exponents repeat?"""
    return bool(call.ask(11, 13, 23).got == 56 and call.ask(61, 53, 17).got == 2092)


@symptom("encrypt")
def little_end_first(call: Call, message: bytes, n: int, e: int) -> bool:
    """This would be right if the last byte were the most significant. The first one is."""
    return bool(call.got == pow(int.from_bytes(message, "little"), e, n))


@symptom("decrypt")
def zero_bytes_in_front(call: Call, c: int, n: int, d: int) -> bool:
    """The message is there, with zero bytes in front of it. How many bytes does its number need?"""
    return isinstance(call.got, bytes) and call.got.lstrip(b"\0") == call.expected
