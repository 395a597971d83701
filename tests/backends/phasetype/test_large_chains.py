"""The methods for large chains, on listed units whose counted twin is small enough to solve at 150 digits."""

import math
from itertools import product

import numpy as np
import pytest
from support import close, run

from relcalc import limits
from relcalc.errors import UnsolvableError
from relcalc.lifetimes.markov.absorption import absorption
from relcalc.numerics.arrays import quiet
from relcalc.numerics.markov import occupation, transient
from relcalc.numerics.markov.chain import Chain, Effort, TooHardError
from relcalc.numerics.markov.elimination import Elimination
from relcalc.numerics.markov.longrun import long_run
from relcalc.numerics.times import Times


def cube(failing, mending):
    """Bit i of a state is set while unit i is down."""
    states, units = np.indices((2 ** len(failing), len(failing))).reshape(2, -1)
    rates = np.where(states >> units & 1, np.array(mending)[units], np.array(failing)[units])
    return Chain(2 ** len(failing), states, states ^ (1 << units), rates), np.eye(1, 2 ** len(failing))[0]


@pytest.mark.parametrize("wide", [0, 10**6], ids=["iterated", "eliminated"])
def test_a_slow_member_among_fast_repairs(markov, monkeypatch, wide):
    monkeypatch.setattr(occupation, "_WIDE", wide)
    monkeypatch.setattr(occupation.Occupation, "reconsider", lambda *_: False)
    n, rate, slow = 9, 0.1, 1e-12
    rates = {((gone, j), (gone, j + 1)): (n - j) * rate for gone, j in product((0, 1), range(n))}
    rates |= {((gone, j + 1), (gone, j)): j + 1 for gone, j in product((0, 1), range(n))}
    twin = markov(rates | {((0, j), (1, j)): slow for j in range(n + 1)}, [(1, n)])
    lifetime = absorption(*cube([rate] * n + [slow], [1.0] * n + [0.0]))
    assert list(lifetime.moments[:4]) == close(twin.moments(), 1e-10)
    for time in (0.1, 1e6, 7e13):
        with quiet():
            found, error_bound = (
                np.array(lifetime.at(Times.of(time)))[:, 0],
                lifetime.error_estimate(Times.of(time)).error[0],
            )
        expected = twin.tails(time)
        assert tuple(found) == close(expected, 1e-7)
        assert abs(min(found[:2]) - min(expected[:2])) <= error_bound


@pytest.mark.parametrize("wide", [0, 10**6], ids=["iterated", "eliminated"])
def test_long_run_of_independent_units_is_a_product(monkeypatch, wide):
    monkeypatch.setattr(occupation, "_WIDE", wide)
    failing, mending = np.geomspace(1e-12, 1e-2, 11), np.array([1e-8, 1e-7, *np.linspace(1, 2, 9)])
    limit, _ = long_run(*cube(failing, mending), Effort())
    down = np.arange(2**11)[:, None] >> np.arange(11) & 1
    assert limit == close((np.where(down, failing, mending) / (failing + mending)).prod(axis=1), 1e-10)


def test_eight_of_twelve_unlike_units():
    units = [f"{{exponential: {{rate: {i}e-4}}, repair: {{exponential: {{rate: 0.1}}}}}}" for i in range(10, 22)]
    chain, _ = cube(np.arange(10, 22) * 1e-4, [0.1] * 12)
    inner, leak = chain.within(np.bitwise_count(np.arange(2**12)) <= 4)
    expected = np.linalg.solve(np.diag(inner.total + leak) - inner.dense(), np.ones(inner.size))[0]
    assert run(f"system: {{k_of_n: {{k: 8, of: [{', '.join(units)}]}}}}").mttf == close(expected, 1e-9)


def test_95_of_100_with_two_phase_life_and_repair():
    """Failures so rare come all but at random, so the first takes about as long as any later one."""
    unit = "{erlang: {shape: 2, rate: 1e-3}, repair: {erlang: {shape: 2, rate: 1}}}"
    result = run(f"system: {{k_of_n: {{k: 95, n: 100, of: {unit}}}}}", method="exact")
    q = 2 / 2002
    assert result.mtbf == close(1 / (75_287_520 * q**5 * (1 - q) ** 95 * 95 / 2000), 1e-11)
    assert result.mttf == close(result.mtbf, 0.03)
    assert result.percentiles[-1].time == close(-result.mttf * np.log1p(-result.percentiles[-1].percent / 100), 1e-4)


def test_a_large_elimination_can_be_used_again():
    """Along a line of phases with the rate 2, each is passed once, in half a unit of time."""
    states = np.arange(100_000)
    line = Chain(states.size, states[:-1], states[1:], np.full(states.size - 1, 2.0))
    solver = Elimination(line, 2.0 * (states == states[-1]), Effort())
    for _ in range(2):
        assert np.abs(solver(1.0 * (states == 0)) - 0.5).max() < 1e-12


def two_banks(n):
    banks = [(10, 1), (1e-5, 1e-6)]
    units = [f"{{exponential: {{rate: {a}}}, repair: {{exponential: {{rate: {b}}}}}, count: {n}}}" for a, b in banks]
    return f"system: {{parallel: [{', '.join(units)}]}}"


def test_long_run_of_a_fast_and_a_slow_bank_is_binomial(monkeypatch):
    monkeypatch.setattr(occupation, "_BROAD", 0)
    n, (fast, slow) = 40, np.indices((41, 41)).reshape(2, -1)
    states = np.arange(fast.size)
    moves = [(41, 10.0 * (n - fast)), (-41, fast), (1, 1e-5 * (n - slow)), (-1, 1e-6 * slow)]
    ends, rates = np.concatenate([states + step for step, _ in moves]), np.concatenate([rate for _, rate in moves])
    limit, _ = long_run(Chain(states.size, np.tile(states, 4), ends, rates), 1.0 * (states == 0), Effort())
    one = np.array([math.comb(n, down) * 10**down / 11**n for down in range(n + 1)])
    assert limit == close(np.outer(one, one).ravel(), 1e-10)


def test_too_many_slow_steps_are_refused_before_the_first(monkeypatch):
    monkeypatch.setattr(limits, "CHAIN_WORK", 1e9)
    monkeypatch.delattr(transient, "Uniformised")
    with pytest.raises(UnsolvableError, match="too stiff"):
        run(two_banks(40), method="exact")


def test_a_chain_too_long_to_cross_is_refused_before_the_first_jump(monkeypatch):
    monkeypatch.delattr(transient, "Uniformised")
    states = np.arange(100_000)
    line = Chain(states.size, states[:-1], states[1:], np.ones(states.size - 1))
    assert (line.distances(states == 5) == np.maximum(states - 5, -1)).all()
    with pytest.raises(TooHardError):
        absorption(line, 1.0 * (states == 0))
