"""The availability of one component that is tested or replaced."""

import math
from dataclasses import replace

from relcalc.availability.base import Availability, LongRun, Points
from relcalc.availability.mission import Amount, Counts
from relcalc.availability.scheduled.chain import ChainAvailability
from relcalc.availability.transforms import Assembled
from relcalc.backends.protocol import Context
from relcalc.backends.service.chain import availability_chain
from relcalc.errors import UnsolvableError
from relcalc.lifetimes.families.lookup import from_law
from relcalc.model.laws import Law
from relcalc.model.node import Node
from relcalc.numerics.arrays import Array
from relcalc.numerics.periodic.calendar import Recurrence
from relcalc.numerics.times import Times


def of_component(node: Node, context: Context) -> Availability:
    if node.test or node.renewed_every or not node.repair:
        return ChainAvailability(availability_chain(node))
    up, down = context.lifetime(replace(node, age=0.0)).moments, from_law(node.repair).moments
    cycle = up.mean + down.mean
    slack = (up.mean_error + down.mean_error) / cycle

    def refused(times: Array) -> Points:
        raise UnsolvableError(f"{node.label} is both repaired and replaced by age")

    error = (up.mean_error * down.mean + down.mean_error * up.mean) / cycle**2
    return Assembled(refused, LongRun(up.mean / cycle, down.mean / cycle, 1 / cycle, error, slack / cycle))


def counts_by_age(node: Node, length: float, context: Context) -> Counts:
    """Of a component with `replace: {at_age}`."""
    age = node.renewed_at_age
    assert isinstance(node.body, Law) and age
    if math.isinf(length):
        long_run = context.availability(node).long_run
        survival, failure, error = (float(each[0]) for each in from_law(node.body).error_estimate(Times.of(age)))
        failures = Amount(long_run.frequency, long_run.frequency_error)
        if not failure:
            return Counts(failures, Amount(1 / age, 0.0))
        replacements = failures.times(survival / failure)  # each life ends in one or the other
        return Counts(failures, replacements.plus(Amount(0.0, failures.value * error / failure**2)))
    if node.has_repair:
        raise UnsolvableError(f"{node.label} is both repaired and replaced by age")
    lifetime, due = context.lifetime(node), Recurrence(max(age - node.age, 0.0), age)
    _, failure, error = (float(each[0]) for each in lifetime.error_estimate(Times.of(length)))
    first = float(lifetime.at(Times.of(due.first)).survival[0]) if due.first else 1.0
    hazard, count = float(from_law(node.body).at(Times.of(age)).cumulative_hazard[0]), due.count(length)
    number = first * (math.expm1(-count * hazard) / math.expm1(-hazard) if hazard and count else count)
    return Counts(Amount(failure, error), Amount(number, 1e-12 * number))
