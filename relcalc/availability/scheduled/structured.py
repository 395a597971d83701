"""A structure function over independent members, some of which follow a calendar."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import combinations, product

import numpy as np

from relcalc.availability.base import LongRun, PointFailures
from relcalc.availability.scheduled.base import POINTS, Course, Detail, Phases, Scheduled, averaged, within_period
from relcalc.availability.scheduled.trips import TripRule
from relcalc.availability.structured import StructuredAvailability, combined_intensity
from relcalc.errors import UnsolvableError
from relcalc.lifetimes.base import Breaks, merged
from relcalc.numerics.periodic.calendar import Recurrence, cycle_of, instants
from relcalc.numerics.periodic.integral import integral
from relcalc.numerics.periodic.pieces import Values
from relcalc.numerics.tails import Tails
from relcalc.numerics.times import SNAP, Times, snapped
from relcalc.structure.function import StructureFunction
from relcalc.structure.series import Series

_IN_STEP = 6000  # instants in a common cycle; periods that need more are taken to drift freely against each other
_LONGEST_CYCLE = 60_000  # instants in one that is followed all the same, if that would cost more than `_GOOD_DRIFT`
_GOOD_DRIFT = 1e-6  # relative: the accuracy that tested systems aim at
_MOST_TIMES = 500_000  # in one question, when the average over one cycle is taken inside that over another
_SAMPLES = 16, 2048  # batches, and times in each, when that would need more
_GOLDEN = (5**0.5 - 1) / 2


class _TooManyCyclesError(Exception):
    pass


class ScheduledStructure(Scheduled):
    """A structure function over members that follow calendars.

    It averages over time last, since members that are tested in step are down together more often than their averages
    imply.
    """

    def __init__(
        self, function: StructureFunction, members: Sequence[Scheduled], copies: Sequence[int], trips: TripRule
    ) -> None:
        self._function, self._members, self._copies, self._trips = function, members, copies, trips
        self.recurrences = list(dict.fromkeys(each for member in members for each in member.recurrences))
        cycles: dict[float, dict[Recurrence, None]] = {}
        for member in members:
            for period, breaks in member.cycles.items():
                cycles.setdefault(period, {}).update(dict.fromkeys(breaks))
        self.cycles = {period: list(breaks) for period, breaks in cycles.items()}
        # A block with several parents is asked the same by each. Without these, depth would multiply the work.
        self._latest: tuple[Times, Detail, Course] | None = None
        self._latest_settled: tuple[Phases, Course] | None = None
        self._breaks: dict[float, Breaks] = {}
        self._point_failures: dict[float, PointFailures] = {}

    def course(self, times: Times, detail: Detail) -> Course:
        if detail and not self._function.coherent:
            raise UnsolvableError("under 'not' a repair can fail the system, and such failures are not counted")
        if self._latest is None or self._latest[0] is not times or self._latest[1] is not detail:
            self._latest = times, detail, self._combined([each.course(times, detail) for each in self._members], detail)
        return self._latest[2]

    def _combined(self, members: list[Course], detail: Detail) -> Course:
        tails = self._function.combine([Tails(*member.points) for member in members])
        rows = [tails.survival, tails.failure, tails.density + self._function.relative_error * tails.smaller]
        if detail:
            rows += combined_intensity(self._function, [(member.points, member.intensity) for member in members])
            if not self._function.coherent or any(np.isnan(member.rate[0]) for member in members):
                rows[3] = rows[4] = np.full_like(rows[0], np.nan)
        return Course.of(*rows, *(self._trips(members) if detail is Detail.TRIPS else ()))

    def single_breaks(self, until: float) -> Breaks:
        if until not in self._breaks:
            self._breaks = {until: merged(item for each in self._members for item in each.single_breaks(until).items())}
        return self._breaks[until]

    def point_failures(self, until: float) -> PointFailures:
        """A member that fails as it is renewed meets the others as they were just before. The error allows for it."""
        if until not in self._point_failures:
            found, at_renewals = StructuredAvailability(self._function, self._members).point_failures(until), 0.0
            for member, copies in zip(self._members, self._copies, strict=True):
                times, mass, _ = member.point_failures(until)
                if member.cycles and sum(self._copies) > 1 and times.any():
                    due = instants(self.recurrences, 0.0, until)
                    at_renewals += (
                        copies * float(mass[np.isin(snapped(times, due, times), due)].sum()) if due.size else 0.0
                    )
            rows = np.hstack([found, [[until], [0.0], [at_renewals]]]) if at_renewals else found
            self._point_failures = {until: PointFailures(*rows)}
        return self._point_failures[until]

    @cached_property
    def long_run(self) -> LongRun:
        try:
            course = self.settled({}, 1)
        except _TooManyCyclesError:
            course = self._sampled()
        up, down, error, rate, rate_error, *_ = (float(each[0]) for each in course)
        return LongRun(up, down, rate, error, rate_error)

    def settled(self, phases: Phases, size: int) -> Course:
        if phases and self.cycles.keys().isdisjoint(phases):
            return Course.constant(self.long_run, size)
        if self._latest_settled is None or self._latest_settled[0] is not phases:
            self._latest_settled = phases, self._settled(phases, size)
        return self._latest_settled[1]

    def _settled(self, phases: Phases, size: int) -> Course:
        """The function is linear in each copy of a member, so a cycle that only one follows is left to that one."""
        if self._factored:
            return self._factored.settled(phases, size)
        # The periods that the caller follows count as drifting against the others, even where they are in step.
        sets = [[period for period in periods if period not in phases] for periods in self._in_step]
        drift = _drift_between([*sets, [period for period in self.cycles if period in phases]])
        for periods in sets:
            following = (
                count for each, count in zip(self._members, self._copies, strict=True) if each.cycles.keys() & periods
            )
            if sum(following) > 1:
                course = self._averaged(periods, phases, size)
                break
        else:
            course = self._combined([member.settled(phases, size) for member in self._members], Detail.FAILURES)
        # In a series, only the outages that overlap depend on how the cycles lie to each other.
        share = drift * (np.minimum(4 * course.down, 1.0) if type(self._function) is Series else 1.0)
        error, rate_error = share * np.minimum(course.up, course.down), share * course.rate
        return course._replace(error=course.error + error, rate_error=course.rate_error + rate_error)

    @cached_property
    def _factored(self) -> "ScheduledStructure | None":
        """A series or parallel group as one of smaller groups that share no cycle, each of which is averaged alone."""
        kind, sets = type(self._function), list[tuple[set[int], list[int]]]()
        if not issubclass(kind, Series) or len(self._in_step) < 2:
            return None
        for index, member in enumerate(self._members):
            cycles = {number for number, periods in enumerate(self._in_step) if member.cycles.keys() & periods}
            tied, sets = [each for each in sets if each[0] & cycles], [each for each in sets if not each[0] & cycles]
            sets.append((cycles.union(*(each for each, _ in tied)), [index, *(at for _, each in tied for at in each)]))
        if len(sets) == 1 or len(sets) == sum(self._copies):
            return None
        parts = []
        for _, indices in sets:
            copies = tuple(self._copies[index] for index in indices)
            parts.append(ScheduledStructure(kind(copies), [self._members[at] for at in indices], copies, self._trips))
        return ScheduledStructure(kind((1,) * len(parts)), parts, [1] * len(parts), self._trips)

    def _averaged(self, periods: list[float], phases: Phases, size: int) -> Course:
        def integrand(times: Times) -> Values:
            count = times.origin.size
            if count * size > _MOST_TIMES:
                raise _TooManyCyclesError
            outer = {period: Times(*np.repeat(each, count, axis=1)) for period, each in phases.items()}
            course = self.settled(outer | dict.fromkeys(periods, Times(*np.tile(times, size))), count * size)
            return Values(*(rows.reshape(-1, count) for rows in course.as_integrand()))

        length = cycle_of([Recurrence(period, period) for period in periods], _LONGEST_CYCLE).length
        breaks = within_period([each for period in periods for each in self.cycles[period]])
        if size > 1 and size * POINTS * sum(length / each.period for each in breaks) > _MOST_TIMES / 4:
            raise _TooManyCyclesError
        course = averaged(integral(integrand, length, (), breaks, POINTS), length)
        return course if self._has_frequency else course._replace(rate=np.full(size, np.nan))

    @cached_property
    def _has_frequency(self) -> bool:
        return self._function.coherent and not any(np.isnan(each.long_run.frequency) for each in self._members)

    @cached_property
    def _in_step(self) -> list[list[float]]:
        """The periods, in sets that have a common cycle."""
        sets = _with_common_cycles(self.cycles, _IN_STEP)
        # In a series of members with one cycle each, only the outages that overlap depend on the drift.
        hardly_tied = type(self._function) is Series and all(len(each.cycles) < 2 for each in self._members)
        if hardly_tied or _drift_between(sets) <= _GOOD_DRIFT:
            return sets
        # A period may hold many breaks, as the year of a monthly partial test does.
        breaks = sum(1 / each.period for recurrences in self.cycles.values() for each in recurrences)
        most = _LONGEST_CYCLE * sum(1 / period for period in self.cycles) / breaks
        longer = _with_common_cycles(self.cycles, most)
        return longer if len(longer) == 1 else sets

    def _sampled(self) -> Course:
        """The average over times that are spread evenly across very many cycles, with three standard errors."""
        (batches, size), span = _SAMPLES, 1e5 * max(self.cycles)
        shares = (np.arange(batches * size) * _GOLDEN % 1 + np.arange(batches * size)) / (batches * size)
        times = Times.of(span * shares.reshape(size, batches).T.ravel())
        means = (
            np.array(self.settled(dict.fromkeys(self.cycles, times), batches * size))
            .reshape(-1, batches, size)
            .mean(axis=2)
        )
        mean, spread = Course(*means.mean(axis=1, keepdims=True)), 3 * means.std(axis=1, ddof=1) / batches**0.5
        return mean._replace(error=mean.error + spread[1], rate_error=mean.rate_error + spread[3])


def _with_common_cycles(periods: Iterable[float], most: float) -> list[list[float]]:
    """The periods, in sets whose common cycle holds at most so many of their ends."""
    sets: list[list[float]] = []
    for period in sorted(periods, reverse=True):
        fits = (each for each in sets if not cycle_of([Recurrence(p, p) for p in (*each, period)], most).error)
        if (found := next(fits, None)) is None:
            sets.append([period])
        else:
            found.append(period)
    return sets


def _drift_between(sets: list[list[float]]) -> float:
    """The relative error of taking the sets of periods to be independent; see `cycle_of`."""
    worst = 0.0
    for one, other in (pair for two in combinations(sets, 2) for pair in product(*two)):
        ratio = Fraction(one / other).limit_denominator(10**6)
        if abs(ratio * other - one) <= SNAP * one:
            worst = max(worst, 1 / (ratio.numerator * ratio.denominator))
    return worst
