"""The first four moments of a failure time, and their algebra."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from relcalc.numerics.arrays import EPSILON


class Moments(NamedTuple):
    """The mean and the central moments, with the absolute error of the mean and the relative error of the rest."""

    mean: float
    variance: float
    third: float
    fourth: float
    mean_error: float = 0.0
    spread_error: float = 0.0

    @classmethod
    def closed_form(cls, mean: float, variance: float, skewness: float, kurtosis: float) -> "Moments":
        third, fourth = skewness * variance * math.sqrt(variance), kurtosis * variance * variance
        return cls(mean, variance, third, fourth, 16 * EPSILON * abs(mean), 64 * EPSILON)

    @classmethod
    def about(cls, centre: float, values: Sequence[float], mean_error: float, spread_error: float) -> "Moments":
        """From E[(T - centre)^k] for k = 1 to 4. Digits cancel unless the centre is within a few sd of the mean."""
        m1, m2, m3, m4 = values
        variance = max(m2 - m1 * m1, 0.0)
        third = m3 - m1 * (3 * m2 - 2 * m1 * m1)
        fourth = max(m4 - m1 * (4 * m3 - m1 * (6 * m2 - 3 * m1 * m1)), 0.0)
        return cls(centre + m1, variance, third, fourth, mean_error, spread_error)

    @property
    def sd(self) -> float:
        return math.sqrt(self.variance)

    @property
    def skewness(self) -> float | None:
        return self.third / self.variance / self.sd if self._has_shape else None

    @property
    def kurtosis(self) -> float | None:
        return self.fourth / self.variance / self.variance if self._has_shape else None

    @property
    def _has_shape(self) -> bool:
        """Whether there is any spread, and its fourth power fits in a float."""
        return self.variance > 1e-150 and math.isfinite(self.fourth)

    def around(self, point: float) -> tuple[float, float, float, float]:
        """E[(T - point)^k] for k = 1 to 4."""
        if math.isinf(self.mean):
            return (math.inf,) * 4
        d = self.mean - point
        return (
            d,
            self.variance + d * d,
            self.third + d * (3 * self.variance + d * d),
            self.fourth + d * (4 * self.third + d * (6 * self.variance + d * d)),
        )

    def plus(self, other: "Moments") -> "Moments":
        """Of the sum of two independent times."""
        if math.isinf(self.mean) or math.isinf(other.mean):
            return INFINITE
        mean = self.mean + other.mean
        return Moments(
            mean,
            self.variance + other.variance,
            self.third + other.third,
            self.fourth + other.fourth + 6 * self.variance * other.variance,
            self.mean_error + other.mean_error + EPSILON * abs(mean),
            max(self.spread_error, other.spread_error),
        )


INFINITE = Moments(math.inf, math.inf, math.inf, math.inf)


def mixed(parts: Iterable[tuple[float, Moments]]) -> Moments:
    """Of a time that follows each part with its weight."""
    used = [(weight, part) for weight, part in parts if weight > 0]
    if any(math.isinf(part.mean) for _, part in used):
        return INFINITE
    centre = max(used, key=lambda pair: pair[0])[1].mean  # keeps the variance of equal means exactly
    centre += sum(weight * (part.mean - centre) for weight, part in used)
    terms = [[weight * value for value in part.around(centre)] for weight, part in used]
    mean_error = sum(weight * (part.mean_error + 4 * EPSILON * abs(part.mean)) for weight, part in used)
    spread_error = max(part.spread_error for _, part in used)
    return Moments.about(centre, [sum(column) for column in zip(*terms, strict=True)], mean_error, spread_error)
