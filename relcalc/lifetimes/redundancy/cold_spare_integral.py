"""The double integral behind a redundant group with cold spares.

The outer variable x is the time of the first call on a spare. Given x, one place has a fresh spare, and each of the
k - 1 survivors fails at some y in (x, t] and is renewed from then on. The inner integral over y is a running one on
the same panels as the outer, so it costs no more evaluations.

Point masses take part as panels of their own. One of the unit is spread over its stretch of F, which breaks ties at
random. One of the spares is a spike in a density, and so adds only to the slopes.
"""

import math
from typing import NamedTuple

import numpy as np

from relcalc.lifetimes.redundancy.operand import Operand
from relcalc.numerics.arrays import TINY, Array, Indices, Mask
from relcalc.numerics.quadrature.convolution import MAX_ROUNDS, allowance, without_poles
from relcalc.numerics.quadrature.domain import RULE, Domain, Features, Panels, by_panel
from relcalc.numerics.quadrature.tolerance import FLOOR
from relcalc.numerics.special import beta_tails, binomial_term
from relcalc.numerics.tails import Tails
from relcalc.numerics.times import Times, earlier
from relcalc.structure.counts import Count

_WORK = 1000  # times × spares × breaks in one pass
_BLOCK = 200  # panels at a time: few enough to stay in the processor's cache
_MAX_PANELS = 400  # for one t, beyond the first ones
_UNHEEDED = np.array([[FLOOR], [0.0], [FLOOR]])  # where survivors' chances underflow, S and f are mere noise
_RUNNING = 1e-3  # how much of a polynomial's error is left after integrating it twice


class _Nodes(NamedTuple):
    """What was found on some panels. Arrays end in [panel, node], and nodes run from late x to early."""

    target: Indices
    place: Array  # with `within`, sorts one target's panels from late x to early
    within: Array
    singular: Mask
    failing: Array  # the unit's dF
    calling: Array  # the first call's dF
    fresh: Array  # the Count of a new spare's place: m rows of `exactly`, `capped`, m rows of `slope`


