"""Preventive replacement against quadrature of its closed forms."""

import math

import pytest
from scipy.integrate import quad
from support import close, run

WEIBULL = "weibull: {shape: 2.5, scale: 1000}"


def survival(time):
    return math.exp(-((time / 1000) ** 2.5))


def area(function, end, **options):
    return quad(function, 0, end, epsabs=0, epsrel=1e-12, limit=500, **options)[0]


@pytest.mark.parametrize("age", [500, 1e-3])
def test_replacement_by_age(age):
    result = run(f"system: {{{WEIBULL}, replace: {{at_age: {age}}}}}", at=7.5 * age, mission=7.5 * age)
    hazard = (age / 1000) ** 2.5
    assert result.mttf == close(area(survival, age) / -math.expm1(-hazard), 1e-9)
    assert result.at[0].unreliability == close(-math.expm1(-hazard * (7 + 0.5**2.5)), 1e-12)
    assert result.mission.replacements == close(sum(math.exp(-hazard * k) for k in range(1, 8)), 1e-12)


def test_a_common_cause_of_parts_that_are_replaced_by_age():
    text = f"system: {{parallel: {{n: 2, common_cause: {{beta: 0.1}}, of: {{{WEIBULL}, replace: {{at_age: 100}}}}}}}}"
    one = survival(100) ** 20 * survival(50)
    assert run(text, at=2050).at[0].reliability == close(2 * one - one**1.9, 1e-12)


def test_an_aged_part_is_replaced_sooner():
    result = run(f"system: {{{WEIBULL}, age: 300, replace: {{at_age: 500}}}}", at=800)
    assert result.at[0].reliability == close(survival(500) ** 2 / survival(300) * survival(100), 1e-12)


@pytest.mark.parametrize(
    "system",
    [
        f"{{replace: {{every: 200}}, k_of_n: {{k: 2, n: 3, of: {{{WEIBULL}}}}}}}",
        f"{{k_of_n: {{k: 2, n: 3, of: {{{WEIBULL}, replace: {{every: 200}}}}}}}}",
    ],
)
def test_a_million_overhauls(system):
    def failure(time):
        return (3 - 2 * (q := 1 - survival(time))) * q * q

    result = run(f"system: {system}", mission=2e8 + 50, method="exact")
    mission, down = result.mission, area(failure, 200)
    assert result.mttf == close((200 - down) / failure(200), 1e-9)
    assert (result.unavailability, result.mtbf) == close((down / 200, 200 / failure(200)), 1e-9)
    assert mission.downtime == close(1e6 * down + area(failure, 50), 1e-9)
    assert mission.failures == close(1e6 * failure(200) + failure(50), 1e-9)
    assert mission.peak_unavailability == close(failure(200), 1e-9)
    assert mission.part_failures == close(3e6 * (1 - survival(200)) + 3 * (1 - survival(50)), 1e-9)
    assert mission.replacements == 3e6


def test_a_series_of_unlike_periods_and_a_part_that_is_left_alone():
    periods = 300, 100 * math.pi

    def reliability(time):
        return math.prod(survival(each) ** (time // each) * survival(time % each) for each in periods) * survival(
            time / 5
        )

    members = "".join(f"{{{WEIBULL}, replace: {{at_age: {each!r}}}}}, " for each in periods)
    result = run(f"system: {{series: [{members}{{weibull: {{shape: 2.5, scale: 5000}}}}]}}", percentiles=50)
    kinks = [each * count for each in periods for count in range(1, 70)]
    mean = area(reliability, 25000, points=kinks)
    assert result.mttf == close(mean, 1e-9)
    assert result.moments.variance == close(area(lambda t: 2 * t * reliability(t), 25000, points=kinks) - mean**2, 1e-8)
    assert reliability(result.percentiles[0].time) == close(0.5, 1e-11)


def test_the_long_run_cost_of_replacement_by_age():
    text = f"system: {{{WEIBULL}, repair: {{fixed: {{time: 0}}}}, replace: {{at_age: 500}}}}"
    amounts, cycle = run(text).long_run, area(survival, 500)
    assert amounts.part_failures == close((1 - survival(500)) / cycle, 1e-9)
    assert amounts.replacements == close(survival(500) / cycle, 1e-9)


def test_replacing_a_repaired_part_that_does_not_age_changes_nothing():
    """A shape that is not quite whole is not phase-type."""
    part = "gamma: {shape: 1.00000000001, rate: 1e-3}, repair: {exponential: {rate: 0.05}}, replace: {at_age: 500}"
    result = run(f"system: {{{part}}}", at=520, mission=900, method="exact")

    def down(time):
        return -math.expm1(-0.051 * time) / 51

    assert result.at[0].unavailability == close(down(520), 1e-7)
    assert result.mission.downtime == close(area(down, 900), 1e-7)
    # One replacement comes 500 after the start, or after a repair that ends by 400, if no failure comes between.
    assert result.mission.replacements == close(math.exp(-0.5) * (1 + 0.05 * area(down, 400)), 1e-7)


def test_calendars_that_coincide_count_once():
    text = "system: {replace: {every: 300}, series: [{exponential: {rate: 1e-3}, replace: {every: 200}}]}"
    result = run(text, mission=1200, method="exact")
    assert (result.mission.replacements, result.long_run.replacements) == close((8, 4 / 600), 1e-12)
    assert result.mtbf == close(600 / (-2 * math.expm1(-0.2) - 2 * math.expm1(-0.1)), 1e-9)
