"""The scale and the ticks of one side of a chart."""

import math
from typing import NamedTuple

from relcalc.rendering.numbers import figure


class Axis(NamedTuple):
    low: float
    high: float
    logarithmic: bool = False

    def share(self, value: float) -> float:
        """0 at the low end and 1 at the high one."""
        if self.logarithmic:
            return (math.log(value) - math.log(self.low)) / (math.log(self.high) - math.log(self.low))
        return (value - self.low) / (self.high - self.low)

    def ticks(self, most: int = 6) -> list[tuple[float, str]]:
        """Round values with their labels. There are at most `most` steps between them."""
        if self.logarithmic:
            first, last = math.ceil(math.log10(self.low) - 1e-9), math.floor(math.log10(self.high) + 1e-9)
            stride = max(math.ceil((last - first) / most), 1)
            values = [float(f"1e{power}") for power in range(first, last + 1) if power % stride == 0]
        else:
            step = round_step((self.high - self.low) / most)
            first, last = math.ceil(self.low / step - 1e-9), math.floor(self.high / step + 1e-9)
            values = [index * step for index in range(first, last + 1)]
        return [(value, _label(value)) for value in values]


def _label(value: float) -> str:
    """Only the ticks of a narrow range need many digits."""
    short = figure(value, digits=5)
    return short if math.isclose(float(short), value, rel_tol=1e-13) else figure(value, digits=13)


def round_step(least: float) -> float:
    """The first of 1, 2, 2.5 and 5 times a power of ten that is at least this."""
    decade = 10.0 ** math.floor(math.log10(least))
    return next(factor * decade for factor in (1, 2, 2.5, 5, 10) if factor * decade >= least * (1 - 1e-9))


def decades(low: float, high: float) -> Axis:
    """A logarithmic axis between powers of ten that holds both values."""
    top = math.ceil(math.log10(high) - 1e-9)
    return Axis(10.0 ** min(math.floor(math.log10(low)), top - 1), 10.0**top, logarithmic=True)
