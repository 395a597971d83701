"""Open-PSA's random deviates as distributions, for when they are drawn and not taken at their means."""

import math
from collections.abc import Callable

from relcalc.formats.faulttree.findings import fault
from relcalc.formats.openpsa.tags import Tag
from relcalc.formats.openpsa.values import Number, Value, finite
from relcalc.formats.quantities.decimals import SMALLEST
from relcalc.model import distributions


def _lognormal(first: float, second: float, level: float | None = None) -> distributions.Lognormal:
    """Three arguments are the mean, an error factor and its one-sided level; two are mu and sigma."""
    if level is None:
        return distributions.Lognormal(first, second)
    sigma = math.log(second) / distributions.normal_quantile(level)
    return distributions.Lognormal(math.log(first) - sigma * sigma / 2, sigma)


DEVIATES: dict[str, Callable[..., distributions.Distribution]] = {
    "uniform-deviate": distributions.Uniform,
    "normal-deviate": distributions.Normal,
    "lognormal-deviate": _lognormal,
    "gamma-deviate": distributions.Gamma,
    "beta-deviate": distributions.Beta,
}


def drawn(tag: Tag, arguments: list[Value], level: float) -> Number:
    numbers = [argument.value for argument in arguments if isinstance(argument, Number)]
    try:
        value = finite(DEVIATES[tag.kind](*numbers).quantile(level))
    except (ArithmeticError, ValueError):
        message = f"<{tag.kind}> of {', '.join(f'{each:g}' for each in numbers)} cannot be drawn from"
        raise fault(message, tag.place, "check its arguments") from None
    return Number(value if abs(value) >= SMALLEST else 0.0)
