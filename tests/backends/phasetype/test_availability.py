import math
from itertools import combinations

import mpmath
import pytest
from scipy import integrate, stats
from support import close, run

from relcalc import limits
from relcalc.errors import UnsolvableError

BLOCKS = """
blocks:
  unit: {exponential: {rate: 1}, repair: {exponential: {rate: 4}}}
  worn: {weibull: {shape: 2, scale: 1}}
  mended: {weibull: {shape: 2, scale: 100}, repair: {lognormal: {mean: 5, sd: 2}}}
  supply: {exponential: {rate: 1}, repair: {exponential: {rate: 9}}, shared: true}
system: """


def unit_down(time):
    return -0.2 * math.expm1(-5 * time)


def test_independent_repairs_need_only_the_means():
    result, cycle = run(BLOCKS + "{parallel: {n: 2, of: mended}}", samples=200), 100 * math.gamma(1.5) + 5
    assert (result.unavailability, result.mtbf, result.mttr) == close(((5 / cycle) ** 2, cycle**2 / 10, 2.5), 1e-13)


def test_shared_item_counts_once():
    result = run(BLOCKS + "{parallel: {n: 2, of: {series: [supply, unit]}}}")
    assert (result.availability, 1 / result.mtbf) == close((0.9 * 0.96, 0.9 * 0.96 + 0.9 * 2 * 0.8 * 0.2), 1e-13)


def test_member_without_repair_is_lost_in_the_long_run():
    result = run(BLOCKS + "{parallel: [unit, worn]}", at=[0.5], samples=200)
    assert (result.unavailability, result.mtbf) == close((0.2, 1.25), 1e-13)
    assert result.at[0].unavailability == close(unit_down(0.5) * -math.expm1(-0.25), 1e-12)


@pytest.mark.parametrize(
    "system", ["{series: [unit, worn]}", "{choice: [unit, worn]}", "{standby: {n: 2, of: unit, switch: 0.9}}"]
)
def test_a_system_that_may_stay_down_is_replaced(system):
    result = run(BLOCKS + system)
    assert (result.mtbf_basis, result.availability) == ("replacement", None)


def test_reducible_chain():
    """One path of the choice shares the crew, and the other has its own; the broken standby never holds one."""
    own = "{series: {of: [unit], crews: 1}}"
    result = run(BLOCKS + f"{{parallel: {{crews: 1, of: [unit, {{choice: {{of: [unit, {own}], weights: [0.25]}}}}]}}}}")
    assert result.unavailability == close(0.25 / 13 + 0.75 * 0.04, 1e-13)
    broken = "{standby: {n: 2, of: unit, switch: 0.999999, crews: 1}}"
    assert run(BLOCKS + f"{{parallel: {{crews: 1, of: [unit, unit, {broken}]}}}}").unavailability == close(
        1 / 13, 1e-13
    )


def test_installation_shifts_the_points():
    result = run(BLOCKS + "{series: [{use: unit, installed_at: 2}]}", at=[1, 2, 2.5])
    assert [point.unavailability for point in result.at] == close([0, 0, unit_down(0.5)], 1e-13)


@pytest.mark.parametrize("time", [0.01, 3, 40, 1e9])
def test_renewal_equation_against_the_inverse_transform(time):
    def transform(s):
        life, repair = (1 + 10 * s) ** -2.5, (1 + s / 100) ** -1.5
        return life * (1 - repair) / (s * (1 - life * repair))

    text = "system: {gamma: {shape: 2.5, scale: 10}, repair: {gamma: {shape: 1.5, rate: 100}}}"
    point = run(text, at=[time]).at[0]
    with mpmath.workdps(40):
        expected = float(mpmath.invertlaplace(transform, time))
    assert abs(point.unavailability - expected) <= point.availability_error <= 1e-6 * expected


@pytest.mark.parametrize("time", [0.5, 2, 2.1, 7, 30])
def test_fixed_repair_has_kinks(time):
    """It is up after n repairs if exactly n failures came in the time t - n d that it ran."""
    point = run("system: {exponential: {rate: 0.3}, repair: {fixed: {time: 2}}}", at=[time]).at[0]
    up = sum(stats.poisson.pmf(n, 0.3 * (time - 2 * n)) for n in range(int(time / 2) + 1))
    assert abs(point.availability - up) <= max(point.availability_error, 1e-15)
    assert point.availability_error < 1e-4


@pytest.mark.parametrize("time", [0.03, 0.05, 0.07, 0.09, 0.1, 0.11, 0.12, 0.2])
def test_steep_early_unavailability_keeps_its_digits(time):
    def failed_and_still_down(x):
        return stats.lognorm.pdf(x, 0.2) * math.exp(-50 * (time - x))

    point = run("system: {lognormal: {mu: 0, sigma: 0.2}, repair: {exponential: {rate: 50}}}", at=[time]).at[0]
    assert point.unavailability == close(integrate.quad(failed_and_still_down, time / 2, time, epsabs=0)[0], 1e-6)


def test_fixed_cycles():
    result = run("system: {fixed: {time: 3}, repair: {fixed: {time: 1}}}", at=[2.9, 3, 4, 403.5])
    assert [point.availability for point in result.at] == [1, 0, 1, 0]


