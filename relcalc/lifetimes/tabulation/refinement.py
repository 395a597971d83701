"""Finding the panels of a table: each is halved until its Chebyshev series of log H and log hazard have converged."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from relcalc.lifetimes.tabulation.corner_polynomial import Compute
from relcalc.numerics.arrays import EPSILON, TINY, Array, Indices, Mask
from relcalc.numerics.quadrature.chebyshev import lobatto, subdivided
from relcalc.numerics.quadrature.tolerance import FLOOR, slack
from relcalc.numerics.rays import FARTHEST, Rays
from relcalc.numerics.tails import Tails

POINTS = 20
NEAREST = -600.0  # the panels come no nearer to a break, in log distance
NONE = -1e4  # stands for log 0

_SOUND = 1e-285  # a smaller computed probability may have lost digits
_LATE_CUTS = (1e-15, 1e-160)
_TOLERANCE = 2e-11  # relative
_NOISY, _PATIENCE = 1e-9, 3  # a residue below this, which so many halvings have not lowered, is noise
_ROUNDING = 1e-12  # relative, in reading a table
_WILD = 0.5
_NARROWEST, _BLURRED = 1e-11, 0.02  # widths of a panel: anywhere, and within the rounding of a break
_REMOTE = -200.0  # nearer to a break than this there are only power laws, and nothing for narrow panels to find
_MAX_PANELS = 400  # and 30 more for each ray

_SCAN = np.array([NEAREST, -200, -80, -40, *range(-24, 25, 3), 40, 80, 200, FARTHEST])
_AROUND_CENTRE = np.array([-np.inf, -60, -24, -9, -3, 0, 3, 9, 24, 60, np.inf])
_FROM_TOP = np.array([-np.inf, -40, -14, -5, -1.5, 0])


class Panels(NamedTuple):
    ray: Indices
    low: Array
    high: Array
    height: Array  # log H, indexed by [panel, node]
    rate: Array  # log hazard
    error: Array  # relative, of the smaller tail

    def take(self, which: Mask | Indices) -> "Panels":
        return Panels(self.ray[which], *(array[which] for array in self[1:]))


def joined(parts: Iterable[Panels]) -> Panels:
    panels = Panels(*(np.concatenate(arrays) for arrays in zip(*parts, strict=True)))
    return panels.take(np.lexsort((panels.low, panels.ray)))


class _Pending(NamedTuple):
    ray: Indices
    low: Array
    high: Array
    before: Array  # the parent panel's residue
    stalls: Array  # how many halvings in a row have not lowered it

    @classmethod
    def fresh(cls, ray: Indices, low: Array, high: Array) -> "_Pending":
        return cls(ray, low, high, np.full(ray.size, np.inf), np.zeros(ray.size))


class Refinement:
    """Each round is one call of `compute`."""

    def __init__(self, compute: Compute, rays: Rays) -> None:
        self._compute, self._rays = compute, rays

    def run(self) -> Panels:
        pending, done = self._first_panels(), []
        room = _MAX_PANELS + 30 * self._rays.count
        while pending.ray.size:
            finished, pending = self._round(pending, last=room < 0)
            done.append(finished)
            room -= pending.ray.size
        return joined(done)

    def _first_panels(self) -> _Pending:
        rays, last = self._rays, self._rays.count - 1
        scan = self._compute(rays.times(np.full(_SCAN.size, last), _SCAN))[0]
        centre = _SCAN[np.argmax(scan.failure >= (scan.failure[0] + scan.failure[-1]) / 2)]
        start = _SCAN[max(int(np.count_nonzero(scan.failure < _SOUND)) - 1, 0)]
        end = _SCAN[max(min(int(np.count_nonzero(scan.survival > _SOUND)), _SCAN.size - 1), 1)]
        edges = [np.maximum(top + _FROM_TOP, min(NEAREST, top - 1)) for top in rays.top[1:-1]]
        edges.append(np.clip(centre + _AROUND_CENTRE, min(start, _SCAN[-2]), end))
        ray = np.concatenate([np.full(row.size - 1, index) for index, row in enumerate(edges, 1)])
        low, high = np.concatenate([row[:-1] for row in edges]), np.concatenate([row[1:] for row in edges])
        wide = high > low
        return _Pending.fresh(ray[wide], low[wide], high[wide])

    def _round(self, pending: _Pending, *, last: bool) -> tuple[Panels, _Pending]:
        ray, low, high, before, stalls = pending
        rule = lobatto(POINTS)
        u = rule.spread(low, high)
        flat, flat_noise = self._compute(self._rays.times(ray, u))
        tails, noise = Tails(*(array.reshape(u.shape) for array in flat)), flat_noise.reshape(u.shape)
        cumulative, smaller = tails.cumulative_hazard, tails.smaller
        sound = smaller > _SOUND
        height = np.log(np.clip(cumulative, _SOUND, -np.log(_SOUND)))
        rate = np.log(np.clip(tails.density, TINY, 1 / TINY) / np.maximum(tails.survival, _SOUND))
        mass = tails.density * np.exp(u)  # for each unit of u
        empty = (tails.density < _SOUND).any(axis=1) & (mass.max(axis=1) < FLOOR)
        rate[empty] = NONE

        # An error e in log H is a relative error of e in F, and of e H in S.
        height_error = (rule.residue(height) + 2 * EPSILON * np.abs(height).max(axis=1))[:, None] * (1 + cumulative)
        rate_error = rule.residue(rate)[:, None]
        reach = mass + tails.density * np.abs(self._rays.origin[ray, None])
        residue = np.maximum(height_error / slack(tails.level), rate_error / 4 / slack(reach) ** 2).max(axis=1)
        whole = sound.all(axis=1)
        stalls = np.where(residue > before / 3, stalls + 1, 0)
        expected = residue < np.minimum(3 * (noise / slack(smaller)).max(axis=1), 1e-6)
        # On a steep slope the rounding of u is noise as well.
        expected |= residue < np.minimum(4 * EPSILON * np.abs(high) * np.ptp(rate, axis=1) / (high - low), 1e-5)
        # Breaks are rounded, so beside a close pair of them the function has steps that no halving removes.
        blur = np.minimum(8 * EPSILON * np.abs(self._rays.origin[ray]) / np.exp(high), _BLURRED)
        noisy = residue < np.where(blur < _BLURRED, _NOISY, 1e-6)
        stalled = ((stalls > 0) & expected) | ((stalls >= _PATIENCE) & noisy)
        final = last | (high - low < np.where(high < _REMOTE, 20.0, np.maximum(blur, _NARROWEST)))
        accepted = (whole & ((residue < _TOLERANCE) | stalled)) | (final & sound.any(axis=1) & np.isfinite(residue))

        error = (
            noise + height_error + rate_error * np.minimum(mass / smaller, 1.0) + _mass_defect(tails, mass, high - low)
        )
        # u is rounded too, which tells on a steep slope.
        rounding = _ROUNDING + 2 * EPSILON * np.abs(u) * mass / smaller
        error = np.where(sound, np.minimum(error + rounding, 1.0), 1.0)
        finished = Panels(ray, low, high, _without_overshoot(height), _without_overshoot(rate), error).take(accepted)

        halved = whole & ~accepted
        parts = np.where(residue[halved] > 1e-4, 3, 2)
        parent, starts, ends = subdivided(low[halved], high[halved], parts)
        following = [_Pending(ray[halved][parent], starts, ends, residue[halved][parent], stalls[halved][parent])]
        for index in np.flatnonzero(~whole & ~accepted & ~final):
            edges = _sound_stretches(u[index], smaller[index], tails.failure[index])
            following.append(_Pending.fresh(np.full(edges[1:].size, ray[index]), edges[:-1], edges[1:]))
        return finished, _Pending(*(np.concatenate(arrays) for arrays in zip(*following, strict=True)))


def _without_overshoot(values: Array) -> Array:
    """The values, with a panel that holds a step replaced by a straight line.

    A polynomial through a step overshoots, which is harmful since the values are logarithms.
    """
    rule = lobatto(POINTS)
    return np.where(rule.residue(values)[:, None] > _WILD, rule.spread(values[:, 0], values[:, -1]), values)


def _mass_defect(tails: Tails, mass: Array, width: Array) -> Array:
    """How far each panel's integrated density is sure to be from its rise in F, as a share of its probability."""
    rule, smaller = lobatto(POINTS), tails.smaller.max(axis=1)
    ends = np.where(tails.failure[:, :1] < 0.5, tails.failure[:, [0, -1]], tails.survival[:, [0, -1]])
    miss = np.abs(mass @ rule.weights * width - np.abs(ends[:, 1] - ends[:, 0])) - 10 * rule.residue(mass) * width
    leak: Array = np.fmax(miss / np.maximum(smaller, ends.max(axis=1)), 0.0)[:, None]
    return leak


def _sound_stretches(u: Array, smaller: Array, failure: Array) -> Array:
    """The edges of new panels for one that runs into underflow.

    F is monotone, so a stretch can be left out when both its ends are below the floor in the same tail.
    """
    sound, late = smaller > _SOUND, failure > 0.5
    matters = (np.maximum(smaller[1:], smaller[:-1]) > FLOOR) | (late[1:] != late[:-1]) | (sound[1:] & sound[:-1])
    kept, usable = np.flatnonzero(matters), np.flatnonzero(sound)
    if not kept.size:
        return u[:0]
    edges = {int(kept[0]), int(kept[-1]) + 1}
    if usable.size:
        edges |= {int(usable[0]), int(usable[-1])}
        if usable[-1] - usable[0] >= usable.size:  # an unsound node among the sound
            edges.add(u.size // 2)
    # The far end of the survival meets that of an operand's table, and its noise must not spread over a wide panel.
    for level in _LATE_CUTS:
        past = np.flatnonzero(sound & late & (smaller < level))
        if 0 < past.size < np.count_nonzero(sound & late):
            edges.add(int(past[np.argmax(smaller[past])]))
    return u[sorted(edges)]
