"""Each law's parameters, MTTF, percentiles and R(t), with bounds, and the ranking of the laws."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from relcalc.analyses.fit.results import FitResult, FittedLaw, FittedPercentile, FittedPoint
from relcalc.errors import InputError, UnsolvableError
from relcalc.fitting.estimate import Estimate
from relcalc.fitting.families import Family, Figure, family
from relcalc.fitting.life_data import LifeData
from relcalc.fitting.names import LAWS, LEAST_SHAPE, MOST_SHAPE
from relcalc.fitting.ranking import FEW_FAILURES, Ranking, ranking
from relcalc.fitting.region import Region, region, region_without_failures
from relcalc.formats.hints import listed, quoted
from relcalc.formats.tables.life_data import LifeTable

_AS_GOOD = 2.0  # a smaller difference in AICc is no evidence (Burnham and Anderson's rule of thumb)
_NOTABLE_MASS = 1e-3  # below time zero
_ROUGH_EDGE = 1e-5  # an error of the bounds that could reach the digits of a table


@dataclass(frozen=True)
class FitQuestion:
    laws: tuple[str, ...] = ()  # by default all, or the Weibull law if its shape is given
    confidence: float = 0.95
    at: tuple[float, ...] = ()
    percentiles: tuple[float, ...] = (1.0, 10.0, 50.0)
    shape: float | None = None  # of the Weibull law

    def __post_init__(self) -> None:
        if unknown := [name for name in self.laws if name not in LAWS]:
            raise InputError(f"unknown law {quoted(unknown[0])}; the laws are {listed(LAWS)}")
        if self.shape is not None and not LEAST_SHAPE <= self.shape <= MOST_SHAPE:
            raise InputError(f"a shape is from {LEAST_SHAPE:g} to {MOST_SHAPE:g}, not {self.shape:g}")
        if self.shape is not None and self.laws and "weibull" not in self.laws:
            raise InputError("a shape is given for the Weibull law, but that law is not among those to fit")


class Candidate(NamedTuple):
    family: Family
    estimate: Estimate | None  # None if no unit has failed
    region: Region

    def value(self, figure: Figure) -> float | None:
        return self.estimate.value(figure) if self.estimate else None

    def point(self, time: float) -> FittedPoint:
        figure = self.family.odds_of_failure(time)
        odds = self.value(figure)
        reliability, unreliability = (None, None) if odds is None else _tails(odds)
        (most, least_failed), (least, most_failed) = map(_tails, self.region.bounds(figure))
        return FittedPoint(time, reliability, unreliability, (least, most), (least_failed, most_failed))


class Fitting(NamedTuple):
    """The result, and what a picture of it needs."""

    result: FitResult
    data: LifeData
    candidates: list[Candidate]


def fitted(table: LifeTable, group: str | None, question: FitQuestion) -> Fitting:
    """Raises UnsolvableError if the data give no law an estimate or a bound."""
    data, confidence = table.groups[group], question.confidence
    laws = question.laws or (LAWS if question.shape is None else ("weibull",))
    ranked = ranking(data, laws, question.shape)
    candidates = [Candidate(each.family, each, region(each, confidence)) for each in ranked.estimates]
    if not data.failures and (data.lower > data.entry).any():
        for each in (family(name, question.shape) for name in laws):
            if each.fixed_shape is not None:
                candidates.append(Candidate(each, None, region_without_failures(data, each, confidence)))
                del ranked.left_out[each.name]
    if not candidates:
        raise _refusal(ranked, data, group)
    best, *others = [each.aicc for each in ranked.estimates] or [math.inf]
    result = FitResult(
        table.unit,
        confidence,
        data.failures,
        data.suspensions,
        tuple(_law(each, question) for each in candidates),
        tuple(each.law_name for each, aicc in zip(ranked.estimates[1:], others, strict=True) if _close(aicc, best)),
        ranked.left_out,
        table.notes,
        (*table.warnings, *_warnings(data, candidates)),
        group,
    )
    return Fitting(result, data, candidates)


def _close(aicc: float, best: float) -> bool:
    return math.isinf(aicc) or aicc - best < _AS_GOOD


def _tails(odds: float) -> tuple[float, float]:
    return 1 / (1 + odds), odds / (1 + odds) if odds < math.inf else 1.0


def _law(candidate: Candidate, question: FitQuestion) -> FittedLaw:
    own, estimate, bounds = candidate.family, candidate.estimate, candidate.region.bounds
    parameters: dict[str, float | None] = {name: candidate.value(each) for name, each in own.parameters.items()}
    limits = {name: bounds(figure) for name, figure in own.parameters.items()}
    if own.fixed_shape is not None and "shape" in parameters:
        parameters["shape"], limits["shape"] = own.fixed_shape, (own.fixed_shape, own.fixed_shape)
    lives = {percent: own.percentile(percent / 100, (100 - percent) / 100) for percent in question.percentiles}
    return FittedLaw(
        own.name,
        parameters,
        limits | {"mttf": bounds(own.mean)},
        estimate.log_likelihood if estimate else None,
        estimate.aicc if estimate else None,
        candidate.value(own.mean),
        tuple(FittedPercentile(percent, candidate.value(life), bounds(life)) for percent, life in lives.items()),
        tuple(map(candidate.point, question.at)),
    )


def _warnings(data: LifeData, candidates: list[Candidate]) -> list[str]:
    warnings = []
    if 0 < data.failures < FEW_FAILURES:
        warnings.append(
            f"With only {data.failures} failure{'s' * (data.failures > 1)}, the estimates are rough, "
            "and the bounds hold less often than their confidence says."
        )
    if (early := candidates[0].point(0.0).unreliability or 0.0) > _NOTABLE_MASS:
        name = candidates[0].family.name
        warnings.append(f"The {name} law has {early:.2g} of its probability below zero, which counts as failed at 0.")
    if rough := [each.family.name for each in candidates if each.region.error > _ROUGH_EDGE]:
        warnings.append(f"The bounds of {listed(rough)} may be right to only a few digits.")
    return warnings


def _refusal(ranked: Ranking, data: LifeData, group: str | None) -> UnsolvableError:
    about = "" if group is None else f" to the group {quoted(group)}"
    hint = None
    if "exponential" not in ranked.left_out and (data.lower > data.entry).any():
        hint = "fit the exponential law, or a Weibull law whose shape you know from similar parts (--shape)"
    return UnsolvableError(f"no law can be fitted{about}. {ranked.reasons}", hint=hint)
