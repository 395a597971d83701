"""Rare failures of systems in which some parts change over millions of failures of the others."""

import math

import numpy as np
from scipy import integrate, special

from relcalc.backends.montecarlo.first_failure import first_failure
from relcalc.backends.protocol import Sampling
from relcalc.numerics.times import Times
from tests.backends.montecarlo.rare_models import Notes
from tests.support import model

FAST = "{exponential: {rate: 1e-3}, repair: {exponential: {rate: 1}}}"
PAIR_RATE = 2e-6 / 1.003  # of the first failure of two such in parallel


def assert_holds(system, mttf, time=None, failure=None):
    notes = Notes()
    with np.errstate(all="ignore"):
        life = first_failure(model(f"system: {system}").system, Sampling(1500, times=(time,) if time else ()), notes)
        assert abs(life.moments.mean - mttf) <= 2 * life.moments.mean_error < 0.5 * mttf
        if time:
            _, found, error = life.error_estimate(Times.of(time))
            assert abs(found[0] - failure) <= 2 * error[0] < 0.7 * failure
    assert not notes


def test_a_redundant_part_that_is_never_repaired():
    # The pair has to fail after the part has.
    failure = integrate.quad(
        lambda t: 2e-14 * t * math.exp(-1e-14 * t * t) * -math.expm1(PAIR_RATE * (t - 2e6)), 0, 2e6
    )
    system = f"{{parallel: [{FAST}, {FAST}, {{weibull: {{shape: 2, scale: 1e7}}}}]}}"
    assert_holds(system, 1e7 * math.gamma(1.5) + 1 / PAIR_RATE, 2e6, failure[0])


def test_copies_that_are_lost_one_by_one():
    # The pair fails at its own rate until a casing is lost, and the other unit then lasts about 1,000.
    unit = f"{{series: [{FAST}, {{exponential: {{rate: 1e-6}}}}]}}"
    assert_holds(f"{{parallel: {{n: 2, of: {unit}}}}}", (1 + 2e-6 / 1.001e-3) / (PAIR_RATE + 2e-6))


def test_a_slow_part_in_series_under_the_same_crew():
    slow = "{weibull: {shape: 2, scale: 1e6}, repair: {fixed: {time: 5}}}"
    mttf = 1e6 * math.gamma(1.5) * special.erfcx(PAIR_RATE * 1e6 / 2)
    assert_holds(f"{{series: {{crews: 1, of: [{{parallel: [{FAST}, {FAST}]}}, {slow}]}}}}", mttf)


def test_a_slow_part_that_wears_out_and_is_repaired():
    # Each of its failures fails the system if the other unit is down, or fails during its repair.
    slow, chance = "{gamma: {shape: 2, rate: 2e-7}, repair: {fixed: {time: 1}}}", 1 - math.exp(-1e-3) / 1.001
    system = f"{{parallel: [{FAST}, {slow}]}}"
    assert_holds(system, 1e7 / chance, 3e6, chance * (0.3 - (1 - math.exp(-1.2)) / 4))


def test_a_fixed_life_that_is_never_renewed():
    with np.errstate(all="ignore"):
        node = model(f"system: {{parallel: [{FAST}, {FAST}, {{fixed: {{time: 1e8}}}}]}}").system
        moments = first_failure(node, Sampling(500), Notes()).moments
    assert abs(moments.mean - 1e8 - 1 / PAIR_RATE) <= 2 * moments.mean_error < 1e6
