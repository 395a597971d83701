"""Chains listed in bulk, and chains of the likeliest states, against closed forms and against the whole chain."""

import math
import random
from itertools import combinations

import pytest
from support import close, model, run

from relcalc import limits
from relcalc.backends.phasetype import chains
from relcalc.backends.phasetype.part import Purpose
from relcalc.backends.phasetype.search import likeliest
from relcalc.backends.phasetype.search.forecast import states_foreseen
from relcalc.errors import UnsolvableError
from relcalc.evaluator.walk import Evaluator


def random_system(seed):
    """Five or six components under crews, in any structure."""
    rng = random.Random(seed)
    scale = 10 ** rng.uniform(-4, -2)

    def unit(more=""):
        rate, speed = scale * rng.uniform(0.2, 2), 10 ** rng.uniform(-0.5, 1)
        life = f"erlang: {{shape: 2, rate: {rate}}}" if rng.random() < 0.15 else f"exponential: {{rate: {rate}}}"
        repair = f"erlang: {{shape: {1 + (rng.random() < 0.15)}, rate: {speed}}}"
        return f"{{{life}, repair: {{{repair}}}{more}}}"

    def pair():
        links = ", ".join(f"{{from: a, to: b, via: {unit()}}}" for _ in range(2))
        plain = f"{{exponential: {{rate: {scale}}}, repair: {{exponential: {{rate: 1}}}}}}"
        return rng.choice(
            [
                f"{{series: [{unit()}, {unit()}]}}",
                f"{{parallel: [{unit()}, {{series: [item, {unit()}]}}]}}",
                f"{{parallel: {{n: 2, of: {unit()}}}}}",
                f"{{parallel: {{n: 2, of: {plain}, common_cause: {{beta: 0.05}}}}}}",
                f"{{network: {{source: a, target: b, links: [{links}]}}}}",
                f"{{standby: {{dormancy: 0.2, of: [{unit()}, {unit()}]}}}}",
                f"{{standby: {{switch_back: true, of: [{unit()}, {unit(', start: 0.98')}]}}}}",
            ]
        )

    members = rng.choice([f"{pair()}, {pair()}, item", f"{pair()[:-1]}, count: 2}}, item"])
    group = f"{{k_of_n: {{k: {rng.choice([2, 2, 3])}, crews: {rng.choice([1, 1, 2])}, of: [{members}]}}}}"
    return f"blocks: {{item: {unit(', shared: true')}}}\nsystem: {group}"


def figures(result):
    accuracy = result.accuracy
    yield result.mttf, accuracy.mttf_error
    yield result.mtbf, accuracy.mtbf_error
    yield result.unavailability, accuracy.availability_error
    yield from ((row.time, row.error) for row in result.percentiles)
    for point in result.at:
        yield min(point.unreliability, point.reliability), point.error
        yield point.unavailability, point.availability_error


def compare_with_whole_chain(text, monkeypatch, goal, times=(0.01, 3, 1e3)):
    options = {"at": list(times), "percentiles": [1, 99], "method": "exact"}
    with monkeypatch.context() as patch:
        patch.setattr(chains, "_FEW_WITH_QUEUES", 10**6)
        patch.setattr(chains, "_ONE_BY_ONE", limits.CHAIN_STATES)
        whole = run(text, **options)
    with monkeypatch.context() as patch:
        patch.setattr(chains, "_FEW_WITH_QUEUES", 5)
        patch.setattr(likeliest, "_QUICK", 16)
        patch.setattr(likeliest, "_LONG_RUN_ERROR", math.inf)
        patch.setattr(likeliest.Search, "_goal", lambda _: goal)
        found = run(text, **options)
    for (value, error), (expected, own_error) in zip(figures(found), figures(whole), strict=True):
        assert abs(value - expected) <= error + own_error
        assert goal or value == close(expected, 1e-9)
    return found


@pytest.mark.parametrize("seed", range(6))
def test_stated_errors_cover_what_is_left_out(seed, monkeypatch):
    found = compare_with_whole_chain(random_system(seed), monkeypatch, 1e-4)
    assert 1e-11 < found.accuracy.availability_error / found.unavailability < 0.02


@pytest.mark.parametrize("seed", range(6, 9))
def test_listing_in_bulk_gives_the_same_chain(seed, monkeypatch):
    compare_with_whole_chain(random_system(seed), monkeypatch, 0.0)


def test_infant_failures_that_were_left_out_count_until_their_repairs_end(monkeypatch):
    plain = "{exponential: {mean: %s}, repair: {exponential: {mean: %s}}}"
    young = "{phase_type: {initial: [1, 0], generator: [[%s, 1], [0, -1e-6]]}, repair: {exponential: {mean: %s}}}"
    members = [plain % (1000, 0.01), plain % (2000, 0.02), young % (-1.00001, 21), young % (-1.00002, 22)]
    text = f"system: {{k_of_n: {{k: 3, crews: 1, of: [{', '.join(members)}]}}}}"
    compare_with_whole_chain(text, monkeypatch, 1e-4, times=[10, 30])


