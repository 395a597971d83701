"""The limit for infinite order: fixed points, cases and limiting failure times."""

import math

import mpmath as mp
import pytest
from backends.radner.oracle import MODIFIED, System, geometric, poisson, system_text, table
from support import SPECS, close, run

import relcalc

HALVES = table({1: 0.5, 2: 0.5})
GOLDEN = (3 - math.sqrt(5)) / 2  # the fixed point of sizes 2 and 2
WINDOW = {"uniform": {"min": 3, "max": 7}}


@pytest.fixture(autouse=True)
def precision():
    with mp.workdps(40):
        yield


def jumps(result):
    return [value for each in result.limiting_failure_times for value in (each.time, each.probability)]


def stabilities(result):
    return [point.stability for point in result.limit.fixed_points]


def time_of(level):
    return float(-mp.log(1 - level))


def fixed_times(*pairs):
    paths = [{"fixed": {"time": time}} for time, _ in pairs]
    return {"choice": {"of": paths, "weights": [weight for _, weight in pairs]}}


def test_the_papers_first_example():
    result = relcalc.evaluate(SPECS / "radner-fixed-sizes.yaml")
    system = System(3, 4, 4)
    assert jumps(result) == close([1000 * float(system.fixed_point(0.27)), 1], 1e-13)
    early, late = result.at
    assert late.unreliability - early.unreliability > 0.99
    assert late.unreliability == close(float(system.failure(-mp.log(1 - mp.mpf("0.39")))), 1e-12)
    assert result.limit.case == 1
    assert "27.55% of its components" in result.limit.summary


@pytest.mark.parametrize(
    ("series", "parallel", "case", "time"), [(4, 4, 1, 0.3470604734020539), (4, 1.5, 2, 0), (1.5, 4, 3, math.inf)]
)
def test_the_papers_second_example(series, parallel, case, time):
    result = relcalc.evaluate(relcalc.load(SPECS / "radner-poisson.yaml", {"series": series, "parallel": parallel}))
    assert jumps(result) == close([time, 1], 1e-13)
    assert result.limit.case == case
    ends = result.limit.fixed_points[0].slope, result.limit.fixed_points[-1].slope
    assert ends == close((series * math.exp(1 - parallel), parallel * math.exp(1 - series)), 1e-14)


def test_the_papers_third_example():
    result = relcalc.evaluate(SPECS / "radner-two-limits.yaml")
    level = float(System(4, MODIFIED, MODIFIED).fixed_point(0.4))
    assert jumps(result) == close([0, level, math.inf, 1 - level], 1e-13)
    assert result.limit.case == 4
    assert stabilities(result) == ["repelling", "attracting", "repelling"]


@pytest.mark.parametrize("method", ["exact", "radner"])
def test_the_papers_fourth_example(method):
    result = relcalc.evaluate(SPECS / "radner-geometric.yaml", method=method)
    assert (result.mttf, result.at[0].reliability) == close((1, math.exp(-1)), 1e-14)
    assert (result.limit.case, result.limiting_failure_times) == (None, ())


@pytest.mark.parametrize(
    ("series", "parallel", "expected"),
    [
        (MODIFIED, MODIFIED, [3, 0.3800773091900004, 7, 0.6199226908099996]),
        (geometric(3), geometric(3.001), [7, 1]),
        (geometric(3.001), geometric(3), [3, 1]),
        (geometric(3), {"modified_geometric": {"p": 0, "r": 2 / 3}}, []),
        (1, 2, [7, 1]),
        (2, 1, [3, 1]),
        (1, 1, []),
        (2, HALVES, [3, 1]),  # T'(0) is exactly 1
        (HALVES, 2, [7, 1]),
    ],
    ids=str,
)
def test_the_ends_of_the_range(series, parallel, expected):
    assert jumps(run(System(2, series, parallel).text(WINDOW))) == close(expected, 1e-12)


def test_a_tail_that_underflows_does_not_end_the_range():
    steep = {"weibull": {"shape": 80, "scale": 5, "location": 2}}
    assert jumps(run(System(2, MODIFIED, MODIFIED).text(steep)))[::2] == [2, math.inf]


def test_several_interior_fixed_points():
    sizes = table({2: 0.5, 200: 0.5})
    system = System(2, sizes, sizes)
    low, middle, high = (system.fixed_point(guess) for guess in (2e-4, 0.27, 0.98))
    result = run(system.text(), method="radner")
    assert jumps(result) == close([time_of(low), float(middle), time_of(high), float(1 - middle)], 1e-12)
    assert stabilities(result) == ["attracting", "repelling", "attracting", "repelling", "attracting"]
    assert result.mttf == close(float(middle * time_of(low) + (1 - middle) * time_of(high)), 1e-12)
    assert "26.79% fail suddenly when 0.02041%" in result.limit.summary


