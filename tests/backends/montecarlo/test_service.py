"""Simulated tests, replacement, state diagrams and calls of spares, against closed forms and the exact methods."""

import math
import random

import pytest

from tests.support import run

_MISSION = ("mean_unavailability", "peak_unavailability", "failures", "pfh", "part_failures", "replacements")


def simulated(system, samples=2000, **options):
    return run(f"system: {system}", method="montecarlo", samples=samples, **options)


def assert_near(value, error, expected):
    assert abs(value - expected) <= 2 * error + 1e-6 * expected <= expected


def assert_as_exact(system, **options):
    found, exact = simulated(system, **options), run(f"system: {system}", method="exact", **options)
    assert_near(found.mttf, found.accuracy.mttf_error, exact.mttf)
    if exact.unavailability:
        assert_near(found.unavailability, found.accuracy.availability_error, exact.unavailability)
    for key in _MISSION if "mission" in options else ():
        assert_near(getattr(found.mission, key), getattr(found.mission, f"{key}_error"), getattr(exact.mission, key))


def random_system(seed):
    draw = random.Random(seed)

    def component():
        test = f"every: {draw.choice([1, 2])}, first: {draw.choice([0.5, 1])}, diagnostics: {draw.choice([0, 0.6])}"
        test += draw.choice(["", ", coverage: 0.7, full_every: 4"])
        repair = draw.choice(["", ", repair: {exponential: {mean: 0.1}}"])
        replace = draw.choice(["", "", ", replace: {every: 4}"])
        return f"{{exponential: {{rate: {draw.choice([0.003, 0.1])}}}, test: {{{test}}}{repair}{replace}}}"

    if draw.random() < 0.4:
        return f"{{k_of_n: {{k: 2, n: 3, common_cause: {{beta: 0.1, beta_detected: 0.02}}, of: {component()}}}}}"
    return f"{{parallel: [{component()}, {component()}]{draw.choice(['', ', replace: {every: 8}'])}}}"


@pytest.mark.parametrize("seed", range(3))
def test_random_systems_agree_with_the_exact_methods(seed):
    assert_as_exact(random_system(seed), mission=9.5)


def test_a_hidden_failure_lasts_until_just_after_the_test():
    found = simulated("{exponential: {rate: 1e-9}, test: {every: 10}}", at=[20, 21, 1e7])
    for point, waited in zip(found.at, (10, 1, 10), strict=True):
        assert_near(point.unavailability, point.availability_error, 1e-9 * waited)


def test_replacement_by_age():
    found = simulated("{weibull: {shape: 2, scale: 1000}, replace: {at_age: 1}}", at=[2.5])
    assert_near(found.mttf, found.accuracy.mttf_error, 1e6)
    assert_near(found.at[0].unreliability, found.at[0].error, 2.25e-6)


def test_replacements_that_coincide_are_one():
    system = "{series: [{exponential: {rate: 1e-3}, replace: {every: 200}}], replace: {every: 300}}"
    assert simulated(system, 200, mission=1200).mission.replacements == pytest.approx(8)


def test_a_stiff_state_diagram():
    moves = "[{from: ok, to: weak, rate: 1e-5}, {from: weak, to: ok, rate: 0.1}, {from: weak, to: lost, rate: 1e-7}]"
    found = simulated(f"{{markov: {{initial: ok, down: [lost], transitions: {moves}}}}}")
    assert_near(found.mttf, found.accuracy.mttf_error, (1e-5 + 0.1 + 1e-7) / 1e-12)


@pytest.mark.parametrize(
    "group",
    [
        "standby: {switch_back: true, of: [$, $, $]}",
        "standby: {dormancy: 0.5, switch: 0.99, of: [$, $]}",
        "cold_spare: {k: 2, spares: 2, switch: 0.999, of: $}",
    ],
)
def test_spares_that_may_not_start(group):
    unit = "{exponential: {rate: 1e-4}, repair: {exponential: {rate: 0.1}}, start: 0.99}"
    assert_as_exact("{" + group.replace("$", unit) + "}")


def test_start_without_repair():
    found = simulated("{standby: {n: 3, of: {weibull: {shape: 2, scale: 10}, start: 0.7}}}")
    assert_near(found.mttf, found.accuracy.mttf_error, 24 * math.gamma(1.5))


def test_parts_known_by_their_availability():
    found = simulated("{parallel: [{availability: 0.9999}, {availability: 0.999}]}")
    assert_near(found.unavailability, found.accuracy.availability_error, 1e-7)
    assert found.mtbf is None


def test_a_peak_far_narrower_than_the_mission():
    # It is down at time 1007 if its first life ended in the 8 hours before. The later peaks are lower.
    found = simulated("{normal: {mean: 1003, sd: 5}, repair: {fixed: {time: 8}}}", mission=5000).mission
    assert_near(found.peak_unavailability, found.peak_unavailability_error, math.erf(0.8 / math.sqrt(2)))
