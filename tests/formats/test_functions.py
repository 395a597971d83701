"""Functions in numbers, and the laws that are given by other figures than their own parameters."""

import math

import pytest
from scipy import stats
from support import close, model, run

from relcalc import InputError
from relcalc.cli.asked import split


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("ln(2)", math.log(2)),
        ("-LN(1 - 1e-40)", 1e-40),
        ("1 - exp(-1e-60)", 1e-60),
        ("log10(1e5) * sqrt(2)", 5 * math.sqrt(2)),
        ("gamma(1.5)^2 + gamma(5)", math.pi / 4 + 24),
        ("min(2 h, 5 min, 1 d)", 1 / 12),
        ("max(min(1,2), $min) min", 7 / 60),
        ("sqrt(4 d**2)", 48),
        ("ln(1 d)", math.log(24)),
        ("5 per (2 h) * 1 h", 2.5),
    ],
)
def test_values(text, value):
    found = model(f"time_unit: hours\nparameters: {{min: 7, x: {text}}}\nsystem: {{fixed: {{time: 1}}}}")
    assert found.parameters["x"] == close(value, 1e-15)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("ln(0)", "has no value"),
        ("sqrt(-1)", "has no value"),
        ("gamma(-2)", "has no value"),
        ("gamma(1e200)", "too large"),
        ("exp(1e9)", "too large"),
        ("exp(1 h)", "is given a time"),
        ("log(2)", "write ln or log10"),
        ("min(1)", "two or more"),
        ("sqrt(1,5)", "one number"),
        ("max(1,000, 2)", "has a comma"),
        ("max(1, 2", "ends too soon"),
        ("min(1 h, 2)", "compares a time and a plain number"),
    ],
)
def test_mistakes(text, message):
    with pytest.raises(InputError, match=message):
        model(f"time_unit: hours\nsystem: {{fixed: {{time: '{text}'}}}}")


def test_the_comma_of_a_call_does_not_split_a_list():
    assert model("system: {fixed: {time: 1}}\nreport: {at: [max(1, 2), 3]}").at == (2, 3)
    assert split(["max(1,min(2,3)),(4),5"]) == ["max(1,min(2,3))", "(4)", "5"]


def test_laws_by_other_figures():
    by_b10 = run("system: {weibull: {shape: 1.5, b10: 200, location: 30}}", percentiles=10)
    assert by_b10.percentiles[0].time == close(200, 1e-12)
    assert run("system: {weibull: {shape: 0.4, mean: 200, location: 30}}").mttf == close(200, 1e-13)
    for centre in ("median", "mean"):
        result = run(f"system: {{lognormal: {{{centre}: 8, error_factor: 3}}}}", percentiles=[50, 95])
        median, high = (each.time for each in result.percentiles)
        assert (high / median, median if centre == "median" else result.mttf) == close((3, 8), 1e-12)


def test_gumbel_with_mass_below_zero():
    result = run("system: {gumbel: {location: 2, scale: 1}}", at=[0, 12])
    law = stats.gumbel_l(2, 1)
    assert (result.at[0].unreliability, result.at[1].hazard) == close((law.cdf(0), math.exp(10)), 1e-12)
    assert result.mttf == close(law.expect(lambda t: t, lb=0, ub=8), 1e-9)
    assert "below time zero" in result.warnings[0]
    simulated = run("system: {gumbel: {location: 2, scale: 1}}", method="montecarlo", samples=20_000)
    assert abs(simulated.mttf - result.mttf) < 2 * simulated.accuracy.mttf_error
