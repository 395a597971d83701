"""The tables and sentences of `fit`, as plain text, and its rows for a CSV file."""

import math

from relcalc.analyses.fit.results import Bounds, FitResult, FittedLaw
from relcalc.formats.hints import listed
from relcalc.formats.quantities.units import TIME_UNITS
from relcalc.rendering.data.encoding import Row
from relcalc.rendering.figures import headed
from relcalc.rendering.grids import Grid
from relcalc.rendering.numbers import chance, figure, given
from relcalc.rendering.text import counted

_DIGITS = 4  # the bounds are always wider than a fifth digit
_PASTED_DIGITS = 6
_TIMES = ("mean", "scale", "sd", "location", "median")  # the parameters that are in the unit of time


def units_seen(result: FitResult) -> str:
    return f"{counted(result.failures, 'failure')} and {counted(result.suspensions, 'suspension')}"


def ranking(result: FitResult) -> Grid:
    """Empty if there is nothing to compare."""
    if len(result.fits) < 2 or not result.failures:
        return Grid([], [])
    best = result.fits[0].aicc or 0.0
    rows = [
        [
            fit.law,
            ", ".join(f"{name} {_shown(value)}" for name, value in fit.parameters.items()),
            f"{fit.log_likelihood:.2f}",
            *(
                [f"{fit.aicc:.2f}", f"{fit.aicc - best:.2f}"]
                if fit.aicc is not None and fit.aicc < math.inf
                else [""] * 2
            ),
        ]
        for fit in result.fits
    ]
    return Grid(["Law", "Parameters", "Log-likelihood", "AICc", "Behind"], rows)


def verdicts(result: FitResult) -> list[str]:
    sentences = []
    if result.as_good:
        sentences.append(
            f"The data cannot tell {result.fits[0].law} from {listed(result.as_good, 'or')}. "
            "Choose by how the part fails, since they differ beyond the data."
        )
    laws: dict[str, list[str]] = {}
    for law, reason in result.left_out.items():
        laws.setdefault(reason, []).append(law)
    return sentences + [f"Left out {listed(names)}: {reason}." for reason, names in laws.items()]


def figures(fit: FittedLaw, result: FitResult) -> Grid:
    unit = result.time_unit

    def row(label: str, value: float | None, bounds: Bounds) -> list[str]:
        digits = _digits(bounds)
        return [label, *(_shown(each, digits) for each in (value, *bounds))]

    rows = [
        row(headed(name, unit if name in _TIMES else (unit and name == "rate" and f"1/{unit}") or None), value, bounds)
        if (bounds := fit.bounds[name])[0] != bounds[1]
        else [f"{name} (given)", _shown(value), "", ""]
        for name, value in fit.parameters.items()
    ]
    rows.append(row(headed("MTTF", unit), fit.mttf, fit.bounds["mttf"]))
    rows += [row(headed(f"B{given(each.percent)}", unit), each.time, each.bounds) for each in fit.percentiles]
    for point in fit.at:
        tails = zip(
            (point.reliability, *point.bounds), (point.unreliability, *point.unreliability_bounds[::-1]), strict=True
        )
        rows.append([f"R({given(point.time)})", *(_chance(*each) for each in tails)])
    level = f"{given(100 * result.confidence)}%"
    if not result.failures:
        heads = [fit.law, f"At least, with {level} confidence"]
        return Grid(heads, [[label, low or value] for label, value, low, _ in rows])
    return Grid([fit.law, "Estimate", f"Lower {level}", f"Upper {level}"], rows)


def to_paste(fit: FittedLaw, unit: str | None) -> str:
    """The fitted law as text for a model file. With no failures in the data, it is the law at its lower bound.

    A known unit is written out, so that any model can convert it.
    """
    values = {name: fit.bounds[name][0] if value is None else value for name, value in fit.parameters.items()}
    if "mu" in values:  # a logarithm and a rate would each hide the unit
        values = {"median": math.exp(min(values["mu"], 690)), "sigma": values["sigma"]}
    elif "rate" in values:
        values = {"shape": values["shape"], "scale": 1 / values["rate"]}
    suffix = f" {unit}" if unit in TIME_UNITS else ""
    digits = max(_PASTED_DIGITS, _digits(fit.bounds["mttf"]) + 1)
    keys = (f"{name}: {figure(value, digits=digits)}{suffix * (name in _TIMES)}" for name, value in values.items())
    return f"{fit.law}: {{{', '.join(keys)}}}"


def csv_rows(result: FitResult) -> list[Row]:
    """A row for each law."""

    def columns(name: str, value: float | None, bounds: Bounds, argument: float | None = None) -> Row:
        suffix = "" if argument is None else f"({given(argument)})"
        return {name + suffix: value, f"{name}_lower{suffix}": bounds[0], f"{name}_upper{suffix}": bounds[1]}

    rows = []
    for fit in result.fits:
        row: Row = {} if result.group is None else {"group": result.group}
        row |= {"law": fit.law, "time_unit": result.time_unit, "confidence": result.confidence}
        row |= {"failures": result.failures, "suspensions": result.suspensions}
        row |= {"log_likelihood": fit.log_likelihood, "aicc": fit.aicc} | columns("mttf", fit.mttf, fit.bounds["mttf"])
        for life in fit.percentiles:
            row |= columns("b", life.time, life.bounds, life.percent)
        for point in fit.at:
            row |= columns("reliability", point.reliability, point.bounds, point.time)
            row |= columns("unreliability", point.unreliability, point.unreliability_bounds, point.time)
        for name, value in fit.parameters.items():
            row |= columns(name, value, fit.bounds[name])
        rows.append(row)
    return rows


def _digits(bounds: Bounds) -> int:
    """Enough to tell the two bounds apart."""
    low, high = bounds
    ratio = max(abs(low), abs(high)) / (high - low) if 0 < high - low < math.inf else 1.0
    return min(max(_DIGITS, math.ceil(math.log10(ratio)) + 2), 12)


def _shown(value: float | None, digits: int = _DIGITS) -> str:
    return figure(value, digits=digits)


def _chance(reliability: float | None, unreliability: float | None) -> str:
    if reliability is None or unreliability is None:
        return figure(None)
    if unreliability >= 0.01:
        return _shown(reliability)
    return chance(reliability, float(f"{unreliability:.3g}"))
