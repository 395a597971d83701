"""series_parallel at finite orders, against the paper's recursion in mpmath."""

import math
from functools import reduce
from types import SimpleNamespace

import mpmath as mp
import pytest
from backends.radner.oracle import EXPONENTIAL, MODIFIED, System, geometric, poisson, system_text, table
from support import close, run

from relcalc.errors import UnsolvableError

HALVES = table({1: 0.5, 2: 0.5})
SIMULATED = {"cold_spare": {"k": 2, "n": 3, "switch_in": "at_once", "of": {"weibull": {"shape": 2, "scale": 1}}}}


@pytest.mark.parametrize(
    ("system", "times"),
    [
        (System(3, 4, 4), [0.02, 0.3, 0.9]),
        (System(12, 4, 4), [0.322, 0.3223, 0.3225]),
        (System(60, poisson(4), poisson(4)), [1e-9, 0.3, 0.34707, 20]),
        (System(60, poisson(4), poisson(1.5)), [1e-60, 5e-24, 1e-5]),
        (System(60, poisson(1.5), poisson(4)), [1, 53, 130]),
        (System(60, MODIFIED, MODIFIED), [1e-50, 1e-29, 1, 66, 150]),
        (System(40, geometric(3), geometric(4)), [1e-20, 11, 90]),
        (System(7, table({1: 0.1, 3: 0.6, 40: 0.3}), table({1: 0.01, 5: 0.99})), [1e-12, 0.5, 6]),
        (System(3, 10**6, 10**6), [1.13833e-5, 1.13834e-5]),
        (System(300, 2, HALVES), [1e-25, 0.002]),
        (System(2, 4, 4, rate=0.01), [1e-25, 0.2, 3]),
        (System(60, poisson(4), poisson(4), rate=0.01), [1e-40, 1e-20, 0.3, 0.4]),
        (System(200, 4, 4, rate=3), [0.01, 0.02907, 0.029073]),
        (System(60, poisson(1.5), poisson(4), rate=0.01), [1e-25, 20, 70]),
        (System(60, poisson(4), poisson(1.5), rate=0.5), [1e-50, 1e-23]),
        (System(9, geometric(3), geometric(3), rate=0.1), [1e-9, 1, 30]),
        (System(30, 4, 4, mixed=True), [1e-3, 0.32, 5]),
        (System(100, 30, 30, rate=0.01, mixed=True), [0.05, 0.0812, 0.2]),
    ],
    ids=str,
)
def test_tails_and_density(system, times):
    result = run(system.text(), at=times, method="exact")
    assert result.warnings == ()
    with mp.workdps(330):
        for point in result.at:
            time, step = mp.mpf(point.time), mp.mpf(point.time) * mp.mpf(10) ** -40
            failure = system.failure(time)
            assert point.unreliability == close(float(failure), 1e-8)
            assert point.reliability == close(float(1 - failure), 1e-8)
            assert abs(min(point.unreliability, point.reliability) - min(failure, 1 - failure)) <= point.error + 1e-300
            assert point.density == pytest.approx(float((system.failure(time + step) - failure) / step), 1e-7, 1e-200)


def moments_of_step(system, centre, width, step):
    """The trapezoid rule, which is exact to many digits for a smooth density whose tails vanish."""
    offsets = [k * step for k in range(int(-16 / step), int(16 / step))]
    tiny = mp.mpf(10) ** -15
    density = [system.failure(centre + width * (u + tiny)) - system.failure(centre + width * u) for u in offsets]
    mean = mp.fdot(density, offsets) / mp.fsum(density)
    m2, m3, m4 = (mp.fdot(density, [(u - mean) ** k for u in offsets]) / mp.fsum(density) for k in (2, 3, 4))
    return [float(value) for value in (centre + width * mean, width**2 * m2, m3 / m2**1.5, m4 / m2**2)]


@pytest.mark.parametrize("order", [9, 25, 60, 100])
def test_the_shape_of_a_step_narrower_than_a_float(order):
    system = System(order, 4, 4)
    with mp.workdps(100):
        level = system.fixed_point(0.27)
        width = mp.diff(system.stage, level) ** -order / 2
        expected = moments_of_step(system, -mp.log(1 - level), width, 0.4)
    result = run(system.text())
    moments = result.moments
    assert [moments.mean, moments.variance, moments.skewness, moments.kurtosis] == close(expected, 1e-9)
    assert abs(result.mttf - expected[0]) <= result.accuracy.mttf_error < 1e-13
    assert all(abs(each.time - expected[0]) <= each.error + 3 * moments.sd for each in result.percentiles)
    assert result.warnings == ()


def test_a_time_on_the_step_gets_a_warning():
    result = run(System(60, 4, 4).text(), at=[run(System(60, 4, 4).text()).mttf])
    assert result.at[0].error > 0.4
    assert "only good to" in result.warnings[0]


