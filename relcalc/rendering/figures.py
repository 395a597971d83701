"""A result's figures as labelled text. Every kind of report draws on these."""

import math
from dataclasses import replace
from typing import NamedTuple

from relcalc.analyses.results import Point, Result, Verdict
from relcalc.formats.quantities.units import TIME_UNITS
from relcalc.model.measures import Dimension
from relcalc.rendering import numbers
from relcalc.rendering.numbers import chance, figure, given, margin, with_error

_NEAR_ONE = 1e-15  # how well a verdict, which lacks the complement, knows a chance near 1
_IN_A_YEAR = {"days": 365, "hours": 8760, "minutes": 8760 * 60, "seconds": 8760 * 3600}


class Figure(NamedTuple):
    label: str
    value: float | None
    text: str
    unit: str | None = None
    gloss: str = ""  # the same in everyday terms

    @property
    def heading(self) -> str:
        return headed(self.label, self.unit)

    @property
    def with_unit(self) -> str:
        """The text and its unit, with infinity and the undefined in words."""
        if self.value is not None and math.isinf(self.value):
            return "infinite"
        text = f"{self.text} {self.unit}" if self.unit and self.value is not None else self.text
        return f"{text} ({self.gloss})" if self.gloss else text


def headed(label: str, unit: str | None) -> str:
    return f"{label} ({unit})" if unit else label


def is_limit(result: Result) -> bool:
    """Whether the figures are approximate only in that they are those of infinite order."""
    sampled_or_fitted = "montecarlo" in result.backends or result.fits
    return result.method == "radner" and result.accuracy.kind == "approximation" and not sampled_or_fitted


def as_shown(result: Result) -> Result:
    """The result as it is displayed. An infinite-order limit is shown to full digits, although it is approximate.

    Its error as an estimate of the finite system is unknown, but the limit itself is known accurately.
    """
    if not is_limit(result):
        return result
    return replace(
        result,
        accuracy=replace(result.accuracy, mttf_error=0.0, mtbf_error=0.0, mttr_error=0.0),
        percentiles=tuple(replace(each, error=0.0) for each in result.percentiles),
        time_to_reliability=tuple(replace(each, error=0.0) for each in result.time_to_reliability),
        at=tuple(replace(each, error=0.0) for each in result.at),
        probability=result.probability and replace(result.probability, error=0.0),
        requirements=result.requirements and tuple(replace(each, error=0.0) for each in result.requirements),
    )


def is_mission(result: Result) -> bool:
    """Whether the system may outlast its phases, after which it never fails, so that its moments say nothing."""
    return bool(result.phases) and result.mttf == math.inf


def headline(result: Result) -> list[Figure]:
    """The figures to lead with."""
    if (fixed := result.probability) is not None:
        return [
            Figure("Probability of failure", fixed.unreliability, unreliability(fixed)),
            Figure("Probability of success", fixed.reliability, reliability(fixed)),
        ]
    accuracy, repaired = result.accuracy, result.mtbf_basis == "repair"
    if is_mission(result) and result.phases:
        up, down, error = (last := result.phases[-1]).reliability, last.unreliability, last.error
        return [
            Figure("Mission reliability", up, chance(up, down, error)),
            Figure("Mission unreliability", down, chance(down, up, error)),
        ]
    if result.coherent is False:
        return _long_run(result) if result.availability is not None else []
    mtbf_error = accuracy.mttf_error if accuracy.mtbf_error is None and not repaired else accuracy.mtbf_error
    figures = [_time("MTTF", result.mttf, accuracy.mttf_error, result), _time("MTBF", result.mtbf, mtbf_error, result)]
    if result.mttr is not None or repaired:
        figures.append(_time("MTTR", result.mttr, accuracy.mttr_error, result))
    if result.mean_up_time is not None:
        figures.append(_time("Mean up time", result.mean_up_time, mtbf_error, result))
    if repaired:
        figures += _long_run(result)
    return [each._replace(text="not found") if each.value is None else each for each in figures]


def _long_run(result: Result) -> list[Figure]:
    up, down, error = result.availability, result.unavailability, result.accuracy.availability_error
    return [
        Figure("Availability", up, chance(up, down, error)),
        Figure("Unavailability", down, chance(down, up, error), gloss=_down_time(result)),
    ]


def _down_time(result: Result) -> str:
    """The unavailability as engineers quote it, where it is known well enough."""
    down, error = result.unavailability, result.accuracy.availability_error
    if result.time_unit not in TIME_UNITS or not down or (error or 0) > down / 2:
        return ""
    for unit, year in _IN_A_YEAR.items():
        if down * year >= (0.001 if unit == "seconds" else 2):
            return f"{figure(down * year, error and error * year, 3)} {unit} a year"
    return ""


