"""The MTTF that each site would add if it were perfect: the integral of Q - Q0, for all sites on the same panels."""

import math
from collections.abc import Hashable
from typing import NamedTuple

import numpy as np

from relcalc.analyses.importance.planning import Plan
from relcalc.analyses.importance.steps import Effect, Leverage, Sweep
from relcalc.numerics.arrays import TINY, Array, Indices
from relcalc.numerics.quadrature.chebyshev import lobatto, subdivided
from relcalc.numerics.rays import FARTHEST, NEAREST, Rays
from relcalc.numerics.times import Times

# The first panels' edges in u = log distance: about the mean on the endless ray, and back from the end on others.
_ENDLESS = np.array([-2 * FARTHEST, -100, -32, -16, -8, -4, -2, 0, 2, 4, 8, 16, 32, 100, 2 * FARTHEST])
_BOUNDED = np.array([-2 * FARTHEST, -36, -6, 0])

_POINTS = 25
_TOLERANCE = 1e-9  # on the last Chebyshev coefficients; the integral itself is far better
_ROUGH_TOLERANCE = 1e-4  # where a part is simulated
_STEEP = 0.3  # a rise of F between two nodes, past which a narrow peak could lie unseen between them
_VALUES = 4_000_000  # rows × times in one pass
_WORK = 400_000_000  # and in all


class Gain(NamedTuple):
    value: float
    error: float


class _Panels(NamedTuple):
    ray: Indices
    low: Array
    high: Array


def gains(plan: Plan) -> dict[Hashable, Gain] | None:
    """The MTTF gain of each site by its key, for a system with a finite MTTF; None if that is too much work."""
    final = effects_at(plan, Sweep(Times.of(math.inf)))
    endless = np.array([effect.saved[0] > effect.saved_noise[0] for effect in final], dtype=bool)
    lifetime = plan.solution.answer
    rays = Rays({0.0, *(time for time in plan.breaks if time > 0)})
    panels = _first_panels(rays, math.log(max(lifetime.moments.mean, TINY)))
    allowed = _WORK // (_POINTS * (plan.size + 1000)) - panels.ray.size
    if allowed < 0:
        return None
    tolerance = _ROUGH_TOLERANCE if lifetime.statistical else _TOLERANCE
    settled = np.zeros((3, len(final)))  # each site's integral, its error and its noise
    while panels.ray.size:
        sums, steep = _integrated(plan, rays, panels)
        sums[:, endless] = 0.0
        # A panel not yet resolved may overstate the integral, so only what is known counts towards its size.
        parts = np.abs(sums[0])
        size = np.abs(settled[0]) + np.where(sums[1] < parts / 10, parts, 0.0).sum(axis=1)
        rough = (sums[1] > (tolerance * size + TINY)[:, None] + 4 * sums[2]).any(axis=0) | steep
        rough &= panels.high - panels.low > 1e-10
        if (allowed := allowed - 2 * int(rough.sum())) < 0:
            rough[:] = False
        settled += sums[:, :, ~rough].sum(axis=2)
        parent, low, high = subdivided(panels.low[rough], panels.high[rough], np.full(rough.sum(), 2))
        panels = _Panels(panels.ray[rough][parent], low, high)
    values, errors = np.where(endless, math.inf, settled[0]), settled[1] + settled[2]
    found = dict(zip((effect.site for effect in final), map(Gain, values.tolist(), errors.tolist()), strict=True))
    return {site.key: found.get(site, Gain(0.0, 0.0)) for site in plan.rows()}


def effects_at(plan: Plan, sweep: Sweep, *, floors: bool = False) -> list[Effect]:
    """The effect of each site at these times. The sites are always the same, and in the same order."""
    _, failure = plan.step.up(sweep)
    sweep.note(failure[None])
    effects: list[Effect] = []
    plan.step.down(Leverage(np.ones_like(failure), np.zeros_like(failure), 0.0 if floors else None), effects)
    return effects


def _first_panels(rays: Rays, centre: float) -> _Panels:
    # Ray 0 leads to negative times.
    edges = [*(top + _BOUNDED for top in rays.top[1:-1]), centre + _ENDLESS]
    edges = [np.unique(np.clip(each, NEAREST, FARTHEST)) for each in edges]
    ray = np.arange(1, rays.count).repeat([each.size - 1 for each in edges])
    return _Panels(ray, np.concatenate([each[:-1] for each in edges]), np.concatenate([each[1:] for each in edges]))


def _integrated(plan: Plan, rays: Rays, panels: _Panels) -> tuple[Array, Array]:
    """[integral / error / noise, site, panel], and whether some node fails too steeply within each panel."""
    rule, run = lobatto(_POINTS), max(_VALUES // (_POINTS * plan.size), 1)
    sums, steep = [], []
    for start in range(0, panels.ray.size, run):
        here = slice(start, start + run)
        ray, low, high = panels.ray[here], panels.low[here], panels.high[here]
        u = rule.spread(low, high)
        sweep = Sweep(rays.times(ray, u))
        effects = effects_at(plan, sweep)
        dt = np.exp(u) * (high - low)[:, None]
        saved = np.array([effect.saved for effect in effects]).reshape(-1, *u.shape) * dt
        noise = np.array([effect.saved_noise for effect in effects]).reshape(-1, *u.shape) * dt
        sums.append(np.array([saved @ rule.weights, rule.residue(saved), noise @ rule.weights]))
        steep.append(np.append(sweep.rises, 0.0).reshape(u.shape)[:, :-1].max(axis=1) > _STEEP)
    return np.concatenate(sums, axis=2), np.concatenate(steep)
