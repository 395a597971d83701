"""`start` and `switch_back`, against closed forms and chains written out by hand."""

import math

import pytest
from support import close, model, run

import relcalc


def unit(failure, repair, start=1):
    return f"{{exponential: {{rate: {failure}}}, repair: {{exponential: {{rate: {repair}}}}}, start: {start}}}"


def test_a_generator_behind_the_mains(markov):
    # 0 both sound; 1 the diesel runs; 2 both down; 3 the mains runs while the diesel is repaired.
    rates = {(0, 1): 0.99e-3, (0, 2): 0.01e-3, (1, 0): 0.5, (1, 2): 2e-3, (2, 1): 0.05, (2, 3): 0.5}
    rates |= {(3, 0): 0.05, (3, 2): 1e-3}
    text = f"system: {{standby: {{switch_back: true, of: [{unit(1e-3, 0.5)}, {unit(2e-3, 0.05, 0.99)}]}}}}"
    markov(rates, [2]).check(run(text, at=[3, 1e4]))


def test_without_switch_back_both_members_are_called(markov):
    # 0 a runs, b waits; 1 b runs, a is down; 2 both down; 3 a runs, b is down; 4 b runs, a waits.
    rates = {(0, 1): 0.9, (0, 2): 0.1, (1, 4): 5, (1, 2): 2, (2, 1): 7, (2, 3): 5, (3, 0): 7, (3, 2): 1}
    rates |= {(4, 3): 2 * 0.8, (4, 2): 2 * 0.2}
    markov(rates, [2]).check(run(f"system: {{standby: [{unit(1, 5, 0.8)}, {unit(2, 7, 0.9)}]}}", at=[0.3]))


def test_a_spare_that_does_not_start_queues_behind_the_member_that_failed(markov):
    # As above with one crew: in 2 it repairs a and b is next; in 5 it repairs b and a is next.
    rates = {(0, 1): 0.9, (0, 2): 0.1, (1, 4): 5, (1, 2): 2, (2, 3): 5, (3, 0): 7, (3, 5): 1, (5, 1): 7}
    rates |= {(4, 3): 2 * 0.8, (4, 5): 2 * 0.2}
    text = f"system: {{standby: {{crews: 1, of: [{unit(1, 5, 0.8)}, {unit(2, 7, 0.9)}]}}}}"
    markov(rates, [2, 5]).check(run(text, at=[0.3]))


def test_a_displaced_member_keeps_its_wear(markov):
    # Like members of two phases. A state is 3 a + b, where each is in phase 0 or 1, or is down (2).
    rates = {}
    for a in range(3):
        for b in range(3):
            rates[3 * a + b, 3 * ((a + 1) % 3) + b] = 4 if a == 2 else 1
            if 2 in (a, b):
                rates[3 * a + b, 3 * a + (b + 1) % 3] = 4 if b == 2 else 1
    member = "{erlang: {shape: 2, rate: 1}, repair: {exponential: {rate: 4}}}"
    markov(rates, [8]).check(run(f"system: {{standby: {{n: 2, of: {member}, switch_back: true}}}}", at=[2]))


@pytest.mark.parametrize("method", ["exact", "phasetype"])
def test_a_spare_that_does_not_start_needs_no_switch_over(method):
    text = "system: {standby: {n: 3, switch: 0.9, of: {exponential: {mean: 1}, start: 0.8}}}"
    assert run(text, method=method).mttf == close(1 + 0.8 * 0.9 * (1 + 0.8 * 0.9) + 0.2 * 0.8 * 0.9, 1e-9)


def test_start_holds_for_any_law():
    life, unit = 10 * math.gamma(1.5), "{weibull: {shape: 2, scale: 10}, start: 0.7}"
    assert run(f"system: {{standby: {{n: 3, of: {unit}}}}}").mttf == close(life * 2.4, 1e-9)
    assert run(f"system: {{cold_spare: {{k: 1, spares: 2, of: {unit}}}}}").mttf == close(life * 2.4, 1e-9)
    hot = run(f"system: {{standby: {{n: 2, dormancy: 1, of: {unit}}}}}", at=[5]).at[0]
    failure = -math.expm1(-0.25)
    assert hot.unreliability == close(failure * (0.3 + 0.7 * failure), 1e-9)


def test_a_spare_that_never_wears_still_fails_to_start_again_and_again():
    text = f"system: {{standby: {{switch_back: true, of: [{unit(1, 2)}, {unit(0, 3, 0.5)}]}}}}"
    assert run(text).mtbf_basis == "repair"
    assert run(text.replace("true", "false")).mtbf_basis == "replacement"


@pytest.mark.parametrize("system", ["X", "{parallel: [X, X]}", "{standby: [{series: [X, X]}, X]}"])
def test_start_is_refused_where_nothing_calls(system):
    with pytest.raises(relcalc.InputError, match="never waits to be called"):
        model(f"blocks: {{X: {{exponential: {{rate: 1}}, start: 0.9}}}}\nsystem: {system}")
