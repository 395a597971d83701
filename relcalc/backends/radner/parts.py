"""What a series_parallel system is made of."""

import math
from collections.abc import Callable
from typing import NamedTuple

from relcalc.backends.radner.fixed_points import StageMap, stage_map_of
from relcalc.lifetimes.base import Lifetime
from relcalc.model.groups import SeriesParallel
from relcalc.model.node import Node
from relcalc.numerics.tails import Tails
from relcalc.numerics.times import Times

GUESSED_RANGE = "It depends on the earliest or latest time at which a part can fail, which a simulation only suggests."


class Parts(NamedTuple):
    stage_map: StageMap
    component: Lifetime
    connections: Lifetime | None

    @classmethod
    def of(cls, system: SeriesParallel, lifetime: Callable[[Node], Lifetime]) -> "Parts":
        connections = lifetime(system.connections) if system.connections else None
        stage_map = stage_map_of(system.series_size, system.parallel_size, connections is not None)
        return cls(stage_map, lifetime(system.component), connections)

    @property
    def lifetimes(self) -> list[Lifetime]:
        return [self.component] if self.connections is None else [self.component, self.connections]

    @property
    def statistical(self) -> bool:
        return any(lifetime.statistical for lifetime in self.lifetimes)

    @property
    def range_is_guessed(self) -> bool:
        """Whether the mass runs to an end of the range of a part that is simulated."""
        points = self.stage_map.fixed_points
        if not points:
            return self.connections is not None and self.connections.statistical
        return self.statistical and "repelling" in (points[0].stability, points[-1].stability)

    @property
    def corners(self) -> list[float]:
        """The times at which a part is not smooth."""
        return sorted({time for lifetime in self.lifetimes for time in _corners(lifetime)})

    def link(self, times: Times) -> Tails | None:
        return None if self.connections is None else self.connections.at(times)


def _corners(lifetime: Lifetime) -> list[float]:
    return [time for time, order in lifetime.breaks.items() if order < math.inf]


def span(lifetime: Lifetime) -> tuple[float, float]:
    """The first and the last time at which a failure can come. A range ends at a break: elsewhere, a tail that is 0
    has only underflowed."""
    corners = Times.of(_corners(lifetime))
    if lifetime.at(Times.of(math.inf)).failure[0] == 0:
        return math.inf, math.inf
    untouched = corners.origin[lifetime.at(Times.just_before(corners.origin)).failure == 0]
    finished = corners.origin[lifetime.at(corners).survival == 0]
    return float(untouched.max(initial=0.0)), float(finished.min(initial=math.inf))
