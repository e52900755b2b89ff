"""What measured growth says, in words and numbers."""

import math
import statistics

from ..result import Measurement

AGE_OF_UNIVERSE_LOG10_SECONDS = 17.6
LINES_PER_SECOND_LOG10 = 9


def per_bit(sizes: list[int], values: list[int]) -> float:
    """The factor for one more bit, fitted to the largest sizes, where overheads matter least."""
    logs = [math.log2(value) for value in values[-3:]]
    return float(2 ** statistics.linear_regression(sizes[-3:], logs).slope)


def extrapolated(sizes: list[int], values: list[int], bits: int) -> int:
    """As a power of ten."""
    return round(math.log10(values[-1]) + (bits - sizes[-1]) * math.log10(per_bit(sizes, values)))


def sentence(measured: Measurement) -> str:
    name, factor = measured.function.partition(".")[2], per_bit(measured.sizes, measured.steps)
    if measured.expected_per_bit is not None:
        return (
            f"Each extra bit multiplies the work of your {name} by about {factor:.2f}; "
            f"the method predicts about {measured.expected_per_bit:.2f}."
        )
    # The lengths are 2**k + 1, and the 1 would blur the ratio.
    sizes, lengths = measured.sizes, [max(length - 1, 1) for length in measured.lengths]
    work = extrapolated(sizes, measured.steps, 1000)
    ages = round(work - LINES_PER_SECOND_LOG10 - AGE_OF_UNIVERSE_LOG10_SECONDS)
    return (
        f"Each extra bit multiplies the length of your series by {per_bit(sizes, lengths):.1f} and "
        f"its work by {factor:.1f}. A 1,000-bit prime would take about "
        f"10^{extrapolated(sizes, lengths, 1000)} coefficients and 10^{work} lines"
        + (f": at a billion a second, 10^{ages} times the age of the universe" if ages > 0 else "")
        + ". Which step of the handout's argument missed this?"
    )