class ColdSpareIntegral:
    def __init__(self, k: int, n: int, active: Operand, unit: Operand, renewals: list[Operand]) -> None:
        self._k, self._n, self._unit, self._renewals = k, n, unit, renewals
        self._first = Features.together([unit.features, active.features])
        # Sums of ever more spares are ever smoother, so the landmarks of a few serve for the rest.
        sample = Features.together([each.features for each in renewals[:: math.isqrt(len(renewals) - 1) + 1]])
        every = Features.together([each.features for each in renewals])
        self._second, breaks = every._replace(landmarks=sample.landmarks, scales=sample.scales), every.breaks
        self._spikes: dict[float, Array] = {}
        for row, renewal in enumerate(renewals, len(renewals) + 1):
            for time, mass in zip(*renewal.lifetime.atoms, strict=True):
                nearest = float(breaks[np.argmin(np.abs(breaks - time))])
                self._spikes.setdefault(nearest, np.zeros(2 * len(renewals) + 1))[row] += mass

    def __call__(self, times: Times) -> tuple[Tails, Array]:
        """The chances that the first call has come and the group works or has failed, the density, and their errors."""
        step = max(1, _WORK // (len(self._renewals) * self._first.breaks.size))
        parts = [self._converged(times.take(slice(start, start + step))) for start in range(0, times.origin.size, step)]
        total, errors = np.concatenate(parts, axis=2)
        return Tails(*total), errors

    def _converged(self, times: Times) -> Array:
        domain = Domain(times, times, 1.0, self._first, self._second)
        now = self._unit.at(times)
        known = np.array([self._uncalled(now), 0 * now.failure, 0 * now.failure])
        stretches, (masses, atoms) = domain.panels, self._mass_panels(times)
        spikes = self._spike_nodes(domain, times)
        result, going = np.zeros((2, 3, domain.size)), np.ones(domain.size, dtype=bool)
        room = stretches.half.size + _MAX_PANELS * domain.size
        for remaining in reversed(range(MAX_ROUNDS)):
            parts = [self._stretch_nodes(domain, stretches), self._mass_nodes(domain, times, masses, atoms), *spikes]
            nodes = _Nodes(
                *(np.concatenate(arrays, axis=max(arrays[0].ndim - 2, 0)) for arrays in zip(*parts, strict=True))
            )
            total, errors, excess = self._summed(nodes, now, known)
            result[:, :, going] = np.array([total, errors])[:, :, going]
            rough = (excess > 1) & going[nodes.target] & (remaining > 0) & (excess.size < room)
            going = np.bincount(nodes.target, rough, domain.size) > 0
            if not going.any():
                break
            cuts = np.where(going[nodes.target], np.where(rough, np.where(excess > 1e5, 3, 2), 1), 0)
            count = stretches.half.size
            stretches = domain.reachable(stretches.split(cuts[:count]))
            masses = masses.split(cuts[count : count + masses.half.size])
        return result

    def _uncalled(self, now: Tails) -> Array:
        return beta_tails(self._n - self._k + 1, self._k, now.failure, now.survival)[1]

    def _call_weight(self, failure: Array, survival: Array) -> Array:
        """The first call's dF for each unit of the unit's."""
        return self._n * binomial_term(self._n - self._k, self._k - 1, failure, survival)

    def _fresh(self, elapsed: Times) -> Array:
        count = Count.of_renewals([renewal.at(elapsed) for renewal in self._renewals])
        return without_poles(np.concatenate([count.exactly, count.capped[None], count.slope]))

    def _stretch_nodes(self, domain: Domain, panels: Panels) -> _Nodes:
        direction = domain.halves.direction[panels.half]
        x, y, dx = domain.nodes(panels, inward=direction > 0)
        survival, failure, density = by_panel(without_poles(np.array(self._unit.at(x))))
        failing, fresh = density * by_panel(dx), by_panel(self._fresh(y))
        target, calling = domain.halves.target[panels.half], failing * self._call_weight(failure, survival)
        return _Nodes(
            target,
            -panels.half.astype(np.float64),
            direction * panels.low,
            np.isinf(panels.high),
            failing,
            calling,
            fresh,
        )

    def _mass_panels(self, times: Times) -> tuple[Panels, Array]:
        """Panels over (0, 1) for each point mass of the unit up to each t. `half` is the mass × all times + the t."""
        atoms = self._unit.lifetime.atoms[0]
        (half,) = np.nonzero(np.array([times.since(time) >= 0 for time in atoms]).ravel())
        whole = Panels(half, np.zeros(half.size), np.ones(half.size))
        return whole.split(np.full(half.size, min(math.isqrt(self._n) // 3 + 1, 100))), atoms

    def _mass_nodes(self, domain: Domain, times: Times, panels: Panels, atoms: Array) -> _Nodes:
        atom, target = np.divmod(panels.half, domain.size)
        mass, width = self._unit.lifetime.atoms[1][atom, None], (panels.high - panels.low)[:, None]
        later = panels.low[:, None] + width * RULE.nodes
        failure = self._unit.at(Times.just_before(atoms)).failure[atom, None] + (1 - later) * mass
        survival = self._unit.at(Times.just_after(atoms)).survival[atom, None] + later * mass
        failing = mass * width * np.ones_like(later)
        fresh = self._fresh(earlier(times.take(target), atoms[atom], self._second.breaks))
        places = [domain.halves_before(Times.of(np.full(domain.size, time))) for time in atoms]
        place = 0.5 - np.array(places).ravel()[panels.half]
        calling = failing * self._call_weight(failure, survival)
        return _Nodes(
            target,
            place,
            panels.low - atom,
            atom < 0,
            failing,
            calling,
            fresh[:, :, None].repeat(RULE.nodes.size, axis=2),
        )

    def _spike_nodes(self, domain: Domain, times: Times) -> list[_Nodes]:
        spikes, ones = [], np.ones((domain.size, RULE.nodes.size))
        for time, rows in self._spikes.items():
            x = earlier(times, time, self._first.breaks)
            survival, failure, density = (array[:, None] * ones for array in self._unit.at(x))
            calling, place = density * self._call_weight(failure, survival), 0.5 - domain.halves_before(x)
            spikes.append(
                _Nodes(
                    np.arange(domain.size),
                    place,
                    -np.inf * ones[:, 0],
                    ones[:, 0] < 0,
                    density,
                    calling,
                    rows[:, None, None] * ones,
                )
            )
        return spikes

    def _summed(self, nodes: _Nodes, now: Tails, known: Array) -> tuple[Array, Array, Array]:
        """The totals and their errors for each t, and by what factor each panel misses the tolerance."""
        m, size, target = len(self._renewals), known.shape[1], nodes.target
        order = _Order(nodes, size)
        # A survivor's count is 1 + that of its replacement, so the rows move down by one.
        inner = np.concatenate(
            [nodes.fresh[: m - 1], nodes.fresh[m - 1 : m + 1].sum(axis=0)[None], nodes.fresh[m + 1 : -1]]
        )
        inner *= nodes.failing
        whole = inner @ RULE.weights
        later = order.sum_before(whole)
        values, errors = np.empty((2, 3, target.size))
        for start in range(0, target.size, _BLOCK):
            block = slice(start, start + _BLOCK)
            running = np.maximum(later[:, block, None] + inner[:, block] @ RULE.running, 0.0)
            outer = self._outer(nodes.fresh[:, block], running, now.survival[target[block]], now.density[target[block]])
            values[:, block], errors[:, block] = RULE.integrate(outer * nodes.calling[block], nodes.singular[block])
        total = np.array([np.bincount(target, row, size) for row in values], dtype=np.float64)
        allowed = (allowance(total + known) + _UNHEEDED)[:, target]
        # An error in a running integral lasts through all earlier x. There it changes the outer integrand by no more
        # than its own share of the running integral, and by no more than its share of a survivor's whole chance.
        alive = now.survival[target] + later[:m].sum(axis=0) + TINY
        reach, residue = (self._k - 1) * (nodes.calling @ RULE.weights) / alive, _RUNNING * RULE.residue(inner)
        for row, part in enumerate((slice(m), slice(m), slice(m, None))):
            exposure = order.sum_after(np.minimum(values[row] / (later + whole + TINY)[part], reach))
            errors[row] += np.nan_to_num(residue[part] * exposure).max(axis=0, initial=0.0)
        error = np.array([np.bincount(target, row, size) for row in errors], dtype=np.float64)
        return total, error, (errors / allowed).max(axis=0)

    def _outer(self, fresh: Array, running: Array, survival: Array, density: Array) -> Array:
        """Given x: the chances that the group works at t and that it has failed, and the latter's slope."""
        m, ones = len(self._renewals), np.ones((1, *fresh.shape[1:]))
        exactly = np.concatenate([survival[:, None] * ones, running[: m - 1]])
        alive = np.maximum(exactly.sum(axis=0) + running[m - 1], TINY)  # S(x), but summing to exactly 1
        slope = np.concatenate([density[:, None] * ones, running[m:]])
        survivor = Count(exactly / alive, running[m - 1] / alive, slope / alive)
        total = survivor.times(self._k - 1, m).outcome_with(Count(fresh[:m], fresh[m], fresh[m + 1 :]))
        return np.nan_to_num(np.array(total))


class _Order:
    """Running sums over each target's panels, from late x to early."""

    def __init__(self, nodes: _Nodes, size: int) -> None:
        order = np.lexsort((nodes.within, nodes.place, nodes.target))
        self._target, self._rank = nodes.target, np.empty_like(order)
        self._rank[order] = np.arange(order.size) - np.searchsorted(nodes.target[order], nodes.target[order])
        self._shape = (size, int(self._rank.max(initial=0)) + 2)

    def sum_before(self, values: Array) -> Array:
        grid = np.zeros((len(values), *self._shape))
        grid[:, self._target, self._rank + 1] = values
        return grid.cumsum(axis=2)[:, self._target, self._rank]

    def sum_after(self, values: Array) -> Array:
        """Each panel's own value included."""
        grid = np.zeros((len(values), *self._shape))
        grid[:, self._target, -1 - self._rank] = values
        return grid.cumsum(axis=2)[:, self._target, -1 - self._rank]
