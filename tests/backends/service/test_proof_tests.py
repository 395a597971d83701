"""Proof tests against closed forms, and against a plain chain over every state that SciPy steps through."""

import json
import math
from itertools import product

import numpy as np
import pytest
from scipy.linalg import expm
from support import close, run

UP, HIDDEN, MISSED, KNOWN = range(4)


def brute_force(parts, works, length, step, betas=(0, 0)):
    """The mission's figures, and F at its end. Every test falls on a multiple of `step`.

    A part is (rate, repair rate, test). With `betas`, all have one common cause.
    """
    states = list(product(range(4), repeat=len(parts)))
    number = {state: index for index, state in enumerate(states)}
    up = np.array([works([each == UP for each in state]) for state in states])
    tripped = np.array([not works([each != KNOWN for each in state]) for state in states])
    rates, part_rate = np.zeros((len(states),) * 2), np.zeros(len(states))

    def move(state, which, to, rate):
        rates[number[state], number[tuple(to if at in which else each for at, each in enumerate(state))]] += rate
        part_rate[number[state]] += rate * len(which) * (to != UP)

    for state, (index, (rate, mending, test)) in product(states, enumerate(parts)):
        detected, covered = test.get("diagnostics", 0), test.get("coverage", 1)
        ways = {KNOWN: detected, HIDDEN: (1 - detected) * covered, MISSED: (1 - detected) * (1 - covered)}
        for to, share in ways.items():
            beta = betas[to == KNOWN]
            if state[index] == UP:
                move(state, [index], to, rate * share * (1 - beta))
            if index == 0 and UP in state:
                move(state, [at for at, each in enumerate(state) if each == UP], to, rate * share * beta)
        if state[index] == KNOWN:
            move(state, [index], UP, mending)
    readings = np.array([~up, up * (rates @ ~up), up * (rates @ (~up & ~tripped)), part_rate], dtype=float).T
    generator = rates - np.diag(rates.sum(axis=1))
    flow = expm(np.block([[generator, readings], [np.zeros((4, len(states) + 4))]]) * step)
    first_failure = expm(generator * up[:, None] * step)
    vector, unfailed, peak = np.eye(len(states) + 4)[0], np.eye(len(states))[0], 0.0
    for time in range(step, length + 1, step):
        vector, unfailed = vector @ flow, unfailed @ first_failure
        peak, jump = max(peak, vector[:-4] @ ~up), np.eye(len(states) + 4)
        due = [
            [HIDDEN] * (time >= (first := test.get("first", test["every"])) and (time - first) % test["every"] == 0)
            + [MISSED] * (time % test.get("full_every", math.inf) == 0)
            for *_, test in parts
        ]
        for state in states:
            after = tuple(KNOWN if each in found else each for each, found in zip(state, due, strict=True))
            jump[number[state], number[state]] = 0
            jump[number[state], number[after]] = 1
        vector, unfailed = vector @ jump, unfailed @ jump[:-4, :-4]
    downtime, failures, dangerous, part_failures = vector[-4:]
    figures = {"downtime": downtime, "failures": failures, "pfh": dangerous / length, "part_failures": part_failures}
    return figures | {"peak_unavailability": peak}, unfailed @ ~up


def written(rate, mending, test):
    return {"exponential": {"rate": rate}, "repair": {"exponential": {"rate": mending}}, "test": test}


def check(document, expected, length):
    result = run(json.dumps(document), mission=length, at=length, method="exact")
    figures, unreliability = expected
    assert {name: getattr(result.mission, name) for name in figures} == close(figures, 1e-8)
    assert result.at[0].unreliability == close(unreliability, 1e-8)


UNLIKE = [
    (2e-4, 0.1, {"every": 200, "first": 100, "diagnostics": 0.6}),
    (1e-4, 0.05, {"every": 300, "coverage": 0.7, "full_every": 900, "diagnostics": 0.3}),
    (3e-4, 0.2, {"every": 100, "first": 500}),
]