def test_a_tangent_fixed_point_holds_what_comes_from_one_side():
    def system(share):
        return System(2, table({2: share, 500: 1 - share}), 2)

    def tangency(x, share):
        stage = system(share).stage
        return stage(x) - x, mp.diff(stage, x) - 1

    level, share = mp.findroot(tangency, (0.15, 0.85))
    touching = system(float(share))
    first = mp.findroot(lambda x: touching.stage(x) - x, (1e-5, 1e-3), solver="anderson")
    result = run(touching.text())
    assert stabilities(result) == ["attracting", "repelling", "attracting from below", "attracting"]
    assert jumps(result) == close([time_of(first), float(level), time_of(level), float(1 - level)], 1e-11)


@pytest.mark.parametrize(
    ("component", "expected"),
    [
        (fixed_times((1, 0.2), (2, 0.3), (5, 0.5)), [2, 1]),
        (fixed_times((1, GOLDEN), (2, 1 - GOLDEN)), [1, GOLDEN, 2, 1 - GOLDEN]),
        ({"probability": {"failure": 0.3}}, [math.inf, 1]),
        ({"probability": {"failure": 0.4}}, [0, 1]),
        ({"probability": {"failure": GOLDEN}}, [0, GOLDEN, math.inf, 1 - GOLDEN]),
        ({"exponential": {"rate": 0}}, [math.inf, 1]),
    ],
)
def test_point_masses_jump_over_a_fixed_point_or_sit_on_it(component, expected):
    assert jumps(run(System(2, 2, 2).text(component), method="radner")) == close(expected, 1e-13)


@pytest.mark.parametrize("mixed", [False, True])
def test_connections_with_a_jump_at_a_crossing(mixed):
    system = System(2, poisson(4), poisson(4), rate=0.01, mixed=mixed)
    time = mp.findroot(lambda t: system.stage(-mp.expm1(-t), t) + mp.expm1(-t), 0.34)
    result = run(system.text(), method="radner", at=[1e-25, 0.2, 0.4])
    assert jumps(result) == close([float(time), float(1 - system.fixed_point(0, time))], 1e-12)
    assert [each.unreliability for each in result.at] == close(
        [float(system.fixed_point(0, 1e-25)), float(system.fixed_point(0, 0.2)), 1], 1e-11
    )
    density = mp.diff(lambda t: system.fixed_point(0, t), 0.2, h=1e-12)
    assert result.at[1].density == close(float(density), 1e-11)
    mean = mp.quad(lambda t: 1 - system.fixed_point(0, t), [0, time], method="gauss-legendre", maxdegree=3)
    assert result.mttf == close(float(mean), 1e-12)


def test_connections_with_a_jump_at_a_fold():
    system = System(2, 4, 4, rate=3)

    def time_at(x):
        return mp.findroot(lambda t: system.stage(x, t) - x, 0.02)

    level, time = mp.findroot(
        lambda x, t: (system.stage(x, t) - x, mp.diff(lambda u: system.stage(u, t), x) - 1), (0.13, 0.03)
    )
    result = run(system.text(), method="radner")
    assert jumps(result) == close([float(time), float(1 - level)], 1e-12)
    mean = (1 - level) * time + mp.quad(time_at, [0, level], method="gauss-legendre", maxdegree=3)
    assert result.mttf == close(float(mean), 1e-11)


def test_connections_can_leave_no_jump():
    system = System(2, poisson(1.5), poisson(4), rate=0.01)
    end = 50 * math.log(4 * math.exp(-0.5))  # where the connections bring T'(1) down to 1
    result = run(system.text(), method="radner", at=[20, 1.001 * end])
    assert jumps(result) == []
    assert [each.reliability for each in result.at] == close([float(1 - system.fixed_point(0.2, 20)), 0], 1e-12)


def test_nothing_offsets_the_connections_of_geometric_groups():
    text = System(2, geometric(3), geometric(3)).text(connections=WINDOW)
    result = run(text, method="radner")
    assert jumps(result) == close([3, math.exp(-3)], 1e-13)
    assert result.mttf == close(1 - math.exp(-3), 1e-11)


def test_the_systems_own_age_and_installation_move_its_limit():
    node = {**System(2, MODIFIED, MODIFIED).node(WINDOW), "age": 4, "installed_at": 10}
    assert jumps(run(system_text(node))) == close([13, 1], 1e-13)
