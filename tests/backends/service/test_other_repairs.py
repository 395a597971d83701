"""Tested groups whose repair times are not phase-type."""

import json

import pytest
from support import close, run

from relcalc.errors import UnsolvableError

FIXED, UNIFORM = {"fixed": {"time": 2}}, {"uniform": {"min": 1, "max": 3}}


def pair(repair, test, rate=2e-3, **cause):
    member = {"exponential": {"rate": rate}, "repair": repair, "test": test}
    return json.dumps({"system": {"parallel": {"n": 2, "of": member, "common_cause": cause}}})


# PFDavg, PFH, part failures and F at 55. They are from a chain in discrete time whose states hold each repair's
# remaining time, extrapolated from steps of 1, 1/2 ... 1/5 to 0, and are good to 1e-8.
@pytest.mark.parametrize(
    ("repair", "expected", "tolerance"),
    [
        (FIXED, (0.00129941804, 0.000115521334, 0.21723354, 0.00993595335), 1e-5),
        (UNIFORM, (0.00125874004, 0.000115578392, 0.217234295, 0.00993522815), 5e-3),
    ],
)
def test_common_cause_is_calculated_within_its_error(repair, expected, tolerance):
    test = {"every": 20, "diagnostics": 0.6, "coverage": 0.7, "full_every": 40}
    result = run(pair(repair, test, beta=0.1, beta_detected=0.05), mission=55, at=55, method="exact")
    names = "mean_unavailability", "pfh", "part_failures"
    found = [(getattr(result.mission, name), getattr(result.mission, f"{name}_error")) for name in names]
    for (value, error), true in zip([*found, (result.at[0].unreliability, result.at[0].error)], expected, strict=True):
        assert value == close(true, tolerance)
        assert abs(value - true) <= error + 1e-8 * true


def test_fixed_repairs_that_begin_together_end_together():
    """With a beta of 1 the pair is one component, which is down for 2 after each life of mean 500."""
    result = run(pair(FIXED, {"every": 100, "diagnostics": 1}, beta=1), method="exact")
    assert result.unavailability == close(2 / 502, 1e-9)


@pytest.mark.parametrize(("rate", "every", "reason"), [(0.1, 20, "nor short"), (1e-3, 2, "outlasts the interval")])
def test_long_repairs_are_not_approximated(rate, every, reason):
    with pytest.raises(UnsolvableError, match=reason):
        run(pair(FIXED, {"every": every}, rate=rate, beta=0.1), method="exact")
