"""What an Open-PSA expression stands for: a number, a multiple of the mission time, or a life distribution."""

import math
import operator
from collections.abc import Callable
from functools import reduce
from typing import NamedTuple

from relcalc.formats.faulttree.findings import fault, unsupported
from relcalc.formats.openpsa.tags import Tag
from relcalc.formats.quantities.decimals import LARGEST, SMALLEST
from relcalc.model.laws import Exponential, Uniform
from relcalc.model.node import Node


class Number(NamedTuple):
    value: float
    unit: str = ""  # as declared; the value is in that unit
    rest: float | None = None  # 1 - value, where that is known to more digits than subtraction gives


class Clock(NamedTuple):
    """speed × t, where t is the mission time in hours."""

    speed: float
    unit: str = ""


class Life(NamedTuple):
    """share × Q(t), where Q is the chance that the node is failed."""

    node: Node
    share: float = 1.0


class Survival(NamedTuple):
    """exp(-rate × t), on its way to becoming 1 - exp(-rate × t)."""

    rate: float


Value = Number | Clock | Life | Survival

# The size of each unit in hours, or per hour.
TIMES = {"hours": 1.0, "years": 8760.0}
RATES = {"hours-1": 1.0, "years-1": 1 / 8760, "fit": 1e-9}
UNITS = (*TIMES, *RATES, "bool", "int", "float", "demands")


def size_of(value: Value) -> float:
    """The size of the value's unit, which is 1 unless it must be converted."""
    unit = value.unit if isinstance(value, Number | Clock) else ""
    return TIMES.get(unit) or RATES.get(unit, 1.0)


def _folding(step: Callable[[float, float], float]) -> Callable[..., float]:
    return lambda *numbers: reduce(step, numbers)


def _lognormal_mean(first: float, second: float, level: float | None = None) -> float:
    """Three arguments are the mean, an error factor and its confidence level; two are mu and sigma."""
    return math.exp(first + second * second / 2) if level is None else first


_Operation = tuple[int, float, Callable[..., float]]  # the fewest and the most arguments, and the function
_FUNCTIONS = "acos asin atan cos cosh exp log log10 sin sinh tan tanh sqrt ceil floor".split()  # noqa: SIM905
_COMPARISONS = {"eq": "eq", "df": "ne", "lt": "lt", "gt": "gt", "leq": "le", "geq": "ge"}
OPERATIONS: dict[str, _Operation] = {
    **{name: (1, 1, getattr(math, name)) for name in _FUNCTIONS},
    **{name: (2, 2, getattr(operator, function)) for name, function in _COMPARISONS.items()},
    "pi": (0, 0, lambda: math.pi),
    "neg": (1, 1, operator.neg),
    "abs": (1, 1, abs),
    "add": (1, math.inf, lambda *numbers: math.fsum(numbers)),
    "sub": (1, math.inf, _folding(operator.sub)),
    "mul": (1, math.inf, _folding(operator.mul)),
    "div": (1, math.inf, _folding(operator.truediv)),
    "mod": (2, 2, math.fmod),
    "pow": (2, 2, math.pow),
    "min": (1, math.inf, _folding(min)),
    "max": (1, math.inf, _folding(max)),
    "mean": (1, math.inf, lambda *numbers: math.fsum(numbers) / len(numbers)),
    "not": (1, 1, operator.not_),
    "and": (1, math.inf, lambda *numbers: all(numbers)),
    "or": (1, math.inf, lambda *numbers: any(numbers)),
    # A random deviate stands for its mean.
    "uniform-deviate": (2, 2, lambda low, high: (low + high) / 2),
    "normal-deviate": (2, 2, lambda mean, sd: mean),
    "lognormal-deviate": (2, 3, _lognormal_mean),
    "gamma-deviate": (2, 2, lambda shape, scale: shape * scale),
    "beta-deviate": (2, 2, lambda alpha, beta: alpha / (alpha + beta)),
}


def operate(tag: Tag, arguments: list[Value]) -> Value:
    if any(size_of(argument) != 1 for argument in arguments):
        message = f"<{tag.kind}> of a value in years or FIT is not supported: the file may be converting it itself"
        raise unsupported(message, tag.place, "give the value in hours, or per hour, and declare that unit")
    numbers = [argument.value for argument in arguments if isinstance(argument, Number)]
    try:
        if len(numbers) < len(arguments):
            return _over_time(tag, arguments, numbers)
        result = finite(OPERATIONS[tag.kind][2](*numbers))
    except (ArithmeticError, ValueError):
        raise fault(f"<{tag.kind}> of {', '.join(f'{n:g}' for n in numbers)} has no finite value", tag.place) from None
    match tag.kind, arguments:
        case "exp", _:
            return Number(result, rest=-math.expm1(numbers[0]))
        case "sub", [Number(1), Number(value, rest=float(rest))]:
            return Number(rest, rest=value)
    return Number(result)


def finite(value: float) -> float:
    if not abs(value) <= LARGEST:
        raise OverflowError
    return float(value)


def parameter(value: float) -> float:
    """A rate or a time that is to be above 0, and so must not have underflowed."""
    if value < SMALLEST:
        raise OverflowError
    return finite(value)


def exponential(rate: float) -> Node:
    return Node("exponential", Exponential(rate))


def proportional(clock: Clock, tag: Tag) -> Life:
    """λt as a probability. It stays at 1 from 1 / λ on, so it is the distribution of a uniform life."""
    if clock.speed < 0 or 0 < clock.speed < SMALLEST:
        raise fault(f"{clock.speed:g} times the mission time is not a probability that can be computed with", tag.place)
    return Life(Node("uniform", Uniform(0.0, 1 / clock.speed)) if clock.speed else exponential(0.0))


def _over_time(tag: Tag, arguments: list[Value], numbers: list[float]) -> Value:
    """The few operations after which a function of time is still one that a model can hold."""
    varying = [argument for argument in arguments if not isinstance(argument, Number)]
    if tag.kind == "div" and arguments[0] is varying[0]:
        factor = 1 / math.prod(numbers)
    else:
        factor = {"mul": math.prod(numbers), "neg": -1.0}.get(tag.kind, math.nan)
    match tag.kind, arguments, varying:
        case "exp", [Clock(speed)], _ if speed <= 0:
            return Survival(abs(speed) and parameter(-speed))
        case "sub", [Number(1), Survival(rate)], _:
            return Life(exponential(rate))
        case _, _, [Clock(speed)] if not math.isnan(factor):
            return Clock(finite(speed * factor))
        case _, _, [Life(node, share)] if not math.isnan(factor):
            return Life(node, finite(share * factor))
    hint = "a time may be a constant or a multiple of the mission time, in a built-in such as <exponential>"
    raise unsupported(f"<{tag.kind}> of something that depends on the mission time is not supported", tag.place, hint)
