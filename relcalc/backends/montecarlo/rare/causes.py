"""The causes of failure that can be forced: each leaf's own law, and each rate that a group adds to it."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from relcalc.backends.montecarlo.events.layout import Layout
from relcalc.backends.montecarlo.events.machine import Machine
from relcalc.backends.montecarlo.events.spells import Leaf
from relcalc.backends.montecarlo.events.state import State
from relcalc.backends.montecarlo.rare.cumulative_hazards import (
    INSTANT,
    CumulativeHazard,
    at_the_start,
    cumulative_hazard,
    with_spread_start,
)
from relcalc.backends.montecarlo.sampler import Sampler
from relcalc.model.laws import Exponential, Law, Probability
from relcalc.numerics.arrays import Array, Indices, quiet

_RARE_MASS = 0.01  # at time 0; a greater one is drawn often enough without being forced
_STRETCHED = 0.4, 4.0  # the share of long-tailed repairs whose hazard is stretched, and by how much


class Exposure(NamedTuple):
    """A row for each cause, those with a constant rate first, and a column for each history."""

    rates: Array  # of the first kind
    paces: Array  # of the leaves of the second kind, and their ages and cumulative hazards
    ages: Array
    reached: Array


class Causes:
    def __init__(self, machine: Machine) -> None:
        layout = machine.layout
        self._machine, self._added = machine, [hazard for hazard in layout.hazards if hazard.harms]
        steady, ageing, repairs = dict[int, float](), dict[tuple[Law, bool], list[int]](), dict[Law, list[int]]()
        for row, leaf in enumerate(layout.leaves):
            law = leaf.node.body
            if cumulative_hazard(leaf.repair):
                repairs.setdefault(leaf.repair, []).append(row)
            if not isinstance(law, Law) or (row in layout.triggers and not layout.triggers[row].harms):
                continue
            if leaf.node.shared in layout.drawn_whole:
                continue
            if isinstance(law, Exponential):
                steady[row] = law.rate
            elif cumulative_hazard(law) or _is_settled_at_start(leaf):
                ageing.setdefault((law, _is_spread(leaf, layout)), []).append(row)
        self._steady, self._rates = np.array(list(steady), dtype=np.intp), np.array(list(steady.values()))[:, None]
        self._ageing = np.array([row for rows in ageing.values() for row in rows], dtype=np.intp)
        ends = np.cumsum([len(rows) for rows in ageing.values()]).tolist()
        self._laws = [
            (_hazard_of(*law), slice(end - len(rows), end))
            for (law, rows), end in zip(ageing.items(), ends, strict=True)
        ]
        self._at_start = [(_hazard_of(law, True), rows) for (law, is_spread), rows in ageing.items() if is_spread]
        self._repairs = [(_hazard_of(law), np.array(rows)) for law, rows in repairs.items()]
        self._long_tailed = [hazard.is_long_tailed for hazard, _ in self._repairs]
        self.has_long_tails = any(self._long_tailed)
        added = [np.arange(machine.leaves)[hazard.leaves] for hazard in self._added]
        self.leaves: Indices = np.concatenate([self._steady, *added, self._ageing])  # the one that each cause fails
        self.forced = np.isin(np.arange(machine.leaves), np.concatenate([self._steady, self._ageing]))
        self.work = 0.5 * len(self.leaves) + 3 * sum(law.work * (rows.stop - rows.start) for law, rows in self._laws)

    def spread_the_start(self, sampler: Sampler, state: State, *, is_long_run: bool) -> None:
        """Draw the parts that may be failed from the start again, to fail in turn within the first instant."""
        for hazard, rows in self._at_start:
            if is_long_run and not isinstance(self._machine.layout.leaves[rows[0]].node.body, Probability):
                state.age[rows] = np.maximum(state.age[rows], INSTANT)  # its start lies far back
                continue
            state.up[rows], state.age[rows] = True, 0.0
            state.left[rows] = hazard.time_of(sampler.random.standard_exponential((len(rows), state.histories)))
        if self._at_start:
            self._machine.update(sampler, state)

    def forget(self, sampler: Sampler, state: State) -> None:
        """Drop the lives that can be forced, and draw the rest of each repair again, given how long it has lasted."""
        up = state.up[: self._machine.leaves]
        np.putmask(state.left, up & self.forced[:, None] & (state.left > 0), np.inf)
        for (hazard, rows), is_long_tailed in zip(self._repairs, self._long_tailed, strict=True):
            row, history = np.divmod(
                np.flatnonzero(~(up[rows] | state.hidden[rows] if state.hidden.size else up[rows])), state.histories
            )
            sampler.spend(row.size * (3 + 4 * hazard.work), 14)
            age = state.age[rows[row], history]
            rest = sampler.random.standard_exponential(row.size)
            if is_long_tailed:
                _stretch_the_oldest(sampler, state, rest, history, age)
            # A repair that has not begun may take no time at all, which the hazard at age 0 would leave out.
            reached = np.where(age > 0, hazard.at(age), 0.0) + rest
            state.left[rows[row], history] = np.fmax(hazard.time_of(reached) - age, 0.0)

    def exposure(self, state: State, speeds: Array | None) -> Exposure:
        up = state.up[: self._machine.leaves]
        paces = up.astype(np.float64) if speeds is None else up * speeds
        added = [hazard.present_rates(state, paces) for hazard in self._added]
        ages = state.age[self._ageing]
        if self._at_start:  # a later life is drawn with its mass at 0, which must not be forced as well
            ages = np.maximum(ages, np.minimum(state.now, INSTANT))
        reached = np.empty_like(ages)
        for hazard, rows in self._laws:
            reached[rows] = hazard.at(ages[rows])
        return Exposure(np.concatenate([self._rates * paces[self._steady], *added]), paces[self._ageing], ages, reached)

    def gained(self, exposure: Exposure, time: Array) -> Array:
        """The cumulative hazard of each cause over this much time."""
        rates, paces, ages, reached = exposure
        gained = np.empty((len(rates) + len(paces), len(time)))
        np.multiply(rates, time, out=gained[: len(rates)])
        for hazard, rows in self._laws:
            np.fmax(hazard.at(ages[rows] + paces[rows] * time) - reached[rows], 0.0, out=gained[len(rates) :][rows])
        return gained

    def strikes(
        self, exposure: Exposure, histories: Indices, causes: Indices, gain: Array, span: Array
    ) -> tuple[Array, Array]:
        """When each cause has gained this much hazard in its history, and how much all causes have gained by then."""
        rates, ageing = exposure.rates, causes - len(exposure.rates)
        paces, ages, reached = (np.take(rows, histories, axis=1) for rows in exposure[1:])
        times, own = np.empty(len(causes)), np.flatnonzero(ageing < 0)
        times[own] = gain[own] / rates[causes[own], histories[own]]
        for hazard, rows in self._laws:
            own = np.flatnonzero((ageing >= rows.start) & (ageing < rows.stop))
            cells = ageing[own], own
            times[own] = (hazard.time_of(reached[cells] + gain[own]) - ages[cells]) / paces[cells]
        times = np.fmin(np.fmax(times, 0.0), span[histories])
        together = Exposure(rates.sum(axis=0, keepdims=True)[:, histories], paces, ages, reached)
        return times, self.gained(together, times).sum(axis=0)


@lru_cache(maxsize=32)
def causes_of(machine: Machine) -> Causes:
    return Causes(machine)


def _stretch_the_oldest(sampler: Sampler, state: State, rest: Array, histories: Indices, ages: Array) -> None:
    """A few very long repairs cause most failures, so they are drawn more often, and weighted for it."""
    share, factor = _STRETCHED
    order = np.lexsort((-ages, histories))
    oldest = order[np.diff(histories[order], prepend=-1) > 0]
    sampler.spend(15 * rest.size, 14)
    rest[oldest] *= np.where(sampler.random.random(oldest.size) < share, factor, 1.0)
    state.weights[0, histories[oldest]] /= 1 - share + share / factor * np.exp(rest[oldest] * (1 - 1 / factor))


def _is_settled_at_start(leaf: Leaf) -> bool:
    """Whether it is a `probability` part that is drawn only once, at time 0."""
    law, is_drawn_again = leaf.node.body, leaf.life.may_be_finite or leaf.renewed_every < np.inf
    is_uncertain = isinstance(law, Probability) and law.failure > 0 and law.success > 0
    return is_uncertain and not (is_drawn_again or leaf.clock or leaf.node.age or leaf.node.installed_at)


def _is_spread(leaf: Leaf, layout: Layout) -> bool:
    """Whether its chance to be failed from the start is forced."""
    law = leaf.node.body
    if not (isinstance(law, Law) and (hazard := cumulative_hazard(law))):
        return _is_settled_at_start(leaf)
    with quiet():
        mass = hazard.at(np.zeros(1))[0] if law.support.below_zero else 0.0
    return bool(0 < mass < _RARE_MASS) and not (leaf.clock or leaf.node.age or leaf.node.installed_at or layout.aged)


def _hazard_of(law: Law, is_spread: bool = False) -> CumulativeHazard:
    if isinstance(law, Probability):
        return at_the_start(law)
    found = cumulative_hazard(law)
    assert found is not None
    return with_spread_start(found) if is_spread else found
