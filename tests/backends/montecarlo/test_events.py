"""Simulated repair, against birth-and-death chains and renewal theory."""

import math
from types import SimpleNamespace

import numpy as np
import pytest
from scipy import integrate, linalg, stats
from support import model

from relcalc.backends.montecarlo.lives import simulate
from relcalc.backends.protocol import Sampling
from relcalc.evaluator.walk import Evaluator
from relcalc.model.queries.long_run_class import is_restored_for_ever
from relcalc.numerics.arrays import quiet
from relcalc.numerics.times import Times

UNIT = "{exponential: {rate: 1}, repair: {exponential: {rate: 2}}}"
PAIR = f"{{parallel: {{n: 2, of: {UNIT}}}}}"


class Notes(list):
    warn = list.append


def lifetime(system, blocks="{}", samples=10_000, times=()):
    return simulate(model(f"blocks: {blocks}\nsystem: {system}").system, Sampling(samples, times=times), Notes())


def long_run(system, blocks="{}", times=(), seed=1):
    """None unless the system is restored for ever."""
    node = model(f"blocks: {blocks}\nsystem: {system}").system
    if not is_restored_for_ever(node):
        return None
    found = Evaluator("montecarlo", Sampling(8000, seed)).availability(node, over_time=True)
    assert not found.warnings
    with quiet():
        points = zip(*found.answer.at(np.array(times, dtype=float)), strict=True) if times else ()
    up, down, frequency, error, frequency_error, mttr_error = found.answer.long_run
    return SimpleNamespace(
        availability=up,
        unavailability=down,
        mtbf=1 / frequency,
        mttr=down / frequency,
        availability_error=error,
        mtbf_error=frequency_error / frequency**2,
        mttr_error=mttr_error,
        points=[SimpleNamespace(availability=up, unavailability=down, error=error) for up, down, error in points],
    )


def assert_mean(found, mean):
    assert abs(found.moments.mean - mean) <= 2 * found.moments.mean_error < 0.2 * mean


def generator(failing, restoring):
    """Of the number of failed members."""
    rates = np.diag(np.array(failing, dtype=float), 1) + np.diag(np.array(restoring, dtype=float), -1)
    return rates - np.diag(rates.sum(axis=1))


def mean_time_to(rates, down):
    return np.linalg.solve(-rates[:down, :down], np.ones(down))[0]


def shocked():
    rates = generator([1.2, 0.6 + 0.4], [2, 4])
    rates[0] += [-0.4, 0, 0.4]
    return rates


# system: its chain, and the number of failed members at which it is down
CHAINS = {
    UNIT: (generator([1], [2]), 1),
    f"{{k_of_n: {{k: 2, n: 4, of: {UNIT}}}}}": (generator([4, 3, 2, 1], [2, 4, 6, 8]), 3),
    f"{{k_of_n: {{k: 2, n: 4, crews: 2, of: {UNIT}}}}}": (generator([4, 3, 2, 1], [2, 4, 4, 4]), 3),
    f"{{series: {{n: 3, crews: 1, of: {UNIT}}}}}": (generator([3, 2, 1], [2, 2, 2]), 1),
    f"{{parallel: {{n: 3, load_sharing: 0.5, of: {UNIT}}}}}": (generator([3, 3, 2], [2, 4, 6]), 3),
    f"{{parallel: {{n: 3, repair_assist: 1, crews: 1, of: {UNIT}}}}}": (generator([3, 2, 1], [4, 3, 2]), 3),
    f"{{priority_standby: {{n: 2, active_rate: 2, of: {UNIT}}}}}": (generator([4, 3], [2, 4]), 2),
    f"{{standby: {{n: 2, crews: 1, of: {UNIT}}}}}": (generator([1, 1], [2, 2]), 2),
    f"{{standby: {{n: 3, dormancy: 0.5, crews: 1, of: {UNIT}}}}}": (generator([2, 1.5, 1], [2, 2, 2]), 3),
    f"{{cold_spare: {{k: 2, spares: 1, of: {UNIT}}}}}": (generator([2, 2, 1], [2, 4, 6]), 2),
    f"{{cold_spare: {{k: 2, n: 3, switch_in: at_once, of: {UNIT}}}}}": (generator([3, 3, 2, 1], [2, 4, 6, 8]), 3),
    f"{{parallel: {{n: 2, common_cause: {{beta: 0.4}}, of: {UNIT}}}}}": (shocked(), 2),
}


