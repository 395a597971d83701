"""The maximum of the likelihood, or the reason why there is none."""

import math
from dataclasses import dataclass, replace

import numpy as np

from relcalc.fitting import families
from relcalc.fitting.families import Family, Figure
from relcalc.fitting.life_data import LifeData
from relcalc.fitting.likelihood import Likelihood
from relcalc.fitting.search import Peaks, peaks, polished
from relcalc.model.laws import Law
from relcalc.numerics.arrays import Array, Indices, quiet

_BINS = (1024, 16_384)  # for large data, tried in turn before the rows themselves
_CONDENSING_ERROR = 1e-9  # of the log-likelihood for each failure, which moves an estimate by a few times as much
_FLATTEST = 1e-3  # z spans less than this over all the data: the law is as good as infinitely wide
_STEEPEST = 1e12  # and more than this: it is a step, within the rounding of the ages
_NO_BETTER = 1e-6  # a difference in log-likelihood that may be rounding
_LARGEST_LOGARITHM = 690  # of a parameter that a model can hold


class NoEstimate(Exception):
    """The data give this law no maximum. The message says why."""


@dataclass(frozen=True)
class Estimate:
    law_name: str
    fixed_shape: float | None
    likelihood: Likelihood
    shift: float
    shape_peak: Peaks  # of the likelihood over the logarithm of the shape, with the best shift at each
    least_log_shape: float
    log_likelihood: float
    units: int

    @property
    def family(self) -> Family:
        return families.family(self.law_name, self.fixed_shape)

    @property
    def aicc(self) -> float:
        """Akaike's criterion with the correction for small samples; infinite if there are too few units for it."""
        k = self.family.free_parameters
        spare = self.units - k - 1
        return 2 * k - 2 * self.log_likelihood + 2 * k * (k + 1) / spare if spare > 0 else math.inf

    @quiet()
    def value(self, figure: Figure) -> float:
        log_shape = self.shape_peak.place
        found = figure.function(self.likelihood.location(np.array([self.shift]), log_shape), log_shape)
        return float((np.exp(found) if figure.logarithmic else found)[0])

    @property
    def parameters(self) -> dict[str, float]:
        values = {name: self.value(figure) for name, figure in self.family.parameters.items()}
        return values | {"shape": self.fixed_shape} if self.fixed_shape and "shape" in values else values

    @property
    def law(self) -> Law:
        return self.family.law(**self.parameters)

    def ridge(self, log_shapes: Array) -> Peaks:
        """The best shift at each shape."""
        return _ridge(self.likelihood, log_shapes, self.shift)


@quiet()
def estimate(data: LifeData, family: Family) -> Estimate:
    """The maximum-likelihood estimate. Raises NoEstimate if there is none."""
    _check_for_a_maximum(data, family)
    whole = Likelihood.of(data, family.standard, in_log_time=family.in_log_time)
    units = data.failures + data.suspensions
    for bins in _BINS:
        if (likelihood := whole.condensed(bins)).size < whole.size:
            found = _maximum(likelihood, family, units)
            true = float(whole(np.array([found.shift]), found.shape_peak.place)[0]) + whole.jacobian
            if abs(true - found.log_likelihood) <= _CONDENSING_ERROR * data.failures:
                return replace(found, log_likelihood=true)
    return _maximum(whole, family, units)


def _check_for_a_maximum(data: LifeData, family: Family) -> None:
    if not data.failures:
        raise NoEstimate("no unit has failed")
    seen_working = data.lower[data.lower > data.entry]
    if not seen_working.size:
        raise NoEstimate("every unit had failed when it was first seen, so the shorter the life, the better it fits")
    if family.fixed_shape is None and seen_working.max() <= (first := data.upper.min()):
        raise NoEstimate(
            f"all failures may have come at the age {first:g}, and no unit is known to have outlived it, "
            "so the data say nothing of the spread"
        )


def _ridge(likelihood: Likelihood, log_shapes: Array, start: float) -> Peaks:
    return peaks(lambda which, shift: likelihood(shift, log_shapes[which, None]), np.full_like(log_shapes, start))


def _maximum(likelihood: Likelihood, family: Family, units: int) -> Estimate:
    if family.fixed_shape is None:
        top, least, shift = _best_shape(likelihood, family)
    else:
        least, shift = math.log(family.fixed_shape), 0.0
        top = Peaks(np.array([least]), np.zeros(1), np.zeros(1))
    best = polished(lambda which, shifts: likelihood(shifts, top.place), _ridge(likelihood, top.place, shift))
    log_likelihood = float(best.height[0]) + likelihood.jacobian
    top = top._replace(height=best.height)
    found = Estimate(
        family.name, family.fixed_shape, likelihood, float(best.place[0]), top, least, log_likelihood, units
    )
    location = likelihood.location(best.place, top.place)
    logarithms = [each.function(location, top.place)[0] for each in family.parameters.values() if each.logarithmic]
    if not (math.isfinite(log_likelihood) and all(abs(each) < _LARGEST_LOGARITHM for each in logarithms)):
        raise NoEstimate("its best parameters are too large or too small to compute with")
    return found


def _best_shape(likelihood: Likelihood, family: Family) -> tuple[Peaks, float, float]:
    """The top of the profile over the shape, the least log shape that is tried, and a shift near the best."""
    least, start, most = family.standard.log_shapes(likelihood.span, _FLATTEST, _STEEPEST)
    shift = 0.0

    def profile(which: Indices, log_shapes: Array) -> Array:
        nonlocal shift
        ridge = _ridge(likelihood, log_shapes.ravel(), shift)
        shift = float(ridge.place[ridge.place.size // 2])
        return ridge.height.reshape(log_shapes.shape)

    top = peaks(profile, np.array([start]), least, most)
    if top.place[0] >= most:
        raise NoEstimate("the failures are too close together to show a spread")
    # Only the chance of an interval with one open end, or a truncated one, survives as the law grows infinitely wide.
    may_flatten = likelihood.entered.values.size or not (likelihood.exact.values.size or likelihood.widths.size)
    if may_flatten and (
        top.place[0] < least + 2 or _ridge(likelihood, np.array([least]), shift).height > top.height - _NO_BETTER
    ):
        raise NoEstimate("the wider the law, the better it fits, without end")
    return polished(profile, top), least, shift
