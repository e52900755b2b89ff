"""What a report says of how a function's work grows."""

import pytest

from factorkit.grader.reports.trends import sentence
from factorkit.grader.result import Measurement


@pytest.mark.parametrize(
    ("steps", "expected", "said"),
    [
        ([9, 9, 9], 1, "hardly more work on longer numbers, as the method predicts"),
        ([10, 20, 40], 1, "by about 2.00; the method predicts about 1.00"),
        ([9, 9, 9], 2, "by about 1.00; the method predicts about 2.00"),
    ],
)
def test_work_is_called_steady_only_if_it_is_and_should_be(steps, expected, said):
    assert said in sentence(Measurement("m.f", "bits", [4, 5, 6], steps, expected, [1, 1, 1]))
