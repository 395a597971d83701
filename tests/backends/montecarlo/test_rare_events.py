"""Rare-event simulation, against chains and renewal theory."""

import math

import numpy as np
import pytest
from scipy import linalg, stats

from relcalc import limits
from relcalc.backends.montecarlo.availability import long_run
from relcalc.backends.montecarlo.rare.first_failure import hazard_curve
from relcalc.backends.montecarlo.rare.windows_from_zero import early_stretches
from relcalc.backends.protocol import Sampling
from tests.backends.montecarlo.rare_models import CHAINS, TIME, UNIT, Notes, covered
from tests.support import model, run


def simulated(system, samples=2000, **options):
    return run(f"system: {{{system}}}", method="montecarlo", samples=samples, **options)


def holds(value, error, expected, widest=0.15):
    return abs(value - expected) <= 2 * error and error < widest * expected


@pytest.mark.parametrize("name", ["warm standby", "load sharing", "six deep"])
def test_every_figure(name):
    chain = CHAINS[name]
    found = simulated(chain.system, at=[TIME])
    (point,), accuracy = found.at, found.accuracy
    assert holds(found.mttf, accuracy.mttf_error, chain.mttf, 0.25)
    assert holds(found.unavailability, accuracy.availability_error, chain.unavailability, 0.3)
    assert holds(point.unreliability, point.error, chain.down_at(TIME, for_good=True), 0.25)
    assert holds(point.unavailability, point.availability_error, chain.down_at(TIME, for_good=False), 0.3)
    assert holds(found.percentiles[2].time, found.percentiles[2].error, chain.mttf * math.log(2), 0.3)
    assert not found.warnings


def test_intervals_cover():
    # Of 60 intervals of 95%, fewer than 51 hold once in a thousand times.
    assert np.sum(list(covered(CHAINS["one crew"], 20, 500))) >= 51


def test_cold_standby_that_wears_out():
    # Each life after the first must outlast the other member's repair.
    unit = "{weibull: {shape: 3, scale: 1e5}, repair: {fixed: {time: 10}}}"
    found = simulated(f"standby: {{n: 2, of: {unit}}}")
    assert holds(found.mttf, found.accuracy.mttf_error, 1e5 * math.gamma(4 / 3) * (1 + 1e12))


def test_long_tailed_repairs_under_one_crew():
    # The other two must fail during the first repair, so the rate of failure is 3 λ³ E[repair²].
    unit = "{exponential: {rate: 1e-10}, repair: {lognormal: {mu: 0, sigma: 1.5}}}"
    found = hazard_curve(model(f"system: {{parallel: {{n: 3, crews: 1, of: {unit}}}}}").system, Sampling(8000), Notes())
    assert holds(found.moments.mean, found.moments.mean_error, 1 / (3e-30 * math.exp(4.5)))


def test_a_common_cause_as_rare_as_independent_failures():
    found = simulated(f"parallel: {{n: 2, common_cause: {{beta: 2e-4}}, of: {UNIT}}}")
    alone, shock = 1e-5 - 2e-9, 2e-9
    rates = np.array([[-2 * alone - shock, 2 * alone], [0.1, -0.1 - 1e-5]])
    assert holds(found.mttf, found.accuracy.mttf_error, np.linalg.solve(-rates, np.ones(2))[0])


def test_an_early_time_of_a_system_that_fails_soon():
    # With no repair over by then, both must simply have failed.
    found = simulated("parallel: {n: 2, of: {gamma: {shape: 2.5, rate: 1}, repair: {fixed: {time: 2}}}}", at=[1e-3])
    assert holds(found.at[0].unreliability, found.at[0].error, stats.gamma(2.5).cdf(1e-3) ** 2)


def test_a_choice_has_a_failure_rate_for_each_path():
    quick = UNIT.replace("0.1", "1")
    paths = ", ".join(f"{{parallel: {{n: 2, of: {unit}}}}}" for unit in (UNIT, quick))
    found = simulated(f"choice: {{weights: [0.9, 0.1], of: [{paths}]}}", samples=1500)
    assert holds(found.mttf, found.accuracy.mttf_error, (3e-5 + 0.9 * 0.1 + 0.1 * 1) / 2e-10)


def test_a_hazard_that_has_not_settled_gives_no_interval(monkeypatch):
    monkeypatch.setattr(limits, "SIMULATED_STEPS", 200)
    often = "{exponential: {rate: 1}, repair: {exponential: {rate: 1e4}}}"
    node = model(f"system: {{parallel: [{often}, {{weibull: {{shape: 2, scale: 1e9}}}}]}}").system
    notes = Notes()
    assert hazard_curve(node, Sampling(100), notes).moments.mean_error == math.inf
    assert "may still change" in notes[0]


def test_an_item_that_spares_share_with_a_repaired_group_has_one_life():
    # The standby lasts exactly as long as the supply, so the system needs the supply or the unit.
    text = f"""
    blocks: {{supply: {{exponential: {{rate: 0.02}}, shared: true}}}}
    system:
      parallel:
        - {UNIT}
        - supply
        - standby: {{n: 2, of: {{series: [supply, {{exponential: {{rate: 0}}}}]}}}}
    """
    (point,) = run(text.replace("\n    ", "\n"), method="montecarlo", samples=2000, at=[10]).at
    rates = np.array([[-0.02 - 1e-5, 1e-5, 0.02, 0], [0.1, -0.12, 0, 0.02], [0, 0, -1e-5, 1e-5], [0, 0, 0, 0]])
    assert holds(point.unreliability, point.error, linalg.expm(10 * rates)[0, 3], 0.5)


def test_a_fixed_life_with_random_repairs():
    found = simulated("fixed: {time: 720}, repair: {exponential: {mean: 4}}", at=[722])
    assert holds(found.unavailability, found.accuracy.availability_error, 4 / 724, 0.5)
    assert holds(found.at[0].unavailability, found.at[0].availability_error, math.exp(-0.5))


def test_workers_change_nothing():
    class Backwards:
        def map(self, work, tasks):
            return reversed([work(task) for task in reversed(tasks)])

    node = model(f"system: {{parallel: {{n: 2, of: {UNIT}}}}}").system
    alone, spread = (hazard_curve(node, Sampling(18_000, workers=each), Notes()) for each in (None, Backwards()))
    assert alone.moments == spread.moments


def test_parts_that_are_very_seldom_failed_from_the_start():
    node = model("system: {parallel: {n: 2, of: {normal: {mean: 5, sd: 1}, repair: {fixed: {time: 1}}}}}").system
    (stretch,) = early_stretches(node, [1e-3], Sampling(1000), Notes())
    assert holds(stretch.gains.sum(), stretch.errors[-1], stats.norm.cdf(1e-3 - 5) ** 2)


def test_a_rare_path_of_a_choice_that_holds_most_of_a_figure():
    def choice(*rates):
        paths = ", ".join(f"{{parallel: {{n: 2, of: {UNIT.replace('1e-5', str(rate))}}}}}" for rate in rates)
        return f"choice: {{weights: [0.999999, 0.000001], of: [{paths}]}}"

    steady = long_run(model(f"system: {{{choice(1e-7, 1e-3)}}}").system, Sampling(4000), Notes())
    assert holds(steady.down, steady.error, 1e-12 + 1e-6 / 101**2, 0.3)
    found = simulated(choice(0.1, 1e-5), samples=500)
    assert holds(found.mttf, found.accuracy.mttf_error, 20 + 1e-6 * 0.10003 / 2e-10, 0.3)
