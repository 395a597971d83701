"""Expected failures and preventive replacements in a node whose components cannot be counted one by one."""

import math
from collections.abc import Collection

import numpy as np

from relcalc.availability.mission import NOTHING, Amount, Counts, PartCounts
from relcalc.availability.scheduled.base import POINTS, refuse_many, within_period
from relcalc.backends.protocol import Context
from relcalc.backends.service.chain import part_failure_chain
from relcalc.backends.service.component import counts_by_age
from relcalc.errors import UnsolvableError
from relcalc.model.node import Node
from relcalc.numerics.periodic.calendar import Recurrence, cycle_of, instants
from relcalc.numerics.periodic.integral import integral
from relcalc.numerics.periodic.pieces import Values
from relcalc.numerics.times import Times


def part_counts(node: Node, length: float, context: Context) -> PartCounts:
    if node.renewed_at_age:
        return PartCounts({node: counts_by_age(node, length, context)})
    chain, components, units = part_failure_chain(node)
    if aged := next((each for each in components if each.renewed_at_age), None):
        raise UnsolvableError(f"no Markov chain follows the age of {aged.label}")
    settled = math.isinf(length)

    def rates(times: Times) -> Values:
        values, errors = chain.estimate(times, settled=settled)
        return Values(values, errors + values * chain.error)

    if settled:
        period = chain.cycle.length
        totals = np.array(integral(rates, period, (), within_period(chain.settled_breaks), POINTS)) / period
    else:
        totals = np.array(integral(rates, length, (), chain.recurrences, POINTS))
    replaced = dict.fromkeys(components, 0.0)
    for unit in units:
        replaced[unit.node] += _renewals(unit.setting.renewals, length)
    failures = zip(components, totals.T.tolist(), strict=True)
    return PartCounts({each: Counts(Amount(*pair), NOTHING._replace(value=replaced[each])) for each, pair in failures})


def _renewals(periods: Collection[float], length: float) -> float:
    """Those that fall at one instant count once."""
    calendars = [Recurrence(period, period) for period in periods]
    if not math.isinf(length):
        if len(calendars) < 2:
            return sum(each.count(length) for each in calendars)
        refuse_many(sum(each.count(length) for each in calendars))
        return instants(calendars, 0.0, length).size
    if not calendars or (cycle := cycle_of(calendars, 100_000)).error:
        return sum(1 / period for period in periods)
    return instants(calendars, 0.0, cycle.length).size / cycle.length
