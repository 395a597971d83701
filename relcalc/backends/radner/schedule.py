"""How many stages a system has, and what each is built from."""

from typing import NamedTuple

import numpy as np

from relcalc import limits
from relcalc.errors import Place, UnsolvableError
from relcalc.model.groups import SeriesParallel
from relcalc.model.node import Node
from relcalc.numerics.arrays import Array


class Schedule(NamedTuple):
    order: int
    mixed: bool
    label: str
    place: Place | None

    @classmethod
    def of(cls, node: Node) -> "Schedule":
        system = node.body
        assert isinstance(system, SeriesParallel)
        return cls(system.order, system.mixed_orders, f"{node.label} of order {system.order:,}", node.place)

    def blend(self, old: Array, new: Array, left: Array) -> Array:
        """What the next stage is built from. With mixed orders that is the mean of all orders so far."""
        if not self.mixed:
            return new
        weight = np.where(left > 1, 1 / (self.order - left + 2), 1.0)
        return np.where(left > 1, (1 - weight) * old, 0.0) + weight * new

    def growth(self, slope: float) -> float:
        """The log of the factor by which all the stages multiply a small distance from a fixed point."""
        if not self.mixed:
            return float(self.order * np.log(slope))
        return float(np.log(slope) + np.log1p((slope - 1) / np.arange(2, self.order + 1)).sum())

    def refusal(self, reason: str, highest: int) -> UnsolvableError:
        hint = f"use an order up to {highest:,}, or --method radner for the limit at infinite order"
        return UnsolvableError(f"{self.label} {reason}", self.place, hint)

    def too_slow(self) -> UnsolvableError:
        most = limits.SERIES_PARALLEL_STAGES
        return self.refusal(f"is still changing after {most:,} stages", most)
