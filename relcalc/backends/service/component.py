"""One component that is tested or replaced."""

import math
from contextlib import suppress
from dataclasses import replace

import numpy as np

from relcalc import limits
from relcalc.availability.base import Availability
from relcalc.availability.mission import Amount, Counts
from relcalc.availability.scheduled.adapters import scheduled
from relcalc.availability.scheduled.base import POINTS, Detail
from relcalc.availability.scheduled.chain import ChainAvailability
from relcalc.availability.scheduled.integration import mission
from relcalc.backends.protocol import Context
from relcalc.backends.service.chain import availability_chain
from relcalc.backends.service.repairs import other_repairs
from relcalc.errors import UnsolvableError
from relcalc.lifetimes.families.lookup import from_law
from relcalc.lifetimes.transforms.timing import timed
from relcalc.model.laws import Fixed, Law
from relcalc.model.node import Node
from relcalc.numerics.arrays import Array, Indices
from relcalc.numerics.periodic.calendar import Recurrence
from relcalc.numerics.periodic.integral import integral
from relcalc.numerics.periodic.pieces import Values
from relcalc.numerics.times import Times

_SERIES_ROUNDING = 1e-12  # relative, of a geometric sum
_FORGOTTEN = 60  # mean times between failures, after which the start no longer counts


def of_component(node: Node, context: Context) -> Availability:
    """By a chain if its laws are phase-type, and else by a renewal equation, or failing that by approximate chains."""
    out_of_step = node.renewed_every or (node.test and node.replacement)
    if other_repairs(node) and not out_of_step:
        try:
            return _by_renewal_equation(node, context)
        except UnsolvableError as refusal:
            with suppress(UnsolvableError):
                return ChainAvailability(availability_chain(node))
            raise refusal from None
    try:
        return ChainAvailability(availability_chain(node))
    except UnsolvableError as refusal:
        if out_of_step:
            message = f"{refusal.problem.message}, and its replacements are out of step with its tests"
            raise UnsolvableError(message, node.place) from None
    return _by_renewal_equation(node, context)


def _by_renewal_equation(node: Node, context: Context) -> Availability:
    assert isinstance(node.body, Law)
    if node.test:
        from relcalc.availability.scheduled.tested import ProofTested

        life, repair = from_law(node.body), None if node.repair in (None, Fixed(0.0)) else node.repair
        return ProofTested(timed(node, life), life, from_law(repair) if repair else None, node.test)
    from relcalc.availability.scheduled.by_age import ReplacedByAge

    assert node.repair and node.renewed_at_age
    first, later = context.lifetime(node), context.lifetime(replace(node, age=0.0))
    age = node.renewed_at_age
    due = Recurrence(age - node.age if node.age < age else age, age)
    return ReplacedByAge(first, later, from_law(node.body), from_law(node.repair), due)


def counts_by_age(node: Node, length: float, context: Context) -> Counts:
    """Of a component with `replace: {at_age}`. Each life that begins is replaced k times with the chance R(age)^k."""
    age = node.renewed_at_age
    assert isinstance(node.body, Law) and age
    new = from_law(node.body).error_estimate(Times.of(age))
    survival, failure, error = (float(each[0]) for each in new)
    if math.isinf(length):
        long_run = context.availability(node).long_run
        failures = Amount(long_run.frequency, long_run.frequency_error)
        if not failure:
            return Counts(failures, Amount(1 / age, 0.0))
        return Counts(
            failures, failures.times(survival / failure).plus(Amount(0.0, failures.value * error / failure**2))
        )
    lifetime, due = context.lifetime(node), Recurrence(max(age - node.age, 0.0), age)
    reached = float(lifetime.at(Times.of(due.first)).survival[0]) if due.first else 1.0
    hazard = -math.log1p(-failure) if failure < 0.5 else -math.log(max(survival, 1e-300))
    number = reached * float(_geometric(hazard, np.array(due.count(length))))
    first_life = Amount(number, _SERIES_ROUNDING * number)
    if not node.has_repair:
        return Counts(Amount(*(float(each[0]) for each in lifetime.error_estimate(Times.of(length))[1:])), first_life)
    if node.test:
        raise UnsolvableError(f"{node.label} is both tested and replaced by age")
    availability = context.availability(node)
    failures = mission(availability, length, Detail.FAILURES).failures or Amount(0.0, 0.0)
    mtbf = 1 / (availability.long_run.frequency or 1e-300)
    if length > 2 * (settled := _FORGOTTEN * (mtbf + age)):  # the rest goes at the long-run rate
        early, rate = counts_by_age(node, settled, context), counts_by_age(node, math.inf, context)
        unsettled = float(np.abs(availability.intensity(settled + mtbf * np.linspace(0, 1, 50)).error).max()) * mtbf
        rest = rate.replacements.times(length - settled).plus(Amount(0.0, unsettled * rate.replacements.value * mtbf))
        return Counts(failures, early.replacements.plus(rest))
    return Counts(failures, first_life.plus(_after_repairs(availability, length, age, hazard)))


def _after_repairs(availability: Availability, length: float, age: float, hazard: float) -> Amount:
    """The replacements in the lives that repairs begin. The repairs over by a time are the failures, less U."""
    course, count = scheduled(availability), Recurrence(age, age).count(length)
    if not count:
        return Amount(0.0, 0.0)
    if count > limits.CALENDAR_INSTANTS:
        raise UnsolvableError(f"the mission spans more than {limits.CALENDAR_INSTANTS:,} replacements by age")
    numbers = np.arange(1, count + 1)
    latest, chances = np.maximum(length - age * numbers, 0.0), np.exp(-hazard * numbers)

    def replacements_after(times: Array) -> Array:
        return math.exp(-hazard) * _geometric(hazard, count - np.searchsorted(latest[::-1], times))

    def integrand(times: Times) -> Values:
        return Values(
            *np.array(course.course(times, Detail.FAILURES).intensity)[:, None] * replacements_after(times.value)
        )

    (total,), (error,) = integral(integrand, float(latest[0]), latest, course.recurrences, POINTS)
    instants, masses, _ = course.point_failures(length)
    _, down, down_error = course.at(latest)
    return Amount(
        float(total + masses @ replacements_after(instants) - chances @ down), float(error + chances @ down_error)
    )


def _geometric(hazard: float, terms: Array | Indices) -> Array:
    """1 + R + R² + ... for R = exp(-hazard)."""
    return np.expm1(-hazard * terms) / math.expm1(-hazard) if hazard else terms.astype(np.float64)
