"""Chains of several large banks, which are wide as well as long."""

import math

import numpy as np
import pytest
from scipy import integrate
from support import close, run

from relcalc.errors import UnsolvableError
from relcalc.numerics.arrays import quiet
from relcalc.numerics.markov import occupation, transient
from relcalc.numerics.markov.chain import Chain, Effort, TooHardError
from relcalc.numerics.markov.elimination import Elimination


def grid(banks, sharing=0.0):
    """A state for each number down in every bank of (units, failure rate, repair rate), and the total down."""
    down = np.indices([n + 1 for n, _, _ in banks]).reshape(len(banks), -1)
    states, stride, moves = np.arange(down.shape[1]), down.shape[1], []
    for (n, failing, mending), own in zip(banks, down, strict=True):
        stride //= n + 1
        moves += [(stride, (n - own) * failing * (1 + sharing * down.sum(axis=0))), (-stride, own * float(mending))]
    ends, rates = np.concatenate([states + step for step, _ in moves]), np.concatenate([rate for _, rate in moves])
    return Chain(states.size, np.tile(states, len(moves)), ends, rates), down.sum(axis=0)


def mean_until_all_are_down(banks):
    """The mean time to reach a state z from x is the integral of (p(z, z) - p(x, z)) / p(z) over all time."""

    def difference(t):
        left = [(n, math.exp(-(failing + mending) * t), mending / failing) for n, failing, mending in banks]
        return math.prod((1 + odds * e) ** n for n, e, odds in left) - math.prod((1 - e) ** n for n, e, _ in left)

    return integrate.quad(difference, 0, 400, points=np.geomspace(1e-4, 100, 25), epsabs=0, epsrel=1e-12, limit=200)[0]


def model(banks, k=1, keys=""):
    repairs = [f", repair: {{exponential: {{rate: {mending}}}}}" if mending else "" for _, _, mending in banks]
    units = [
        f"{{exponential: {{rate: {a}}}, count: {n}{repair}}}" for (n, a, _), repair in zip(banks, repairs, strict=True)
    ]
    return f"system: {{k_of_n: {{k: {k}, {keys} of: [{', '.join(units)}]}}}}"


def transitions(banks, most_down, sharing, time):
    """Among the working states. Rows are made to sum to 1 at each squaring; without that, as in expm, 7 digits go."""
    chain, down = grid(banks, sharing)
    inner, leak = chain.within(down <= most_down)
    step = np.block([[inner.dense() - np.diag(inner.total + leak), leak[:, None]], [np.zeros(leak.size + 1)]])
    step *= time / 2**40
    matrix = np.eye(len(step)) + step + step @ step / 2
    for _ in range(40):
        matrix = matrix @ matrix
        matrix /= matrix.sum(axis=1, keepdims=True)
    return matrix[:-1, :-1]


@pytest.mark.parametrize("wide", [0, 10**6], ids=["iterated", "eliminated"])
@pytest.mark.parametrize(
    "banks", [[(150, 1, 1), (150, 2, 0.1)], [(14, 0.01, 1), (17, 0.02, 0.1), (15, 0.3, 0.2)]], ids=str
)
def test_mean_life_of_parallel_banks(monkeypatch, banks, wide):
    monkeypatch.setattr(occupation, "_WIDE", wide)
    monkeypatch.setattr(occupation.Occupation, "give_up_preferred", lambda _: False)
    chain, down = grid(banks)
    inner, leak = chain.within(down < down.max())
    start = np.eye(1, inner.size)[0]
    with quiet():
        found = occupation.Occupation(inner, start, Effort()).solver(leak)(start).sum()
    assert found == close(mean_until_all_are_down(banks), 1e-10)


def test_a_costly_iteration_gives_way_to_elimination(monkeypatch):
    monkeypatch.setattr(occupation, "_WIDE", 0)
    banks = [(32, 1, 1), (32, 2, 0.1)]
    chain, down = grid(banks)
    inner, leak = chain.within(down < down.max())
    start = np.eye(1, inner.size)[0]
    methods = occupation.Occupation(inner, start, Effort())
    solver = methods.solver(leak)
    with quiet():
        means = [solver(start).sum() for _ in range(2)]
        other = methods.preferred(leak + 0.5)  # with the same order of elimination
    assert means == close([mean_until_all_are_down(banks)] * 2, 1e-10)
    assert isinstance(other, Elimination)
    assert other(start) @ (leak + 0.5) == close(1, 1e-12)


