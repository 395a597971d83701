"""Radner's systems: each history draws its own structure, and then the lives of its components."""

import math
from typing import NamedTuple

import numpy as np

from relcalc import limits
from relcalc.backends.montecarlo.sampler import Sampler, Shared
from relcalc.backends.montecarlo.source import OverBudgetError
from relcalc.model.groups import SeriesParallel
from relcalc.model.sizes import GeometricSize, PoissonSize, Size
from relcalc.numerics.arrays import Array, Indices


class _Stage(NamedTuple):
    """All the subsystems of one order, over all histories."""

    parallel_sizes: Indices
    series_sizes: Indices
    uses: dict[int, int]  # order -> how many subsystems of that order its series groups hold


def series_parallel(sampler: Sampler, system: SeriesParallel, n: int, shared: Shared | None) -> Array:
    needed = [0] * system.order + [n]
    stages = []
    for order in range(system.order, 0, -1):
        stages.append(_draw_stage(sampler, system, order, needed[order]))
        for lower, count in stages[-1].uses.items():
            needed[lower] += count
    unused = [sampler.lives(system.component, needed[0])]  # lives of each order
    for stage in reversed(stages):
        taken = []
        for lower, count in stage.uses.items():
            taken.append(unused[lower][:count])
            unused[lower] = unused[lower][count:]
        lives = np.concatenate(taken)
        sampler.spend(lives.size * (2 if system.mixed_orders else 0.2), len(taken))
        if system.mixed_orders:
            sampler.random.shuffle(lives)
        lives = _grouped(sampler, system, lives, stage.series_sizes, np.minimum)
        unused.append(_grouped(sampler, system, lives, stage.parallel_sizes, np.maximum))
    return unused[-1]


def _draw_stage(sampler: Sampler, system: SeriesParallel, order: int, n: int) -> _Stage:
    parallel_sizes = _draw_sizes(sampler, system.parallel_size, n)
    series_sizes = _draw_sizes(sampler, system.series_size, _total(parallel_sizes))
    members = _total(series_sizes)
    if not system.mixed_orders:
        return _Stage(parallel_sizes, series_sizes, {order - 1: members})
    counts = sampler.random.multinomial(members, np.full(order, 1 / order))
    return _Stage(parallel_sizes, series_sizes, dict(enumerate(map(int, counts))))


def _total(sizes: Indices) -> int:
    """The mean size has been checked, but a rare structure may be far larger."""
    if sizes.sum(dtype=np.float64) > 3 * limits.SIMULATED_PARTS:
        raise OverBudgetError
    return int(sizes.sum())


def _draw_sizes(sampler: Sampler, size: Size, n: int) -> Indices:
    sampler.spend(4 * n, 10)
    random = sampler.random
    match size:
        case PoissonSize(mean):
            return 1 + random.poisson(mean - 1, n)
        case GeometricSize(p, r):
            return np.where(random.random(n) < p, 1, random.geometric(1 - r, n))
    values, chances = zip(*size.rows, strict=True)
    return np.array(values)[sampler.pick(chances, n)]


def _grouped(sampler: Sampler, system: SeriesParallel, lives: Array, sizes: Indices, keep: np.ufunc) -> Array:
    sampler.spend(2 * sizes.size, 4)
    ends: Array = keep.reduceat(lives, np.cumsum(sizes) - sizes) if sizes.size else lives
    return np.minimum(ends, sampler.lives(system.connections, sizes.size)) if system.connections else ends


def _mean(size: Size) -> float:
    match size:
        case PoissonSize(mean):
            return mean
        case GeometricSize(p, r):
            return p + (1 - p) / (1 - r)
    return sum(value * chance for value, chance in size.rows)


def mean_parts(system: SeriesParallel) -> float:
    """The mean number of components and groups in a system of the class."""
    if system.order > limits.SIMULATED_ORDER:
        return math.inf
    branching = _mean(system.series_size) * _mean(system.parallel_size)
    parts = [1.0]
    for _ in range(system.order):
        parts.append(1 + branching * (sum(parts) / len(parts) if system.mixed_orders else parts[-1]))
    return parts[-1]
