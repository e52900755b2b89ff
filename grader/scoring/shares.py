"""The share of its points that a function keeps in each case. A course sets these in [marking]."""

from dataclasses import dataclass

# A second kind of slip leaves this much of a share: 80% becomes 65%, and 35% becomes 30%.
AFTER_A_SLIP = {"form": 65 / 80, "inexact": 60 / 70, "partly": 65 / 80, "method": 30 / 35}


@dataclass(frozen=True)
class Shares:
    edge: float = 0.8  # wrong only at an edge
    form: float = 0.8  # wrong only in the form of its result
    inexact: float = 0.7  # the right method, but floats lose digits on huge numbers
    partly: float = 0.5  # passes the checks of the method, but not all ordinary inputs
    method: float = 0.35  # right on small inputs, by another method
    unmended: float = 0.3  # the most for anything else
    near_miss: float = 0.6  # of what it would earn after one small edit
    several_edits: float = 0.45  # and after two or three

    def of_band(self, band: str, has_another_slip: bool = False) -> float:
        share: float = getattr(self, band)
        return round(share * AFTER_A_SLIP[band], 4) if has_another_slip else share

    def after_edits(self, count: int) -> float:
        """Returns the part of the mended function's mark that is kept."""
        return self.near_miss if count == 1 else min(self.several_edits, self.near_miss)

    @property
    def unmended_and_slow(self) -> float:
        """The most for another method with faults, so that it never beats that with one slip."""
        if not self.near_miss:
            return min(self.unmended, self.method)
        return min(self.unmended, self.method * self.near_miss)