@pytest.mark.parametrize("k", [2, 3])
def test_a_vote_of_unlike_calendars(k):
    system = {"k_of_n": {"k": k, "of": [written(*part) for part in UNLIKE]}}
    check({"system": system}, brute_force(UNLIKE, lambda up: sum(up) >= k, 2000, 100), 2000)


def test_a_shared_part_is_followed_through_the_decision_diagram():
    blocks = {name: written(*part) | {"shared": True} for name, part in zip("abc", UNLIKE, strict=True)}
    system = {"parallel": [{"series": ["a", "b"]}, {"series": ["a", "c"]}, {"series": ["b", "c"]}]}
    check({"blocks": blocks, "system": system}, brute_force(UNLIKE, lambda up: sum(up) >= 2, 2000, 100), 2000)


@pytest.mark.parametrize("betas", [(0.1, 0.05), (0, 0.2)])
def test_common_cause_between_staggered_members(betas):
    test = {"every": 300, "diagnostics": 0.5, "coverage": 0.8, "full_every": 600}
    parts = [(2e-4, 0.1, test | {"first": first}) for first in (100, 200, 300)]
    cause = dict(zip(("beta", "beta_detected"), betas, strict=True))
    system = {"k_of_n": {"k": 2, "of": [written(*part) for part in parts], "common_cause": cause}}
    check({"system": system}, brute_force(parts, lambda up: sum(up) >= 2, 1800, 100, betas), 1800)


@pytest.mark.parametrize("rate", [1e-4, 1e-16])
def test_a_pair_tested_together(rate):
    """Each test renews it, so F(τ)² is the chance of a failure in each interval."""
    x, result = (
        rate * 1000,
        run(f"system: {{parallel: {{n: 2, of: {{exponential: {{rate: {rate}}}, test: {{every: 1000}}}}}}}}"),
    )
    down = sum((-x) ** n * (2**n - 2) / math.factorial(n + 1) for n in range(2, 20))
    assert result.mtbf_basis == "repair"
    assert result.unavailability == close(down, 1e-10)
    assert result.mtbf == close(1000 / math.expm1(-x) ** 2, 1e-10)
    assert result.mttf == close(1000 * (1 - down) / math.expm1(-x) ** 2, 1e-9)


@pytest.mark.parametrize("switch_back", ["true", "false"])
def test_a_cold_pair_that_each_test_renews(switch_back):
    """It is down once two lives in a row have ended within an interval."""
    part = "{exponential: {rate: 1e-3}, test: {every: 500}}"
    result = run(f"system: {{standby: {{n: 2, switch_back: {switch_back}, of: {part}}}}}", method="exact")
    up = (2 - 2.5 * math.exp(-0.5)) / 0.5
    assert (result.availability, result.mttf) == close((up, 500 * up / (1 - 1.5 * math.exp(-0.5))), 1e-9)


def test_intervals_with_no_common_multiple_drift_through_every_stagger():
    intervals = 1000, 1000 * math.sqrt(2)
    members = [{"exponential": {"rate": 1e-5}, "test": {"every": every}} for every in intervals]
    result = run(json.dumps({"system": {"parallel": members}}), method="exact")
    one, other = (1 + math.expm1(-1e-5 * every) / (1e-5 * every) for every in intervals)
    assert result.unavailability == close(one * other, 1e-9)
    assert result.accuracy.mttf_error < 1e-5 * result.mttf


def test_a_series_is_averaged_over_each_set_of_intervals_apart():
    intervals = 1000, 1000 * math.sqrt(2), 1000 * math.pi
    members = [{"exponential": {"rate": 1e-5}, "test": {"every": every}, "count": 2} for every in intervals]
    result = run(json.dumps({"system": {"series": members}}), method="exact")
    assert result.availability == close(
        math.prod(-math.expm1(-2e-5 * each) / (2e-5 * each) for each in intervals), 1e-12
    )


def test_the_value_at_a_test_is_the_one_just_before_it():
    points = run("system: {exponential: {rate: 1}, test: {every: 0.1}}", at=[0.3, 0.3 + 1e-9, 1e5]).at
    assert [point.unavailability for point in points] == close([-math.expm1(-0.1), 1e-9, -math.expm1(-0.1)], 1e-6)