def test_very_regular_cycles():
    """The 250th repair is as likely to end before time 1000 as after it."""
    text = "system: {fixed: {time: 3}, repair: {uniform: {min: 0.9999, max: 1.0001}}}"
    result = run(text, at=[1000], method="exact")
    assert (result.availability, result.at[0].availability) == (close(0.75, 1e-14), close(0.5, 1e-9))


def test_coupled_group_of_other_laws():
    """Exponential lives and one crew: in a cycle a repair R leaves it down for E[R] - (1 - g(λ)) / λ."""
    text = "system: {standby: {n: 2, crews: 1, of: {exponential: {rate: 1}, repair: {uniform: {min: 0, max: 1}}}}}"
    transform = -math.expm1(-1)
    expected = (0.5 - (1 - transform)) / (0.5 + transform)
    simulated, fitted = run(text, samples=3000), run(text, method="phasetype")
    assert abs(simulated.unavailability - expected) < 2 * simulated.accuracy.availability_error
    assert (fitted.unavailability, fitted.accuracy.kind) == (close(expected, 2e-3), "approximation")
    with pytest.raises(UnsolvableError, match="not phase-type"):
        run(text, method="exact")


def test_failures_at_the_moment_of_repair_are_counted():
    unit = "{phase_type: {initial: [0.5], generator: [[-1]]}, repair: {exponential: {rate: 1}}}"
    assert run(f"system: {unit}").mtbf == close(1.5, 1e-13)
    with pytest.raises(UnsolvableError, match="the moment it is repaired"):
        run(f"system: {{standby: {{n: 2, of: {unit}}}}}", method="exact")


def unlike_units(rates):
    return ", ".join(f"{{exponential: {{rate: {rate}}}, repair: {{exponential: {{rate: 1}}}}}}" for rate in rates)


@pytest.mark.parametrize("scale", [1e-7, 1e-3])
def test_long_queues_are_left_out_when_they_are_rare(monkeypatch, scale):
    """With equal repair rates, a queue's chance is in proportion to the product of its members' failure rates."""
    monkeypatch.setattr(limits, "CHAIN_STATES", 4000)
    rates = [scale * i for i in range(1, 9)]
    weights = [math.factorial(j) * sum(map(math.prod, combinations(rates, j))) for j in range(9)]
    result = run(f"system: {{k_of_n: {{k: 7, crews: 1, of: [{unlike_units(rates)}]}}}}", method="exact")
    expected = sum(weights[2:]) / sum(weights)
    assert abs(result.unavailability - expected) <= result.accuracy.availability_error < 1e-3 * expected
    assert abs(result.mtbf - sum(weights) / weights[2]) <= result.accuracy.mtbf_error
    assert bool(result.warnings) == (scale > 1e-7)


def test_first_failure_is_kept_when_nothing_gives_the_availability(monkeypatch):
    monkeypatch.setattr(limits, "CHAIN_STATES", 1000)
    monkeypatch.setattr(limits, "SIMULATION_BUDGET", 2e7)
    units = unlike_units(1e-7 * i for i in range(1, 13))
    result = run(f"system: {{k_of_n: {{k: 11, crews: 1, load_sharing: 1e-12, of: [{units}]}}}}")
    assert (result.mttf, result.availability) == (close(1e14 / (78**2 - 650), 1e-4), None)
    assert any("left out" in warning for warning in result.warnings)


TIMED = "{fixed: {time: %r}, repair: {fixed: {time: 1}}}"


@pytest.mark.parametrize(
    ("system", "down", "mtbf"),
    [
        (f"{{parallel: {{n: 2, of: {TIMED % 10}}}}}", 1 / 11, 11),
        (f"{{series: [{TIMED % 3}, {{series: [{TIMED % 5}]}}]}}", 4 / 12, 3),  # out from 3, 5, 7 and 11 in every 12
    ],
)
def test_components_on_a_timetable_keep_in_step(system, down, mtbf):
    result = run(BLOCKS + system, samples=2000)
    assert (result.unavailability, result.mtbf) == close((down, mtbf), 2e-3)
    with pytest.raises(UnsolvableError):
        run(BLOCKS + system, method="exact")


def test_a_life_that_always_ends_at_once_is_counted_as_it_is_without_a_chain():
    """Each repair, at the rate 2, is followed by a failure."""
    result = run("system: {standby: [{probability: {failure: 1}, repair: {exponential: {rate: 2}}}]}", samples=2000)
    assert abs(result.mtbf - 0.5) <= 2 * result.accuracy.mtbf_error < 0.1


def test_a_switch_may_fail_before_its_member_works_for_good():
    first = "{probability: {failure: 0.5}, repair: {exponential: {rate: 1}}}"
    result = run(BLOCKS + f"{{series: [unit, {{standby: {{of: [{first}, unit], switch: 0.5}}}}]}}")
    assert result.mtbf_basis == "replacement"


def test_an_aged_group_has_its_points_simulated_and_its_long_run_calculated():
    """No repair ends before time 1, and both units have lived to 0.5 if their series has."""
    unit = "{weibull: {shape: 2, scale: 1}, repair: {fixed: {time: 1}}}"
    result = run(f"system: {{series: {{n: 2, of: {unit}}}, age: 0.5}}", at=[0.5], samples=2000)
    assert result.availability == close((1 + 1 / math.gamma(1.5)) ** -2, 1e-13)
    assert abs(result.at[0].availability - math.exp(-1.5)) <= 2 * result.at[0].availability_error < 0.1
