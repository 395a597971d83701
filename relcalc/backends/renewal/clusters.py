"""How much the failures of a group come in clusters, of which only the first can be its first failure.

Given a failure at time t, c(t) is the expected number of earlier ones, beyond those of a history with no such
condition. The hazard of the first failure is w / (1 + c): exactly so if each failure has the same chance of a
successor in its cluster, and otherwise to first order in c.
"""

from typing import NamedTuple

import numpy as np

from relcalc.backends.renewal.pairs import Cells, excess
from relcalc.backends.renewal.parts import Block, Part
from relcalc.numerics.arrays import TINY, Array
from relcalc.numerics.curve import Curve, RunningIntegral

# The error of c, as shares of the integral of the excess without its sign. docs/validation.md tests them.
_QUADRATURE = 0.04  # for the midpoint rule, and for tables that are read by straight lines
_SECOND_ORDER = 1.0  # times that integral again, or the parts' summed unavailability
_SLOW_START = 2.5  # times the remaining repair time over the time since the start
_BRACKET = 0.6  # of the gap between the low and the high estimate: over half, since the truth may lie at either end
_SPACING, _MOST_TIMES = 1.7, 60  # the ratio between stretches of time in which c is found, and their number
_EARLIEST = 1e-2  # c is found from this share of the shortest mean outage on
_UNSEEN = 1e-9  # earlier times below this share of the later one are one cell
_BLOCK = 20_000  # cells at a time


class Clustering(NamedTuple):
    """1 / (1 + c) at some times, and its relative error. The last values hold ever after."""

    times: Array
    factor: Array
    error: Array


def clustering(system: Block, rate: Curve) -> Clustering:
    parts = list(system.parts())
    times = _sample_times(parts, rate)
    low, high, size = _integrals(system, parts, times) / np.maximum(rate(times), TINY)
    size += 3 * system.at(times)[0].down  # no failure can come during an outage, which may cancel part of the excess
    excess_failures = np.maximum((low + high) / 2, -0.5)
    unavailable, intensity = _summed_over_parts(system, times)
    unsettled = np.max([_unsettled(part, times) for part in parts], axis=0)
    error = _BRACKET * np.abs(high - low) + size * (_QUADRATURE + unsettled + _SECOND_ORDER * (size + unavailable))
    error += _unlike_failures(parts, times, size, intensity)
    # Failures at set times are not among the pairs, and each may be followed by others.
    error += sum(part.tables.point_mass for part in parts)
    steps = np.abs(np.diff(excess_failures, prepend=0.0, append=excess_failures[-1]))
    error += np.maximum(steps[1:], steps[:-1]) / 2
    return Clustering(times, 1 / (1 + excess_failures), np.minimum(error, 1e3))


def _sample_times(parts: list[Part], rate: Curve) -> Array:
    """Two in each stretch of time, where its failures are: between peaks, c is large and of no account."""
    delays = sorted({part.delay for part in parts})
    first = min(_EARLIEST * min(part.tables.scale for part in parts), rate.until / 100)
    count = min(int(np.log(rate.until / first) / np.log(_SPACING)) + 2, _MOST_TIMES)
    distances = np.geomspace(first, rate.until, count)
    later = np.add.outer([delay for delay in delays if delay], np.append(0.0, distances[::2])).ravel()
    edges = np.unique(np.append(distances, _thinned(np.sort(later[later < rate.until]), _MOST_TIMES)))
    totals = RunningIntegral(lambda times: rate(times)[None], rate.cells).totals[0]
    at_edges = np.interp(edges, rate.cells, totals)
    levels = (at_edges[:-1, None] + np.diff(at_edges)[:, None] * [0.25, 0.75])[np.diff(at_edges) > 1e-9 * at_edges[1:]]
    return np.unique(np.append(np.interp(levels.ravel(), totals, rate.cells), rate.until * np.array([0.999, 1.0])))