def test_a_missed_failure_with_no_full_test_lasts():
    result = run("system: {exponential: {rate: 1e-3}, test: {every: 100, coverage: 0.5}}", at=250, mission=100)
    kept = 1 + math.expm1(-0.1) / 2
    assert result.mtbf_basis == "replacement"
    assert result.at[0].availability == close(kept**2 * math.exp(-0.05), 1e-12)


@pytest.mark.parametrize(
    "test", ["every: 730, first: 100", "every: 730, coverage: 0.6, full_every: 2190, diagnostics: 0.5"]
)
def test_the_renewal_equation_agrees_with_the_chain(test):
    """A shape that is not quite whole is not phase-type."""
    rest = f"rate: 2e-4}}, repair: {{exponential: {{mean: 24}}}}, test: {{{test}}}}}"
    chain, renewal = (
        run(f"system: {{gamma: {{shape: {shape}, {rest}", mission=9000, method="exact") for shape in (2, 2 + 1e-11)
    )
    for name in "mean_unavailability", "peak_unavailability", "failures", "pfh":
        assert getattr(renewal.mission, name) == close(getattr(chain.mission, name), 1e-7)
    assert (renewal.unavailability, renewal.mtbf) == close((chain.unavailability, chain.mtbf), 1e-7)


def test_a_weibull_life_is_down_from_its_failure_to_the_next_test():
    result = run("system: {weibull: {shape: 0.7, scale: 1000}, test: {every: 100}}", method="exact")
    cycle = 100 * np.exp(-((np.arange(1e5) / 10) ** 0.7)).sum()
    assert result.mtbf == close(cycle, 1e-8)
    assert result.availability == close(1000 * math.gamma(1 + 1 / 0.7) / cycle, 1e-8)


def test_the_standards_pair():
    """IEC 61508-6, table B.3, gives 5.1e-5 by its approximate formula."""
    channel = written(5e-6, 1 / 8, {"every": 8760, "diagnostics": 0.9})
    system = {"parallel": {"n": 2, "of": channel, "common_cause": {"beta": 0.02, "beta_detected": 0.01}}}
    mission = run(json.dumps({"time_unit": "hours", "system": system}), mission=87600).mission
    assert mission.mean_unavailability == close(5.0294035492204224e-05, 1e-8)
    assert mission.pfh == close(3.1362375847078644e-08, 1e-8)
    assert (mission.sil_by_pfd, mission.sil_by_pfh) == (4, 3)


@pytest.mark.parametrize(("start", "switch"), [(0.9, 1), (1, 0.8), (0.9, 0.8)])
def test_a_tested_cold_spare_that_may_not_start_or_switch(start, switch):
    """Before the first test nothing is restored, so R is that of two lives in a row, and the second may be lost."""
    member = written(0.01, 0.5, {"every": 100})
    system = {"standby": {"of": [member, member | {"start": start}], "switch": switch}}
    result = run(json.dumps({"system": system}), at=80, mission=80, method="exact")
    assert result.at[0].reliability == close(math.exp(-0.8) * (1 + start * switch * 0.8), 1e-10)
    assert result.mission.failures == close(result.at[0].unreliability, 1e-8)
    # The spare fails at the call, or within what is left of the time.
    called = -math.expm1(-0.8)
    assert result.mission.part_failures == close(2 * called - start * 0.8 * math.exp(-0.8), 1e-8)


def test_a_long_common_cycle_is_followed_where_the_drift_would_matter(monkeypatch):
    monkeypatch.setattr("relcalc.availability.scheduled.structured._IN_STEP", 10)
    periods = (4, 6, 10)
    system = {"parallel": [{"exponential": {"rate": 0.01}, "test": {"every": every}} for every in periods]}
    nodes, weights = np.polynomial.legendre.leggauss(8)
    times = np.arange(60)[:, None] + (nodes + 1) / 2
    down = math.prod(-np.expm1(-0.01 * (times % every)) for every in periods)
    assert run(json.dumps({"system": system})).unavailability == close((down @ weights).mean() / 2, 1e-9)
