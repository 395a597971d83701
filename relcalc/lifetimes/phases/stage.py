"""A mission during one phase: a decision diagram over segments, of which only that phase's still change."""

from collections.abc import Callable, Mapping
from functools import cached_property

import numpy as np

from relcalc.lifetimes.base import Breaks, Lifetime, merged
from relcalc.numerics.arrays import Array
from relcalc.numerics.tails import Estimate, Tails
from relcalc.numerics.times import Times
from relcalc.structure.bdd.evaluation import Diagram, weighted

# What has failed in earlier phases cancels in every importance, and avoiding that takes far longer than the rest.
_DENSITY_CANCELLATION = 1e8  # leaves the density seven digits
_ERROR_CANCELLATION = 1e13  # and an error estimate two


class Stage(Lifetime):
    """It holds from the start of its phase on. Both mappings go by the diagram's levels."""

    def __init__(self, diagram: Diagram, past: Mapping[int, Estimate], running: Mapping[int, Lifetime]) -> None:
        self._diagram, self._running = diagram, running
        self._past = np.zeros((3, len(past) + len(running), 1))
        for level, state in past.items():
            self._past[:, level] = state

    def at(self, times: Times) -> Tails:
        rows = self._past.repeat(times.origin.size, axis=2)
        rows[2] = 0.0
        return self._combined(rows, lambda life: life.at(times), _DENSITY_CANCELLATION)

    def error_estimate(self, times: Times) -> Estimate:
        tails = self._combined(
            self._past.repeat(times.origin.size, axis=2), lambda life: life.error_estimate(times), _ERROR_CANCELLATION
        )
        return tails.with_error(tails.density + self._diagram.rounding * tails.smaller)

    def _combined(self, rows: Array, ask: Callable[[Lifetime], Tails | Estimate], cancellation: float) -> Tails:
        for level, life in self._running.items():
            rows[:, level] = ask(life)
        p, q, linear = rows
        survival, failure, birnbaum, _ = self._diagram.value(p, q, linear, cancellation=cancellation)
        return Tails(survival, failure, weighted(linear, birnbaum))

    @cached_property
    def breaks(self) -> Breaks:
        return merged(item for life in self._running.values() for item in life.breaks.items()) or {0.0: 0.0}