def _thinned(values: Array, most: int) -> Array:
    return values[:: max(-(-values.size // most), 1)]


def _merged(grids: list[Array]) -> Array:
    """Their union, with no more than twice the points of the finest."""
    return _thinned(np.unique(np.concatenate(grids)), 2 * max(grid.size for grid in grids))


def _integrals(system: Block, parts: list[Part], times: Array) -> Array:
    """Over all earlier times: the low and the high estimate of the excess, and its size without sign."""
    lags = _merged([part.tables.aftermath.lags for part in parts])
    starts = _merged([_followed(part) for part in parts])
    rows = []
    for index, time in enumerate(times):
        back = time - starts[(starts > _UNSEEN * time) & (starts < time)]
        edges = np.unique(np.concatenate([[0.0, time], lags[lags < time], back]))
        edges = edges[np.diff(edges, prepend=-np.inf) > _UNSEEN**1.3 * edges]
        rows.append([np.full(edges.size - 1, index), edges[:-1], edges[1:]])
    index, least, most = np.concatenate(rows, axis=1)
    totals = np.zeros((3, times.size))
    for start in range(0, index.size, _BLOCK):
        block = slice(start, start + _BLOCK)
        which = index[block].astype(np.intp)
        low, high = (
            np.nan_to_num(excess(system, Cells(times[which], least[block], most[block]))) * (most - least)[block]
        )
        totals += [np.bincount(which, row, times.size) for row in (low, high, np.maximum(abs(low), abs(high)))]
    return totals


def _followed(part: Part) -> Array:
    """Times that follow the part's failure intensity, sparsely where it is a power of the time."""
    cells, scale = part.tables.rate.cells, part.tables.scale
    times: Array = part.delay + np.concatenate(
        [[0.0], cells[(cells > _UNSEEN * scale) & (cells < scale)][::3], cells[cells >= scale]]
    )
    return times


def _summed_over_parts(system: Block, times: Array) -> tuple[Array, Array]:
    """The unavailability and the failure intensity of all copies. A part that is surely failed adds to neither."""
    found: dict[Block | Part, Array] = {}
    for each in system.inner_first:
        if isinstance(each, Part):
            (up, down, _), (rate, _) = each.tables.at(times - each.delay)
            found[each] = np.array([np.minimum(up, down), rate])
        else:
            copies = each.quorum.copies if each.quorum else [1] * len(each.members)
            found[each] = np.sum([count * found[member] for member, count in zip(each.members, copies, strict=True)], 0)
    return np.minimum(found[system][0], 1.0), found[system][1]


def _unlike_failures(parts: list[Part], times: Array, size: Array, intensity: Array) -> Array:
    """How far c may be off until a chain settles, if what follows its failure depends on the state it failed from.

    At worst it fails again at its highest rate while another part is down, and others fail during its longest stay.
    """
    outage = max(max(part.tables.scale, part.tables.aftermath.longest_stay) for part in parts)
    error = np.zeros_like(times)
    for tables, delay in parts:
        if tables.aftermath.highest_rate:
            worst = size + tables.aftermath.highest_rate * outage + tables.aftermath.longest_stay * intensity
            unsettled = np.append(0.0, times[:-1]) < delay + tables.settled  # and the next time, for interpolation
            error += np.where(unsettled & (times > delay), worst, 0.0)
    return error


def _unsettled(part: Part, times: Array) -> Array:
    """How far the repairs under way may differ from those of the long run, which the aftermath describes."""
    after, since = part.tables.aftermath, np.maximum(times - part.delay, TINY) / 2
    lasting = np.maximum(after.down_after_down - part.tables.long_run.down, 0.0)
    lasting = np.minimum.accumulate(np.where(lasting > 10 * part.tables.long_run.down, lasting, 0.0))
    remaining = np.interp(since, after.lags, np.append(0.0, np.cumsum(np.diff(after.lags) * lasting[:-1])))
    longest = np.maximum(remaining, part.tables.scale / 2)  # half the mean outage is the least that can remain
    share = since * np.interp(since, after.lags, lasting, right=0.0) / (remaining + TINY)
    return np.where(times > part.delay, np.minimum(share + _SLOW_START * longest / since / 2, 1.0), 0.0)
