"""What the chart of central_series says about a key of real size."""

from factorkit.grader.reports.trends import extrapolated, per_bit
from factorkit.grader.result import Measurement

AGE_OF_UNIVERSE_LOG10_SECONDS = 17.6
LINES_PER_SECOND_LOG10 = 9


def cost_of_a_real_key(measured: Measurement) -> str:
    # The lengths are 2**k + 1, and the 1 would blur the ratio.
    sizes, lengths = measured.sizes, [max(length - 1, 1) for length in measured.lengths]
    work = extrapolated(sizes, measured.steps, 1000)
    ages = round(work - LINES_PER_SECOND_LOG10 - AGE_OF_UNIVERSE_LOG10_SECONDS)
    return (
        f"Each extra bit multiplies the length of your series by {per_bit(sizes, lengths):.1f} and "
        f"its work by {per_bit(sizes, measured.steps):.1f}. A 1,000-bit prime would take about "
        f"10^{extrapolated(sizes, lengths, 1000)} coefficients and 10^{work} lines"
        + (f": at a billion a second, 10^{ages} times the age of the universe" if ages > 0 else "")
        + ". Which step of the handout's argument missed this?"
    )