@pytest.mark.parametrize("system", CHAINS)
def test_first_failure_and_availability(system):
    rates, down = CHAINS[system]
    assert_mean(lifetime(system), mean_time_to(rates, down))

    steady = linalg.expm(100 * rates)[0]
    unavailability, frequency = steady[down:].sum(), steady[:down] @ rates[:down, down:].sum(axis=1)
    found = long_run(system, times=[0.6, 1e12])
    assert abs(found.unavailability - unavailability) <= 2 * found.availability_error < 0.2 * unavailability
    assert abs(found.mtbf - 1 / frequency) <= 2 * found.mtbf_error
    assert abs(found.mttr - unavailability / frequency) <= 2 * found.mttr_error
    early, late = found.points
    assert abs(early.unavailability - linalg.expm(0.6 * rates)[0, down:].sum()) <= 2 * early.error
    assert abs(late.unavailability - unavailability) <= 2 * late.error


@pytest.mark.parametrize("repair", [0.6, 0.03])
def test_cold_standby_with_any_laws(repair):
    # Each life after the first must outlast the other member's repair.
    too_short = stats.weibull_min(2).cdf(repair)
    unit = f"{{weibull: {{shape: 2, scale: 1}}, repair: {{fixed: {{time: {repair}}}}}}}"
    assert_mean(lifetime(f"{{standby: {{n: 2, of: {unit}}}}}", samples=4000), math.gamma(1.5) * (1 + 1 / too_short))


def test_a_failed_switch_ends_the_group():
    rates = np.array([[-1, 0.8], [2, -3]])
    system = f"{{standby: {{n: 2, switch: 0.8, of: {UNIT}}}}}"
    assert_mean(lifetime(system), mean_time_to(rates, 2))
    assert long_run(system) is None


def test_crews_serve_in_list_order_those_that_fail_together():
    quick, slow = (f"{{fixed: {{time: 10}}, repair: {{fixed: {{time: {time}}}}}}}" for time in (1, 5))
    assert long_run(f"{{parallel: {{crews: 1, of: [{quick}, {slow}]}}}}", times=[12]).points[0].availability == 1
    assert long_run(f"{{parallel: {{crews: 1, of: [{slow}, {quick}]}}}}", times=[12]).points[0].availability == 0


def test_an_aged_group_keeps_its_repairs_under_way():
    rates = generator([2, 1], [2, 4])[:2, :2]
    start = linalg.expm(1.5 * rates)[0]
    left = start @ np.linalg.solve(-rates, np.ones(2)) / start.sum()
    aged = f"{{parallel: {{n: 2, of: {UNIT}}}, age: 1.5, installed_at: 1}}"
    assert_mean(lifetime(aged), 1 + left)
    assert_mean(lifetime(f"{{parallel: [{{fixed: {{time: 0.5}}}}, {aged}]}}"), 1 + left)


def test_a_shared_repaired_item():
    blocks = "{supply: {exponential: {rate: 0.5}, repair: {exponential: {rate: 1}}, shared: true}}"
    system = f"{{parallel: {{n: 2, of: {{series: [supply, {UNIT}]}}}}}}"
    assert_mean(lifetime(system, blocks), mean_time_to(generator([2, 1], [2, 4]) - 0.5 * np.eye(3), 2))
    found = long_run(system, blocks)
    assert abs(found.availability - 2 / 3 * 8 / 9) <= 2 * found.availability_error


