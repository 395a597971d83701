import math

import mpmath
import pytest
from scipy import stats
from support import SPECS, close, model, run

import relcalc
from relcalc.errors import UnsolvableError
from relcalc.evaluator.walk import Evaluator
from relcalc.model.queries.coupling import needs_state_space

BLOCKS = """
blocks:
  unit: {exponential: {rate: 1}, repair: {exponential: {rate: 4}}}
  worn: {weibull: {shape: 2, scale: 1}}
  mended: {weibull: {shape: 2, scale: 1}, repair: {lognormal: {mean: 0.1, sd: 0.1}}}
  supply: {weibull: {shape: 2, scale: 1}, repair: {fixed: {time: 1}}, shared: true}
system: """
PAIR = 3.5  # the MTTF of two units in parallel: (3 λ + μ) / (2 λ²)


def assert_agrees(result, chain):
    mean, variance, third, fourth = chain.moments()
    found = result.moments
    assert [found.mean, found.variance] == close([mean, variance], 1e-12)
    assert [found.skewness, found.kurtosis] == close([third / variance**1.5, fourth / variance**2], 1e-11)
    for point in result.at:
        expected = chain.tails(point.time)
        assert (point.reliability, point.unreliability, point.density) == close(expected, 1e-8)
        assert abs(min(point.reliability, point.unreliability) - min(expected[:2])) <= point.error
        assert point.unavailability == close(chain.unavailability(point.time), 1e-10)
    assert (result.unavailability, result.mtbf) == close(chain.long_run(), 1e-12)


@pytest.mark.parametrize(("k", "n", "rate", "crews"), [(1, 4, 1e-6, 4), (2, 4, 1e-12, 1), (3, 4, 1e3, 2)])
def test_stiff_chains(markov, k, n, rate, crews):
    chain = markov.k_of_n(k, n, rate, 1, crews)
    unit = f"{{exponential: {{rate: {rate}}}, repair: {{exponential: {{rate: 1}}}}}}"
    times = [1e-7, 1e-3, *(chain.moments()[0] * share for share in (1e-14, 1, 80))]
    assert_agrees(run(f"system: {{k_of_n: {{k: {k}, n: {n}, crews: {crews}, of: {unit}}}}}", at=times), chain)


def test_raid_6(markov):
    assert_agrees(relcalc.evaluate(SPECS / "raid6.yaml"), markov.k_of_n(8, 10, 0.02 / 8760, 1 / 24, crews=1))


def test_erasure_code(markov):
    result, chain = relcalc.evaluate(SPECS / "erasure-code.yaml"), markov.k_of_n(17, 20, 0.004 / 365, 1 / 6.5)
    assert (result.mttf, result.unavailability) == close((chain.moments()[0], chain.long_run()[0]), 1e-12)
    assert result.at[0].unreliability == close(chain.tails(365)[1], 1e-9)


def test_pump_station(markov):
    """A state is 3 × the failed pumps + the phase of the repair under way."""
    rates = {(0, 3): 2 / 4000}
    for state in range(3, 12):
        failed, phase = divmod(state, 3)
        rates[state, state + 1 if phase < 2 else 3 * (failed - 1)] = 1 / 16
        if failed < 3:
            rates[state, state + 3] = (3 - failed) / 4000
    assert_agrees(relcalc.evaluate(SPECS / "pump-station.yaml"), markov(rates, range(6, 12)))


def test_unlike_units_queue_in_the_order_of_their_failure(markov):
    failing, mending, rates, pending = [1, 2, 3], [5, 7, 11], {}, [()]
    for queue in pending:
        longer = [(*queue, unit) for unit in range(3) if unit not in queue]
        rates |= {(queue, each): failing[each[-1]] for each in longer}
        rates |= {(queue, queue[1:]): mending[queue[0]]} if queue else {}
        pending += longer
    units = ", ".join(
        f"{{exponential: {{rate: {a}}}, repair: {{exponential: {{rate: {b}}}}}}}"
        for a, b in zip(failing, mending, strict=True)
    )
    result = run(f"system: {{parallel: {{crews: 1, of: [{units}]}}}}", at=[0.5])
    assert_agrees(result, markov(rates, [queue for queue in pending if len(queue) == 3]))


@pytest.mark.parametrize(
    "system",
    [
        "{series: {of: [mended, worn], crews: 1}}",
        "{series: {n: 3, of: mended, crews: 1}}",
        "{choice: [mended, {parallel: {n: 2, of: unit}}]}",
        "{standby: [worn, mended]}",
        "{parallel: [{series: [supply, worn]}, {series: [supply, worn]}]}",
    ],
)
def test_a_repair_that_comes_too_late_needs_no_chain(system):
    assert not needs_state_space(model(BLOCKS + system).system)


def test_fatal_parts_of_any_law_are_taken_out():
    pair = run(BLOCKS + "{parallel: {n: 2, of: unit}}", at=[1]).at[0].reliability
    for system in (
        "{series: {crews: 1, of: [worn, {parallel: {n: 2, of: unit}}]}}",
        "{parallel: {n: 2, of: {series: [supply, unit]}}}",
    ):
        result = run(BLOCKS + system, at=[1], method="exact")
        assert result.at[0].reliability == close(pair / math.e, 1e-10)


def test_sets_of_a_series_that_share_nothing_are_solved_apart():
    items = "".join(f"  s{i}: {{use: unit, shared: true}}\n" for i in range(12))
    text = BLOCKS.replace("system: ", items + "system: ")
    pairs = [f"{{parallel: [s{i}, unit], count: 2}}" for i in range(12)]
    one, all_of_them = (run(text + f"{{series: [{', '.join(pairs[:n])}]}}", at=[0.1], method="exact") for n in (1, 12))
    assert all_of_them.at[0].reliability == close(one.at[0].reliability ** 12, 1e-9)


