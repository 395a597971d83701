"""A life, a repair time or a cycle, made ready to be convolved with the density of a renewal process."""

import math
from functools import cached_property

import numpy as np

from relcalc.lifetimes.base import Lifetime
from relcalc.lifetimes.redundancy.operand import Operand
from relcalc.numerics.arrays import Array
from relcalc.numerics.quadrature.domain import Domain, Features
from relcalc.numerics.tails import Tails
from relcalc.numerics.times import Times, snapped

LEFT_OUT = 1e-25  # the chance of the longest times, which convolutions leave out


def time_to_survival(lifetime: Lifetime, survival: float) -> float:
    return float(lifetime.quantiles(np.array([1 - survival]), np.array([survival]))[0])


def typical(lifetime: Lifetime) -> float:
    """The median of the times that are neither 0 nor infinite; 0 if there are none."""
    ends = lifetime.at(Times.of([0.0, math.inf])).survival
    return time_to_survival(lifetime, float(ends.mean())) if ends[0] > ends[1] else 0.0


class Kernel(Operand):
    @cached_property
    def reach(self) -> float:
        return 1.01 * time_to_survival(self.lifetime, LEFT_OUT)

    @cached_property
    def atoms(self) -> list[tuple[float, float]]:
        return [(time, mass) for time, mass in np.transpose(self.lifetime.atoms).tolist()]

    def after(self, starts: Array, masses: Array, times: Times) -> Tails:
        """The sums of its tails and of its density over point masses, each of which starts it once."""
        near = (starts >= times.value.min() - 2 * self.reach) & (starts <= times.value.max() * (1 + 1e-12))
        if not near.any():
            return Tails(*np.zeros((3, times.origin.size)))
        origin, offset = (np.tile(each, np.count_nonzero(near)) for each in times)
        start = starts[near].repeat(times.origin.size)
        points = np.array(sorted({0.0, *self.lifetime.breaks}))
        since = Times(snapped(origin - start, points, origin), offset)
        values = np.where(since.value >= 0, self.at(since), 0.0).reshape(3, -1, times.origin.size)
        return Tails(*masses[near] @ values)

    def domain(self, times: Times, density: Features) -> Domain:
        """The quadrature of a density against this kernel, up to each time. It leaves out what is beyond its reach."""
        first, last = times.value.min() - self.reach, times.value.max() * (1 + 1e-12)
        keep = np.arange(density.breaks.size) >= np.searchsorted(density.breaks, first) - 1
        keep &= density.breaks <= max(last, density.breaks[0])
        marks = (each.take((each.value >= first) & (each.value <= last)) for each in density[3:])
        near = Features(density.breaks[keep], density.depths[keep], density.live[keep], *marks)
        domain = Domain(times, times, 1.0, near, self.features)
        halves, panels = domain.halves, domain.panels
        outward = halves.direction[panels.half] > 0  # y falls away from the half's end, and is least at the far edge
        distance = halves.length[panels.half] * np.exp(-np.expm1(np.where(outward, panels.low, panels.high)))
        least = (halves.y_origin + halves.y_offset)[panels.half] - np.where(outward, distance, -distance)
        domain.panels = panels.take(least <= self.reach)
        return domain
