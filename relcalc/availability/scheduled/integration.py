"""The figures of a mission, as integrals of unavailability and failure intensity."""

import numpy as np

from relcalc import limits
from relcalc.availability.base import Availability
from relcalc.availability.mission import Amount, Mission
from relcalc.availability.scheduled.adapters import scheduled
from relcalc.availability.scheduled.base import POINTS, Detail, Scheduled
from relcalc.availability.transforms import InstalledLater, Unrepaired
from relcalc.errors import UnsolvableError
from relcalc.numerics.arrays import EPSILON, Array
from relcalc.numerics.periodic.integral import integral, window
from relcalc.numerics.periodic.peak import Peak
from relcalc.numerics.periodic.pieces import TOLERANCE, Values
from relcalc.numerics.times import Times


def mission(availability: Availability, length: float, detail: Detail) -> Mission:
    """A mission's figures. `Detail.POINTS` leaves out the failures; `Detail.FAILURES` takes none of them as a trip."""
    if isinstance(availability, InstalledLater) and length > availability.delay:
        return mission(availability.inner, length - availability.delay, detail)
    node = scheduled(availability)
    if any(length > limits.MISSION_PERIODS * each.period for each in node.recurrences):
        raise UnsolvableError(f"the mission spans more than {limits.MISSION_PERIODS:,} tests or replacements of a part")
    if isinstance(availability, Unrepaired):  # it fails once at the most
        at_end = _unavailability(node, Times.of(length))
        return Mission(_totals(node, length, Detail.POINTS, Peak())[0], at_end, at_end, at_end)
    downtime, failures, trips = _totals(node, length, detail, peak := Peak())
    if detail is Detail.POINTS:
        return Mission(downtime, _peak(node, length, peak), None, None)
    _, mass, error = node.point_failures(length)
    failures = Amount(failures.value + float(mass.sum()), failures.error + float(error.sum()))
    dangerous = Amount(max(failures.value - trips.value, 0.0), failures.error + trips.error)
    return Mission(downtime, _peak(node, length, peak), failures, dangerous)


def _totals(node: Scheduled, length: float, detail: Detail, peak: Peak) -> list[Amount]:
    """The downtime, the failures that are no point masses, and the trips."""

    def integrand(times: Times) -> Values:
        course = node.course(times, detail)
        peak.see(times, course.down)
        trip_error = course.rate_error * (course.trip_rate > 0)
        rounded = course.error + EPSILON * course.down
        return Values(
            np.array([course.down, course.rate, course.trip_rate]), np.array([rounded, course.rate_error, trip_error])
        )

    totals = integral(integrand, length, node.single_breaks(length), node.recurrences, POINTS)
    return [Amount(*pair) for pair in np.transpose(totals).tolist()]


def _peak(node: Scheduled, length: float, peak: Peak) -> Amount | None:
    def down(times: Times) -> Array:
        return node.course(times, Detail.POINTS).down

    peak.see(end := Times.of(length), down(end))
    peak.refine(down)
    if cycle := window(node.recurrences, length):
        if cycle.error:  # the tests may come closest together in a cycle that was passed over
            return None
        peak.search_cycles(down, cycle.length, length)
    return Amount(peak.value, _unavailability(node, peak.time).error + TOLERANCE * peak.value)


def _unavailability(node: Scheduled, time: Times) -> Amount:
    _, down, error = node.course(time, Detail.POINTS).points
    return Amount(float(down[0]), float(error[0]))
