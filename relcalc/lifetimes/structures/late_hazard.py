"""The hazard of a group so late in its life that its survival underflows. Chances are kept as logarithms.

An event is a pair of arrays: the logarithm of its chance, and the mean of some hazard rate given the event.
"""

import math
from collections.abc import Sequence

import numpy as np

from relcalc.numerics.arrays import Array

Event = tuple[Array, Array]

_MOST_TERMS = 3e6  # products of two events at one time each, in all: about a second


def either(logs: Array, rates: Array) -> Event:
    """The union of the disjoint events along the first axis."""
    top = logs.max(axis=0)
    weights = np.exp(logs - np.where(np.isinf(top), 0.0, top))
    total = weights.sum(axis=0)
    return top + np.log(total), np.where(weights == 0, 0.0, weights * rates).sum(axis=0) / total


def is_affordable(k: int, copies: Sequence[int], times: int) -> bool:
    n = sum(copies)
    return k == n or (n + (k + 1) * (n - copies[0])) * max(times, 10) <= _MOST_TERMS


def voted_hazards(k: int, members: Sequence[tuple[Array, Array]], copies: Sequence[int]) -> tuple[Array, Array]:
    """The cumulative hazard and the hazard rate of a k-out-of-n group, from those of its independent members.

    The group fails at the sum of the working members' rates while exactly k of them work.
    """
    if k == sum(copies):
        cumulative, rate = np.tensordot(np.array(copies, dtype=np.float64), np.array(members), 1)
        return cumulative, rate
    counts = _capped(*_working(*members[0], copies[0]), k)
    for member, number in zip(members[1:], copies[1:], strict=True):
        counts = _capped(*_added(counts, _capped(*_working(*member, number), k)), k)
    logs, rates = counts
    log_survival, rate = either(logs[k:], np.array([rates[k], np.zeros_like(rates[k])]))
    return -log_survival, rate


def _working(cumulative: Array, rate: Array, copies: int) -> Event:
    """A row for each number of the copies that work, with the sum of their rates."""
    up = np.arange(copies + 1.0)[:, None]
    factorials = np.array([math.lgamma(number + 1) for number in range(copies + 1)])[:, None]
    log_up = np.where(up > 0, -up * cumulative, 0.0)
    log_down = np.where(up < copies, (copies - up) * np.log(-np.expm1(-cumulative)), 0.0)
    return factorials[-1] - factorials - factorials[::-1] + log_up + log_down, np.where(up > 0, up * rate, 0.0)


def _added(first: Event, second: Event) -> Event:
    """The sum of two independent counts."""
    rows, more = len(first[0]), len(second[0])
    logs = np.full((more, rows + more - 1, first[0].shape[1]), -np.inf)
    rates = np.zeros_like(logs)
    for number, (log, rate) in enumerate(zip(*second, strict=True)):
        logs[number, number : number + rows], rates[number, number : number + rows] = first[0] + log, first[1] + rate
    return either(logs, rates)


def _capped(logs: Array, rates: Array, k: int) -> Event:
    """All counts above k in one row."""
    if len(logs) <= k + 2:
        return logs, rates
    log, rate = either(logs[k + 1 :], rates[k + 1 :])
    return np.vstack([logs[: k + 1], log]), np.vstack([rates[: k + 1], rate])