def test_repair_in_a_network_and_in_a_random_structure():
    pair = mean_time_to(generator([2, 1], [2, 4]), 2)
    links = f"[{{from: a, to: b, via: {UNIT}}}, {{from: b, to: a, via: {UNIT}}}]"
    assert_mean(lifetime(f"{{network: {{source: a, target: b, links: {links}}}}}"), pair)
    sizes = "order: 1, series_size: 1, parallel_size: {table: {1: 0.5, 2: 0.5}}"
    assert_mean(lifetime(f"{{series_parallel: {{{sizes}, of: {UNIT}}}}}"), (1 + pair) / 2)


@pytest.mark.parametrize("crews", [1, 3])
def test_leaps_over_hundreds_of_harmless_failures(crews):
    unit = "{exponential: {rate: 1}, repair: {exponential: {rate: 25}}}"
    rates = generator([3, 2, 1], [25, 25 * min(crews, 2), 0])
    found = lifetime(f"{{parallel: {{n: 3, crews: {crews}, of: {unit}}}}}", samples=2000)
    assert_mean(found, mean_time_to(rates, 3))


def test_leaps_stop_for_a_single_point_of_failure():
    pair = "{parallel: {n: 2, of: {exponential: {rate: 1}, repair: {exponential: {rate: 1000}}}}}"
    weak = "{exponential: {rate: 0.002}, repair: {exponential: {rate: 1000}}}"
    mean = mean_time_to(generator([2, 1], [1000, 0]) - 0.002 * np.eye(3), 2)
    assert_mean(lifetime(f"{{series: {{crews: 2, of: [{pair}, {weak}]}}}}", samples=3000), mean)


def test_a_series_does_not_wait_for_a_member_that_seldom_fails():
    sound = "{parallel: {n: 4, of: {exponential: {rate: 1}, repair: {exponential: {rate: 1e6}}}}}"
    rates = generator([2, 1], [2, 4])[:2, :2]
    mean = integrate.quad(lambda t: linalg.expm(t * rates)[0].sum() ** 2, 0, 60)[0]
    assert_mean(lifetime(f"{{series: [{sound}, {PAIR}, {PAIR}]}}"), mean)


def test_a_history_that_cannot_fail_has_an_infinite_life():
    found = lifetime(f"{{parallel: [{UNIT}, {{probability: {{failure: 0.3}}}}]}}")
    survival, _, error = found.error_estimate(Times.of(math.inf))
    assert found.moments.mean == math.inf
    assert abs(survival[0] - 0.7) <= 2 * error[0]


@pytest.mark.parametrize(
    "other", ["series: [$, {exponential: {rate: 1e-9}}]", "parallel: [$, {exponential: {rate: 0}}]"]
)
def test_no_long_run_for_a_system_that_ends_up_down_or_up(other):
    assert long_run("{" + other.replace("$", UNIT) + "}") is None


def test_the_long_run_comes_after_every_unrepaired_part_has_failed():
    found = long_run(f"{{parallel: [{UNIT}, {{exponential: {{rate: 1e-12}}}}]}}", times=[5])
    assert abs(found.unavailability - 1 / 3) <= 2 * found.availability_error
    assert abs(found.points[0].unavailability - 5e-12 / 3) <= 2 * found.points[0].error < 2e-12


def test_long_run_intervals_cover_although_lives_start_in_step():
    system = "{parallel: {n: 2, of: {weibull: {shape: 40, scale: 1}, repair: {fixed: {time: 0.25}}}}}"
    cycle = math.gamma(1 + 1 / 40) + 0.25
    down, mtbf = (0.25 / cycle) ** 2, cycle**2 / 0.5
    runs = [long_run(system, seed=seed) for seed in range(40)]
    assert sum(abs(found.unavailability - down) <= found.availability_error for found in runs) >= 34
    assert sum(abs(found.mtbf - mtbf) <= found.mtbf_error for found in runs) >= 34
