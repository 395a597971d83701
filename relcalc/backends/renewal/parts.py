"""A group as a tree of structure functions over parts, each with quick tables of its availability."""

from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np

from relcalc.availability.base import Availability, Intensity, Points
from relcalc.availability.settling import SETTLED, settling_time
from relcalc.availability.structured import StructuredAvailability, combined_intensity
from relcalc.availability.transforms import InstalledLater
from relcalc.errors import UnsolvableError
from relcalc.lifetimes.base import Breaks
from relcalc.numerics.arrays import Array
from relcalc.numerics.curve import Curve
from relcalc.numerics.tails import Tails
from relcalc.structure.function import StructureFunction
from relcalc.structure.order_statistic import OrderStatistic
from relcalc.structure.series import Parallel, Series
from relcalc.structure.unlike_voting import UnlikeVoting
from relcalc.structure.weighted import Weighted

NEAREST = 1e-30  # the earliest time that tables follow, as a share of the shortest time that matters
_ERRORS = 3 * SETTLED  # relative, of taking the long run for a time after it has settled


class Tables:
    """Of one part, on its own clock."""

    def __init__(self, availability: Availability) -> None:
        self.long_run = long_run = availability.long_run
        if not long_run.frequency and min(long_run.up, long_run.down) > 0:
            raise UnsolvableError("chance decides whether one of its parts ends up failed for good")
        self.aftermath = availability.aftermath
        self.settled = until = settling_time(availability)
        self.scale = long_run.down / long_run.frequency if long_run.frequency else SETTLED * until
        self.breaks = availability.breaks(until)
        self.point_mass = float(availability.point_failures(until).mass.sum())
        self.rate = Curve(availability.intensity, self.breaks, until, NEAREST * self.scale)
        self.down = Curve(lambda times: availability.at(times)[1:], self.breaks, until, NEAREST * self.scale)

    def at(self, times: Array) -> tuple[Points, Intensity]:
        _, down, frequency, error, frequency_error, _ = self.long_run
        limits = [[down], [error + _ERRORS * down], [frequency], [frequency_error + _ERRORS * frequency]]
        rows, early = np.where(times >= 0, limits, 0.0), (times >= 0) & (times < self.settled)
        if early.any():
            rows[:, early] = *self.down.with_errors(times[early]), *self.rate.with_errors(times[early])
        downs = np.minimum(rows[0], 1.0)
        return Points(1 - downs, downs, rows[1]), Intensity(*rows[2:])


class Part(NamedTuple):
    tables: Tables
    delay: float

    @property
    def breaks(self) -> Breaks:
        return {self.delay + time: order for time, order in {**self.tables.breaks, 0.0: 0.0}.items()}


class Quorum(NamedTuple):
    """A vote that fails with so many failed members, of so many copies of each."""

    failures: int
    copies: tuple[int, ...]


class Block:
    """`quorum` is None for a structure that is not a vote."""

    def __init__(self, function: StructureFunction, members: list["Block | Part"]) -> None:
        self.function, self.members, self.quorum = function, members, _quorum(function)

    @cached_property
    def inner_first(self) -> list["Block | Part"]:
        """Everything in it once, each after its members."""
        seen: dict[Block | Part, None] = {}

        def visit(each: Block | Part) -> None:
            if each not in seen:
                for member in each.members if isinstance(each, Block) else ():
                    visit(member)
                seen[each] = None

        visit(self)
        return list(seen)

    def parts(self) -> Iterator[Part]:
        return (each for each in self.inner_first if isinstance(each, Part))

    def at(self, times: Array) -> tuple[Points, Intensity]:
        found: dict[Block | Part, tuple[Points, Intensity]] = {}
        for each in self.inner_first:
            if isinstance(each, Part):
                found[each] = each.tables.at(times - each.delay)
            else:
                members = [found[member] for member in each.members]
                points = Points(*each.function.combine([Tails(*points) for points, _ in members]))
                found[each] = points, combined_intensity(each.function, members)
        return found[self]


def _quorum(function: StructureFunction) -> Quorum | None:
    match function:
        case Weighted():
            raise UnsolvableError("a choice inside it decides for good how often it fails")
        case Parallel(copies=copies):
            return Quorum(sum(copies), copies)
        case Series(copies=copies):
            return Quorum(1, copies)
        case OrderStatistic(failures=failures, needed=needed):
            return Quorum(failures, (failures + int(needed) - 1,))
        case UnlikeVoting(failures=failures, copies=copies):
            return Quorum(failures, copies)
    return None


def as_block(availability: Availability) -> Block:
    """A block with several parents is made once for each time at which it is installed."""
    made: dict[tuple[Availability, float], Block | Part] = {}
    tables: dict[Availability, Tables] = {}

    def make(each: Availability, delay: float) -> Block | Part:
        if (each, delay) not in made:
            if isinstance(each, InstalledLater):
                made[each, delay] = make(each.inner, delay + each.delay)
            elif isinstance(each, StructuredAvailability):
                made[each, delay] = Block(each.function, [make(member, delay) for member in each.members])
            else:
                tables[each] = tables.get(each) or Tables(each)
                made[each, delay] = Part(tables[each], delay)
        return made[each, delay]

    return Block(Series((1,)), [make(availability, 0.0)])