def test_steps_add_in_standby():
    node = System(60, 4, 4).node()
    alone, pair = (run(system_text(each)).moments for each in (node, {"standby": {"n": 2, "of": node}}))
    assert (pair.mean, pair.variance) == close((2 * alone.mean, 2 * alone.variance), 1e-10)
    with mp.workdps(30):
        delay = -mp.log(1 - System(60, 4, 4).fixed_point(0.27))
    point = run(system_text({"standby": [node, EXPONENTIAL]}), at=[2]).at[0]
    assert point.reliability == close(float(mp.exp(delay - 2)), 1e-9)


def test_a_system_of_systems_adds_their_orders():
    nested, whole = run(System(25, 4, 4).text(System(20, 4, 4).node())).moments, run(System(45, 4, 4).text()).moments
    assert (nested.mean, nested.variance, nested.kurtosis) == close((whole.mean, whole.variance, whole.kurtosis), 1e-9)


@pytest.mark.parametrize(
    ("outer", "inner"), [(System(15, 3, 2), System(30, 4, 4)), (System(40, 3, 2), System(35, 4, 4))]
)
def test_a_step_on_a_component_that_is_itself_a_step(outer, inner):
    def failure(time):
        return reduce(lambda x, _: outer.stage(x), range(outer.order), inner.failure(time))

    with mp.workdps(100):
        level, own = outer.fixed_point(0.15), inner.fixed_point(0.27)
        centre, width = -mp.log(1 - own), mp.diff(inner.stage, own) ** -inner.order
        centre += width * mp.findroot(lambda u: inner.failure(centre + width * u) - level, (-3, 0), solver="anderson")
        width *= mp.diff(outer.stage, level) ** -outer.order
        expected = moments_of_step(SimpleNamespace(failure=failure), centre, width, 0.2)
    moments = run(outer.text(inner.node())).moments
    assert [moments.mean, moments.variance, moments.skewness, moments.kurtosis] == close(expected, 1e-9)


def test_mass_that_runs_to_zero():
    moments = run(System(60, 3, 1).text()).moments  # 3^60 in series
    assert (moments.mean, moments.sd, moments.skewness, moments.kurtosis) == close((3.0**-60, 3.0**-60, 2, 9), 1e-10)


def test_mass_that_runs_to_infinity():
    moments = run(System(400, 1, 3).text()).moments  # the last of 3^400 failures has Gumbel's law
    expected = (400 * math.log(3) + float(mp.euler), math.pi**2 / 6, 5.4)
    assert (moments.mean, moments.variance, moments.kurtosis) == close(expected, 1e-10)


def test_sizes_of_one_put_the_connections_in_series():
    assert run(System(60, 1, 1, rate=0.01).text()).mttf == close(1 / 2.2, 1e-11)


def test_point_masses_and_parts_that_never_fail():
    system = System(4, poisson(3), poisson(3))
    paths = [{"fixed": {"time": 1}}, {"fixed": {"time": 2}}, {"probability": {"failure": 0}}]
    result = run(system.text({"choice": {"of": paths, "weights": [0.25, 0.25, 0.5]}}), at=[0.99, 1, 2, 1e9])
    with mp.workdps(30):
        expected = [0, *(float(system.failure(-mp.log(1 - mp.mpf(x)))) for x in (0.25, 0.5, 0.5))]
    assert [point.unreliability for point in result.at] == close(expected, 1e-12)
    assert result.mttf == math.inf


@pytest.mark.parametrize("order", [1000, 10**6, 10**15])
def test_any_order_that_settles(order):
    system = System(order, poisson(4), poisson(4))
    result = run(system.text(), method="exact")
    assert result.mttf == close(float(-mp.log(1 - system.fixed_point(0.3))), 1e-13)
    assert result.moments.variance == 0
    assert "too small to resolve" in result.warnings[0]


@pytest.mark.parametrize(
    ("system", "reason"),
    [
        (System(1001, 4, 4, mixed=True), "still changing"),
        (System(10**6, 4, 4, rate=3), "still changing"),
        (System(10**6, 2, HALVES), "still changing"),
        (System(1000, 3, 1), "up to 523"),
        (System(1000, 1, 3), "up to 523"),
    ],
    ids=str,
)
def test_orders_out_of_reach_are_refused(system, reason):
    with pytest.raises(UnsolvableError, match=reason):
        run(system.text(), method="exact")


@pytest.mark.parametrize("order", [2, 60])
def test_a_simulated_component_passes_on_its_interval(order):
    rough, fine = (run(System(order, 4, 4).text(SIMULATED), samples=samples) for samples in (4000, 400_000))
    assert rough.accuracy.kind == "statistical"
    assert abs(rough.mttf - fine.mttf) < 1.5 * rough.accuracy.mttf_error < 0.05


def test_mass_beyond_the_sample_is_refused():
    with pytest.raises(UnsolvableError, match="too rare for the simulation"):
        run(System(60, poisson(4), poisson(1.5)).text(SIMULATED), samples=4000)
