"""A result's figures as labelled text, and the sentences that go with them. Every kind of report draws on these."""

import math
import re
from typing import NamedTuple

from relcalc.analyses.results import Point, Result, Verdict
from relcalc.rendering import numbers
from relcalc.rendering.numbers import chance, figure, given, margin, with_error

_NEAR_ONE = 1e-15  # how well a verdict, which lacks the complement, knows a chance near 1
_CHANCE = re.compile("(un)?[raf]", re.IGNORECASE)  # how the measures that are probabilities begin


class Figure(NamedTuple):
    label: str
    value: float | None
    text: str
    unit: str | None = None

    @property
    def heading(self) -> str:
        return headed(self.label, self.unit)

    @property
    def with_unit(self) -> str:
        """The text and its unit, with infinity and the undefined in words."""
        if self.value is not None and math.isinf(self.value):
            return "infinite"
        return f"{self.text} {self.unit}" if self.unit and self.value is not None else self.text


def headed(label: str, unit: str | None) -> str:
    return f"{label} ({unit})" if unit else label


def headline(result: Result) -> list[Figure]:
    """The figures to lead with."""
    if (fixed := result.probability) is not None:
        return [
            Figure("Probability of failure", fixed.unreliability, unreliability(fixed)),
            Figure("Probability of success", fixed.reliability, reliability(fixed)),
        ]
    accuracy, repaired = result.accuracy, result.mtbf_basis == "repair"
    mtbf_error = accuracy.mttf_error if accuracy.mtbf_error is None and not repaired else accuracy.mtbf_error
    figures = [_time("MTTF", result.mttf, accuracy.mttf_error, result), _time("MTBF", result.mtbf, mtbf_error, result)]
    if result.mttf is None:
        figures[0] = Figure("MTTF", None, "not found", result.time_unit)
    if result.mttr is not None:
        figures.append(_time("MTTR", result.mttr, accuracy.mttr_error, result))
    if result.mean_up_time is not None:
        figures.append(_time("Mean up time", result.mean_up_time, mtbf_error, result))
    if (up := result.availability) is not None:
        down, error = result.unavailability, accuracy.availability_error
        figures.append(Figure("Availability", up, chance(up, down, error)))
        figures.append(Figure("Unavailability", down, chance(down, up, error)))
    return figures


def spread(result: Result) -> list[Figure]:
    """The moments after the mean."""
    if result.probability is not None or result.moments.mean is None:
        return []
    moments, unit, doubt = result.moments, result.time_unit, relative_error(result)

    def moment(label: str, value: float | None, order: int, unit: str | None = None) -> Figure:
        # A result gives no errors for these, so their digits follow the mean's, less some for each order.
        size = max(abs(value or 0), 1.0) if order > 2 else value or 0
        error = None if doubt is None else order * doubt * size
        if order > 2 and value is not None and abs(value) < 10.0**-numbers.DIGITS:
            value = 0.0
        return Figure(label, value, figure(value, error), unit)

    return [
        moment("Standard deviation", moments.sd, 1, unit),
        moment("Variance", moments.variance, 2, unit and f"{unit}^2"),
        moment("Skewness", moments.skewness, 3),
        moment("Kurtosis", moments.kurtosis, 4),
    ]


def lives(result: Result, asked: bool = True) -> list[Figure]:
    """The percentiles, then the times to each reliability. Percentiles not `asked` for must say something."""
    telling = result.probability is None and any(each.time is not None for each in result.percentiles)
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
    if value is not None and _CHANCE.match(verdict.requirement) and not 0 < value <= 0.99:
        if value and error != 0 and (error or 0) < _NEAR_ONE:
            return chance(value, None, _NEAR_ONE, bare=True)
        return chance(value, None, error)
    if verdict.status == "undecided" and error and value is not None:
        return f"{figure(value, error, 15)} ± {margin(error)}"
    return with_error(value, error)


def why_undecided(verdict: Verdict) -> str:
    if verdict.value is None:
        return "the figure is undefined for this model, or was not found"
    if verdict.error is None:
        return "the figure is an approximation whose error is unknown"
    return "the margin is within the figure's own error"


def relative_error(result: Result) -> float | None:
    """Roughly how well the figures without an error of their own are known. It only sets their digits."""
    accuracy = result.accuracy
    if accuracy.kind == "approximation":
        return None
    doubt = 2 / math.sqrt(accuracy.samples) if accuracy.samples else 0.0
    if accuracy.mttf_error and result.mttf and math.isfinite(result.mttf):
        doubt = max(doubt, accuracy.mttf_error / abs(result.mttf))
    return doubt


def meaning(result: Result) -> str:
    """Which meaning of MTBF applies."""
    if result.probability is not None:
        return "The model holds only fixed probabilities, so these are the same at every time."
    if result.mtbf_basis == "repair":
        return (
            "With repair: MTTF is the mean time to the first failure, MTBF the long-run mean time between failures, "
            "and MTTR the mean down time."
        )
    if result.mttr is not None:
        return (
            "With installation times (Saxena and Rao): MTBF is the mean failure time, MTTF the same with all "
            "installed at 0, and MTTR their difference."
        )
    return "MTBF equals MTTF: a failed system is replaced, not restored."


def accuracy(result: Result) -> str:
    """How the figures were found, and how right they are."""
    known, by = result.accuracy, " and ".join(result.backends) or result.method
    if known.kind == "approximation":
        return f"Accuracy: an approximation ({by}) of unknown error; 'relcalc compare' shows it beside other methods."
    if known.kind == "statistical":
        run = f", {known.samples:,} histories, seed {known.seed}" if known.samples else ""
        return f"Accuracy: statistical ({by}{run}); ± gives 95% intervals, and < and > give 95% bounds."
    unit = f" {result.time_unit}" if result.time_unit else ""
    if result.probability is not None:
        name, error, unit = "probability", result.probability.error, ""
    elif result.mttf is None:
        name, error, unit = "availability", known.availability_error, ""
    else:
        name, error = "MTTF", known.mttf_error if math.isfinite(result.mttf) else None
    size = f"; {name} error about {margin(error)}{unit}" if error else ""
    return f"Accuracy: numerical ({by}){size}."


def _time(label: str, value: float | None, error: float | None, result: Result) -> Figure:
    if error is None and result.accuracy.kind == "numerical" and value is not None:
        error = (relative_error(result) or 0) * abs(value)
    return Figure(label, value, with_error(value, error), result.time_unit)