def units(rates):
    return ", ".join(f"{{exponential: {{rate: {rate}}}, repair: {{exponential: {{rate: 1}}}}}}" for rate in rates)


def test_fourteen_unlike_units_with_one_crew():
    """With equal repair rates, a queue's chance is in proportion to the product of its members' failure rates."""
    rates = [1e-6 * i for i in range(1, 15)]
    weights = [math.factorial(j) * sum(map(math.prod, combinations(rates, j))) for j in range(8)]
    result = run(f"system: {{k_of_n: {{k: 13, crews: 1, of: [{units(rates)}]}}}}", method="exact")
    expected = sum(weights[2:]) / sum(weights)
    assert abs(result.unavailability - expected) <= result.accuracy.availability_error < 1e-7 * expected
    assert not result.warnings


def test_a_busy_crew_is_refused(monkeypatch):
    monkeypatch.setattr(limits, "CHAIN_STATES", 3000)
    with pytest.raises(UnsolvableError, match="the limit is 3,000"):
        run(f"system: {{k_of_n: {{k: 7, crews: 1, of: [{units(0.02 * i for i in range(1, 10))}]}}}}", method="exact")


def test_phases_that_fail_at_one_rate_are_one_phase(markov):
    life = "phase_type: {initial: [1, 0], generator: [[-3e-5, 2e-5], [0, -1e-5]]}"
    text = f"system: {{k_of_n: {{k: 7, n: 9, crews: 1, of: {{{life}, repair: {{exponential: {{rate: 0.5}}}}}}}}}}"
    space, _ = chains.chain_of(model(text).system, Purpose.FIRST_FAILURE, fit=False)
    assert space.chain.size == 4
    markov.k_of_n(7, 9, 1e-5, 0.5, crews=1).check(run(text))


def test_many_copies_of_a_module_under_one_crew():
    """A module is two units in series. With equal repair rates, a set of j failed units has the weight j! rate^j."""
    n, rate = 500, 1e-7
    weights = {
        (down, both): math.comb(n, down) * math.comb(down, both) * 2 ** (down - both)
        * math.factorial(down + both) * rate ** (down + both)
        for down in range(9)
        for both in range(down + 1)
    }  # fmt: skip
    module = f"{{series: [{units([rate])}, {units([rate * (1 + 1e-15)])}]}}"
    result = run(f"system: {{k_of_n: {{k: {n - 2}, n: {n}, crews: 1, of: {module}}}}}", method="exact")
    expected = sum(weight for (down, _), weight in weights.items() if down > 2) / sum(weights.values())
    assert abs(result.unavailability - expected) <= result.accuracy.availability_error < 1e-8 * expected


@pytest.mark.parametrize("ways", [math.comb, math.perm])
@pytest.mark.parametrize("members", [8, 17])
def test_the_forecast_of_states_is_not_too_high(ways, members):
    levels = [ways(members, failed) for failed in range(members + 1)]
    assert all(states_foreseen(levels[:seen]) <= 1.1 * sum(levels) for seen in range(1, members))
    assert states_foreseen(levels[:4]) > 1.2 * sum(levels[:4])


def check_five_of_six(members, rates):
    """The chances of queues are as for fourteen units above, whatever the laws of life."""
    weights = [math.factorial(j) * sum(map(math.prod, combinations(rates, j))) for j in range(7)]
    result = run(f"system: {{k_of_n: {{k: 5, crews: 1, of: [{members}]}}}}", method="exact")
    assert result.unavailability == close(sum(weights[2:]) / sum(weights), 1e-7)
    assert not result.warnings


def test_a_busy_crew_gets_the_whole_chain_if_that_fits():
    rates = [0.6, 1e-7, 2e-7, 3e-7, 4e-7, 5e-7]
    check_five_of_six(units(rates), rates)


def test_more_states_are_listed_where_wear_is_long_remembered():
    rates = [2e-4, 3e-4, 4e-4, 5e-4, 6e-4]
    wearing = "{erlang: {shape: 2, rate: 1e-12}, repair: {exponential: {rate: 1}}}"
    check_five_of_six(f"{wearing}, {units(rates)}", [0.5e-12, *rates])


def test_a_late_tail_that_comes_from_unlikely_long_lived_states(monkeypatch):
    """Each unit may reach a lasting phase before it fails. Only histories in which three did go on for long."""
    life = "{phase_type: {initial: [1, 0], generator: [[%s, 1e-6], [0, -1e-5]]}, repair: {exponential: {mean: 1}}}"
    text = f"system: {{k_of_n: {{k: 3, crews: 1, of: [{', '.join(life % (-0.2 * i) for i in range(1, 5))}]}}}}"
    whole = run(text, at=[1e4], method="exact").at[0].reliability
    monkeypatch.setattr(chains, "_FEW_WITH_QUEUES", 5)
    monkeypatch.setattr(likeliest, "_QUICK", 16)
    assert run(text, at=[1e4], method="exact").at[0].reliability == close(whole, 1e-7)
    monkeypatch.setattr(limits, "CHAIN_STATES", 44)
    assert "may be too low" in Evaluator("exact").solve(model(text).system).warnings[0]