@pytest.mark.parametrize(
    ("system", "mttf"),
    [
        ("{parallel: {n: 2, of: unit, crews: 1}}", PAIR),
        ("{standby: {n: 2, of: unit}}", 6.0),  # (2 λ + μ) / λ²
        ("{standby: {n: 2, of: unit, dormancy: 1}}", PAIR),
        ("{standby: {of: [worn, unit, unit], switch: 0.5}}", math.gamma(1.5) + 0.5 * 1.1 / 0.6),
        ("{standby: {n: 2, of: unit, switch: 0.5}}", (1 + 0.5 / 5) / (1 - 0.5 * 4 / 5)),
        ("{parallel: {n: 2, of: unit, common_cause: {beta: 0.5}}}", (1 + 1 / 5) / (1.5 - 4 / 5)),
        ("{cold_spare: {k: 2, n: 3, switch_in: at_once, of: {exponential: {rate: 1}}}}", 7 / 6),
        ("{standby: [{parallel: {n: 2, of: unit}}, {probability: {failure: 1}}], age: 100}", 2 / (7 - 41**0.5)),
    ],
)
def test_closed_forms(system, mttf):
    assert run(BLOCKS + system, method="exact").mttf == close(mttf, 1e-9)


def test_age_of_a_phase_type_member_holds_for_its_first_life_only(markov):
    """At age 1 an Erlang(2, 1) life is in either phase with equal chance."""
    repair = "repair: {exponential: {rate: 3}}"
    chain = {(0, 1): 1, (1, 2): 1, (2, 0): 3, (0, 3): 1, (1, 4): 1, (2, 5): 1, (3, 4): 1, (4, 5): 1}
    turned = {tuple({0: 1, 1: 0}.get(state, state) for state in pair): rate for pair, rate in chain.items()}
    expected = (markov(chain, [5]).moments()[0] + markov(turned, [5]).moments()[0]) / 2
    text = f"system: {{parallel: [{{erlang: {{shape: 2, rate: 1}}, age: 1, {repair}}}, {{exponential: {{rate: 1}}}}]}}"
    assert run(text).mttf == close(expected, 1e-12)


def test_phase_type_component_with_mass_at_zero_and_rates_far_apart():
    law = "{phase_type: {initial: [0.5, 0.25], generator: [[-1e6, 1e6], [0, -1e-6]]}}"
    result = run(f"system: {law}", at=[0, 1e-6, 7e7])
    assert result.mttf == close(0.5e-6 + 0.75e6, 1e-13)
    assert [point.reliability for point in result.at] == close([0.75, 0.75, 0.75 * math.exp(-70)], 1e-9)


def test_narrow_law_keeps_its_central_moments():
    unit = "{erlang: {shape: 400, rate: 1}}"
    result = run(f"system: {{priority_standby: {{of: [{unit}], active_rate: 0}}}}", at=[200, 700])
    found = result.moments
    assert (found.mean, found.variance, found.skewness, found.kurtosis) == close((400, 400, 0.1, 3.015), 1e-9)
    expected = stats.gamma.cdf(200, 400), stats.gamma.sf(700, 400)
    assert (result.at[0].unreliability, result.at[1].reliability) == close(expected, 1e-7)


def test_a_million_identical_units_are_a_small_chain():
    n, rate = 10**6, mpmath.mpf("1e-9")
    unit = "{exponential: {rate: 1e-9}, repair: {exponential: {rate: 1}}}"
    expected = float(((2 * n - 1) * rate + 1) / (n * (n - 1) * rate**2))
    assert run(f"system: {{k_of_n: {{k: {n - 1}, n: {n}, of: {unit}}}}}").mttf == close(expected, 1e-12)


def test_a_mean_past_the_range_of_floats_is_said_to_be():
    result = run("system: {parallel: {n: 100, of: {exponential: {rate: 1e-6}, repair: {exponential: {rate: 1}}}}}")
    assert (result.mttf, result.mtbf, result.availability) == (math.inf, math.inf, 1)
    assert any("shown as infinite" in warning for warning in result.warnings)


def test_too_many_states_are_refused_with_their_count():
    units = ", ".join(f"{{exponential: {{rate: {i + 1}}}, repair: {{exponential: {{rate: 1}}}}}}" for i in range(20))
    with pytest.raises(UnsolvableError, match="at least 1,048,575 states"):
        run(f"system: {{parallel: [{units}]}}", method="exact")
    with pytest.raises(UnsolvableError, match="at least 1,000,000 states"):
        run(BLOCKS + "{standby: {n: 1000000, of: unit}}", method="exact")


def test_too_many_states_for_the_availability_are_refused_before_the_first_failure_is_solved(monkeypatch):
    monkeypatch.delattr(Evaluator, "solve")
    units = [f"{{exponential: {{rate: {i + 1}}}, repair: {{exponential: {{rate: 9}}}}, count: 8}}" for i in range(6)]
    with pytest.raises(UnsolvableError, match="its availability, and that has at least 531,441 states"):
        run(f"system: {{k_of_n: {{k: 36, load_sharing: 0.1, of: [{', '.join(units)}]}}}}", method="exact")


def test_other_laws_are_refused_by_name_or_simulated():
    text = BLOCKS + "{parallel: {n: 3, crews: 1, of: mended}}"
    with pytest.raises(UnsolvableError, match="'mended' has a life that is not phase-type"):
        run(text, method="exact")
    assert run(text, samples=500).accuracy.kind == "statistical"
