"""The arguments of the Python interface, checked. A wrong one is an InputError."""

import math
from collections.abc import Callable, Iterable
from numbers import Integral, Real

from relcalc import limits
from relcalc.analyses.summary import Question
from relcalc.backends.protocol import Sampling
from relcalc.errors import InputError

Numbers = float | Iterable[float]


def question_of(
    at: Numbers, percentiles: Numbers | None, reliability: Numbers, tree: bool, mission: float | None
) -> Question:
    if percentiles is not None:
        percentiles = numbers_of("percentiles", percentiles, "between 0 and 100", lambda value: 0 < value < 100)
    times = times_of(at)
    levels = numbers_of("reliability", reliability, "between 0 and 1", lambda value: 0 < value < 1)
    return Question(times, percentiles, levels, tree, length_of(mission))


def times_of(at: Numbers) -> tuple[float, ...]:
    return numbers_of("at", at, "finite and not negative", lambda value: 0 <= value < math.inf)


def length_of(mission: object) -> float | None:
    if mission is None:
        return None
    if not isinstance(mission, Real) or not 0 < float(mission) < math.inf:
        raise InputError(f"mission takes one time that is finite and above 0, not {mission!r}")
    return float(mission)


def confidence_of(level: float) -> float:
    least, most = limits.LEAST_CONFIDENCE, limits.MOST_CONFIDENCE
    return numbers_of("confidence", [level], f"from {least} to {most}", lambda value: least <= value <= most)[0]


def sampling_of(samples: object, seed: object) -> Sampling:
    return Sampling(None if samples is None else whole_number("samples", samples, 2), whole_number("seed", seed, 0))


def numbers_of(name: str, given: Numbers, rule: str, holds: Callable[[float], bool]) -> tuple[float, ...]:
    values: list[object] = list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    numbers = tuple(float(value) for value in values if isinstance(value, Real))
    if len(numbers) < len(values) or not all(map(holds, numbers)):
        raise InputError(f"{name} takes numbers that are {rule}, not {given!r}")
    return numbers


def whole_number(name: str, value: object, least: int) -> int:
    if (isinstance(value, Integral) or (isinstance(value, float) and value.is_integer())) and int(value) >= least:
        return int(value)
    raise InputError(f"{name} must be a whole number, {least} or more, not {value!r}")