def spread(result: Result) -> list[Figure]:
    """The moments after the mean."""
    if result.probability is not None or result.moments.mean is None or is_mission(result):
        return []
    moments, unit, error_share = result.moments, result.time_unit, relative_error(result)

    def moment(label: str, value: float | None, order: int, unit: str | None = None) -> Figure:
        # A result gives no errors for these, so their digits follow the mean's, less some for each order.
        size = max(abs(value or 0), 1.0) if order > 2 else value or 0
        error = None if error_share is None else order * error_share * size
        if order > 2 and value is not None and abs(value) < 10.0**-numbers.DIGITS:
            value = 0.0
        return Figure(label, value, figure(value, error), unit)

    return [
        moment("Standard deviation", moments.sd, 1, unit),
        moment("Variance", moments.variance, 2, unit and f"{unit}^2"),
        moment("Skewness", moments.skewness, 3),
        moment("Kurtosis", moments.kurtosis, 4),
    ]


def raw_moments(result: Result) -> list[Figure]:
    """E[T] to E[T^4] on one line, as the papers print them."""
    raw, error_share = result.moments.raw, relative_error(result)
    if result.probability is not None or raw[0] is None or math.isinf(raw[0]):
        return []
    texts = (figure(value, error_share and order * error_share * abs(value or 0)) for order, value in enumerate(raw, 1))
    return [Figure("Raw moments 1 to 4", None, ", ".join(texts))]


def lives(result: Result, asked: bool = True) -> list[Figure]:
    """The percentiles, then the times to each reliability. Uninformative percentiles appear only if `asked` for."""
    telling = (
        result.probability is None
        and not is_mission(result)
        and any(each.time is not None for each in result.percentiles)
    )
    percentiles = result.percentiles if asked or telling else ()
    return [
        *(_time(f"B{given(each.percent)}", each.time, each.error, result) for each in percentiles),
        *(
            _time(f"Time to R = {given(each.reliability)}", each.time, each.error, result)
            for each in result.time_to_reliability
        ),
    ]


def chances(point: Point) -> list[Figure]:
    """R and F at one time, and the availability if there is one."""
    time = given(point.time)
    figures = [
        Figure(f"R({time})", point.reliability, reliability(point)),
        Figure(f"F({time})", point.unreliability, unreliability(point)),
    ]
    if point.availability is not None:
        figures.append(Figure(f"A({time})", point.availability, availability(point)))
    return figures


def reliability(point: Point) -> str:
    return chance(point.reliability, point.unreliability, point.error)


def unreliability(point: Point) -> str:
    return chance(point.unreliability, point.reliability, point.error)


def availability(point: Point) -> str:
    return chance(point.availability, point.unavailability, point.availability_error)


def rate(value: float | None, point: Point, digits: int = numbers.DIGITS) -> str:
    """A density or a hazard, to no more digits than the chances beside it."""
    small = min(point.reliability or 0, point.unreliability or 0)
    if point.error is None or value is None:
        return figure(value, None)
    if small < point.error:  # as where a simulation saw next to no failures
        return "-"
    return figure(value, abs(value) * point.error / small if small else 0.0, digits)


def judged(verdict: Verdict) -> str:
    """The value that a requirement was held against. It gets more digits when the verdict turns on them."""
    value, error = verdict.value, verdict.error
    dimension = verdict.measure and verdict.measure.dimension
    if value is not None and dimension is Dimension.CHANCE and not 0 < value <= 0.99:
        if value and error != 0 and (error or 0) < _NEAR_ONE:
            return chance(value, None, _NEAR_ONE, bare=True)
        return chance(value, None, error)
    if verdict.status == "undecided" and error and value is not None:
        return f"{figure(value, error, 15)} ± {margin(error)}"
    return with_error(value, error)


def judged_with_unit(verdict: Verdict, time_unit: str | None) -> str:
    """The bound may be written in another unit, so the value needs its own."""
    text, unit = judged(verdict), verdict.measure and unit_of(verdict.measure.dimension, time_unit)
    return f"{text} {unit}" if unit and verdict.value is not None and math.isfinite(verdict.value) else text


def unit_of(dimension: Dimension, time_unit: str | None) -> str | None:
    units = {Dimension.TIME: time_unit, Dimension.RATE: time_unit and f"per {time_unit.removesuffix('s')}"}
    return units.get(dimension)


def relative_error(result: Result) -> float | None:
    """Roughly how well the figures without an error of their own are known. It only sets their digits."""
    accuracy = result.accuracy
    if accuracy.kind == "approximation":
        return 0.0 if is_limit(result) else None
    error_share = 2 / math.sqrt(accuracy.samples) if accuracy.samples else 0.0
    if accuracy.mttf_error and result.mttf and math.isfinite(result.mttf):
        error_share = max(error_share, accuracy.mttf_error / abs(result.mttf))
    return error_share


def _time(label: str, value: float | None, error: float | None, result: Result) -> Figure:
    if error is None and result.accuracy.kind == "numerical" and value is not None:
        error = (relative_error(result) or 0) * abs(value)
    return Figure(label, value, with_error(value, error), result.time_unit)