def test_a_state_linked_with_all_others_and_pieces_with_no_links():
    """Two separate grids, from whose every state a shock leads back to the first."""
    one, _ = grid([(29, 0.3, 1), (24, 0.2, 0.1)])
    size, states = 2 * one.size, np.arange(2 * one.size)
    source, target = [one.source, one.source + one.size, states], [one.target, one.target + one.size, 0 * states]
    chain = Chain(
        size, np.concatenate(source), np.concatenate(target), np.concatenate([one.rate, one.rate, np.ones(size)])
    )
    leak, start = np.linspace(0.1, 1, size), np.ones(size)
    expected = np.linalg.solve((np.diag(chain.total + leak) - chain.dense()).T, start)
    assert Elimination(chain, leak, Effort())(start) == close(expected, 1e-11)


@pytest.fixture
def unfollowable(monkeypatch):
    advance = transient.Transient.advance

    def not_for_ever(self, time):
        if time == math.inf:
            raise TooHardError
        advance(self, time)

    monkeypatch.setattr(transient.Transient, "advance", not_for_ever)


def test_a_curve_too_costly_to_follow_is_taken_as_exponential(unfollowable, markov):
    chain = markov.k_of_n(2, 6, 1e-3, 1)
    mean, variance, *_ = chain.moments()
    result = run(model([(6, 1e-3, 1)], k=2), at=[0.01, 5, mean, 50 * mean], method="exact")
    assert "taken as exponential" in result.warnings[0]
    assert any("at time 5 are only good to" in text for text in result.warnings)
    assert [result.mttf, result.moments.variance] == close([mean, variance], 1e-12)
    assert all(chain.tails(each.time)[1] == close(each.percent / 100, 1e-8) for each in result.percentiles)
    for point in result.at:
        assert abs(min(point.reliability, point.unreliability) - min(chain.tails(point.time)[:2])) <= point.error < 1e-9


def test_the_part_of_a_costly_curve_that_was_followed_is_kept(monkeypatch, markov):
    advance = transient.Transient.advance

    def not_for_long(self, time):
        advance(self, min(time, 1.0))
        if time == math.inf:
            raise TooHardError

    monkeypatch.setattr(transient.Transient, "advance", not_for_long)
    chain = markov.k_of_n(2, 6, 1e-3, 1)
    early, late = run(model([(6, 1e-3, 1)], k=2), at=[0.01, 1e12], method="exact").at
    assert abs(early.unreliability - chain.tails(0.01)[1]) <= early.error < 1e-10 * early.unreliability
    assert abs(late.unreliability - chain.tails(1e12)[1]) <= late.error < 1e-9


def test_a_curve_too_costly_to_follow_and_far_from_exponential_is_refused(unfollowable):
    with pytest.raises(UnsolvableError, match="too stiff"):
        run(model([(6, 0.3, 1)], k=2), method="exact")


@pytest.mark.parametrize(
    ("banks", "most_down", "sharing", "step"),
    [
        ([(20, 7.5e-8, 0), (13, 1.64e-5, 1.86e-5)], 25, 0.25, 1e5),
        ([(7, 1.1e-6, 0), (6, 0.19, 0.066), (7, 9e-7, 5.9e-6)], 16, 0.0, 2e6),
    ],
)
def test_the_late_tail_of_wearing_banks_is_within_its_error(monkeypatch, banks, most_down, sharing, step):
    monkeypatch.setattr(transient.Transient, "_is_worth_squaring", lambda _: False)
    keys = f"load_sharing: {[sharing * failing for _, failing, _ in banks]}," if sharing else ""
    text, counts = model(banks, sum(n for n, _, _ in banks) - most_down, keys), [20, 50, 100, 180]
    matrix = transitions(banks, most_down, sharing, step)
    for count, point in zip(counts, run(text, at=[step * count for count in counts], method="exact").at, strict=True):
        expected = np.linalg.matrix_power(matrix, count)[0].sum()
        assert point.reliability == close(expected, 1e-6)
        assert abs(point.reliability - expected) <= point.error < 1e-5 * expected
