"""A lifetime prepared for use as a factor in a convolution integral."""

from functools import cached_property

import numpy as np

from relcalc.lifetimes.base import Lifetime
from relcalc.lifetimes.redundancy.features import features
from relcalc.lifetimes.tabulation.table import ChebyshevTable
from relcalc.lifetimes.tabulation.tabulated import table_of
from relcalc.numerics.arrays import TINY, Array
from relcalc.numerics.quadrature.convolution import integrate
from relcalc.numerics.quadrature.domain import Domain, Features
from relcalc.numerics.tails import Tails
from relcalc.numerics.times import Times, snapped

_UNSEEN = 1e-6


class Operand:
    def __init__(self, lifetime: Lifetime) -> None:
        self.lifetime = lifetime

    def at(self, times: Times) -> Tails:
        return self.lifetime.at(times) if self.lifetime.cheap else self._table.at(times)

    def error_from(self, result: Tails) -> Array:
        if self.lifetime.cheap:
            return np.full_like(result.failure, 1e-14)
        return self._table.error_from(result)

    @cached_property
    def _table(self) -> ChebyshevTable:
        return table_of(self.lifetime)

    @cached_property
    def features(self) -> Features:
        return features(self._table, self.lifetime.breaks)


def against(
    first: Operand, second: Operand, ends: Times, base: Times, slope: float, least: Times | None = None
) -> tuple[Tails, Array]:
    """The integrals of the second's S, F and f at y = base - slope × x, over the first's failures at x <= end.

    The second result holds the absolute errors of the three. With base = end and slope 1, this is a convolution.
    `least` is y at x = end, if that is above 0.
    """
    known = np.zeros((3, ends.origin.size))
    for time, mass in zip(*first.lifetime.atoms, strict=True):
        y = Times(snapped(base.origin - slope * time, second.features.breaks, ends.origin), base.offset)
        known += np.where(ends.since(time) >= 0, mass * np.array(second.at(y)), 0.0)
    if slope > 0:  # a point mass of the second meets the first's density
        for time, mass in zip(*second.lifetime.atoms, strict=True):
            origin = snapped((base.origin - time) / slope, first.features.breaks, ends.origin)
            inside = True if least is None else least.since(time) < 0
            known[2] += np.where(inside, mass / slope * first.at(Times(origin, base.offset / slope)).density, 0.0)

    def integrand(x: Times, y: Times, dx: Array) -> Array:
        rows: Array = np.array(second.at(y)) * (first.at(x).density * dx)
        return rows

    if first.lifetime.discrete:
        return Tails(*known), np.zeros_like(known)
    total, error = integrate(Domain(ends, base, slope, first.features, second.features), integrand, known)
    return Tails(*total), error


def normalised(tails: Tails, errors: Array, *operands: Operand) -> tuple[Tails, Array]:
    """Tails scaled to sum to 1, and their relative error: the quadrature's, their operands', and that shortfall."""
    total = tails.survival + tails.failure
    own = np.where(tails.failure < tails.survival, errors[1], errors[0]) / np.maximum(tails.smaller, TINY)
    # The operands' errors are ripples of their tables, which an integral smooths: they add as random ones do.
    inherited = np.sqrt(sum(operand.error_from(tails) ** 2 for operand in operands))
    # A shortfall beyond rounding is mass that went unseen, and all of it may belong to the smaller tail.
    shortfall = np.abs(total - 1)
    shortfall = np.where(shortfall > _UNSEEN, shortfall / np.maximum(tails.smaller / total, TINY), shortfall)
    return Tails(*(array / total for array in tails)), own + np.maximum(inherited, shortfall)
