"""Open-PSA's distributions, in hours."""

import math

from relcalc.formats.faulttree.findings import fault
from relcalc.formats.openpsa.tags import Tag
from relcalc.formats.openpsa.values import RATES, TIMES, Clock, Life, Number, Value, finite, parameter, size_of
from relcalc.model.laws import Exponential, Weibull

# The arguments before the time, each with the units that it may have.
BUILT_INS: dict[str, dict[str, dict[str, float]]] = {
    "exponential": {"rate": RATES},
    "Weibull": {"scale": TIMES, "shape": {}, "time shift": TIMES},
}


def distribution(tag: Tag, arguments: list[Value]) -> Number | Life:
    """The chance of failure by the time that is the last argument."""
    converting = any(size_of(argument) != 1 for argument in arguments)
    roles = [*BUILT_INS[tag.kind].items(), ("time", TIMES)]
    try:
        *given, time = (
            _in_hours(tag, argument, role, units, converting)
            for argument, (role, units) in zip(arguments, roles, strict=True)
        )
        running = isinstance(arguments[-1], Clock) and time > 0
        if tag.kind == "exponential":
            (rate,) = given
            return Life(Exponential(rate and parameter(rate * time))) if running else _chance(rate * time)
        scale, shape, shift = given
        if not (scale and shape):
            raise fault("the scale and the shape of <Weibull> must be above 0", tag.place)
        if not running:
            return _chance((max(time - shift, 0.0) / scale) ** shape)
        return Life(Weibull(parameter(shape), parameter(scale / time), finite(shift / time)))
    except OverflowError:
        raise fault(f"the arguments of <{tag.kind}> are too large or too small to compute with", tag.place) from None


def _chance(cumulative_hazard: float) -> Number:
    return Number(-math.expm1(-cumulative_hazard), rest=math.exp(-cumulative_hazard))


def _in_hours(tag: Tag, argument: Value, role: str, units: dict[str, float], converting: bool) -> float:
    about = f"the {role} of <{tag.kind}>"
    if isinstance(argument, Clock) and role == "time":
        value, unit = argument.speed, argument.unit
    elif isinstance(argument, Number):
        value, unit = argument.value, argument.unit
    else:
        raise fault(f"{about} is a function of time, which is not supported", tag.place)
    if value < 0:
        raise fault(f"{about} cannot be negative", tag.place)
    if unit not in units and (unit in TIMES or unit in RATES):
        raise fault(f"{about} cannot be in {unit}", tag.place)
    if converting and units and value and unit not in units:
        hint = "make it a parameter with a unit, or give everything in hours"
        raise fault(f"{about} has no unit, while another argument is in years or FIT", tag.place, hint)
    return finite(value * size_of(argument))
