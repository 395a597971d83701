"""The failure intensity and the point masses of failure, against closed forms."""

import numpy as np
import pytest
from support import model

from relcalc.evaluator.walk import Evaluator
from relcalc.numerics.arrays import quiet

UNIT = "{exponential: {rate: 0.01}, repair: {exponential: {rate: 0.5}}}"


def availability(system):
    return Evaluator().availability(model(f"system: {system}").system, over_time=True).answer


def down(times):
    return 0.01 / 0.51 * -np.expm1(-0.51 * times)


@quiet()
def test_a_pair_fails_when_one_unit_does_while_the_other_is_down():
    times = np.array([1e-6, 1.0, 50.0])
    value, error = availability(f"{{k_of_n: {{k: 1, n: 2, of: {UNIT}}}}}").intensity(times)
    expected = 2 * 0.01 * (1 - down(times)) * down(times)
    assert np.all(np.abs(value - expected) <= error)
    assert np.all(error < 1e-12 * expected)


@quiet()
def test_fixed_lives_and_probabilities_fail_at_instants():
    late = "{fixed: {time: 3}, installed_at: 2}"
    system = availability(f"{{series: [{{probability: {{failure: 0.1}}}}, {{parallel: [{UNIT}, {late}]}}]}}")
    times, mass, _ = system.point_failures(10.0)
    assert times.tolist() == [0, 5]
    assert mass == pytest.approx([0.1, 0.9 * down(5.0)], rel=1e-12)
    assert system.breaks(10.0)[5.0] == 0
    assert system.point_failures(4.0).times.tolist() == [0]
