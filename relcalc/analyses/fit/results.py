"""The answer of `fit`. Field names are the JSON's keys; None is undefined."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from relcalc.analyses.results import FORMAT, OPTIONAL, plain

Bounds = tuple[float, float]


@dataclass(frozen=True)
class FittedPercentile:
    percent: float
    time: float | None
    bounds: Bounds


@dataclass(frozen=True)
class FittedPoint:
    time: float
    reliability: float | None
    unreliability: float | None
    bounds: Bounds  # of the reliability
    unreliability_bounds: Bounds


@dataclass(frozen=True)
class FittedLaw:
    """With no failure there are no estimates, and each pair of bounds is one-sided."""

    law: str
    parameters: Mapping[str, float | None]
    bounds: Mapping[str, Bounds]  # of each parameter, and of the MTTF
    log_likelihood: float | None
    aicc: float | None
    mttf: float | None
    percentiles: tuple[FittedPercentile, ...]
    at: tuple[FittedPoint, ...]


@dataclass(frozen=True)
class FitResult:
    """Everything that `fit` finds for one set of data."""

    time_unit: str | None
    confidence: float
    failures: int
    suspensions: int
    fits: tuple[FittedLaw, ...]  # the best first
    as_good: tuple[str, ...]  # the laws that the data cannot tell from the best
    left_out: Mapping[str, str]  # law -> why it has no estimate
    reading: tuple[str, ...]  # how the file was read
    warnings: tuple[str, ...]
    group: str | None = field(default=None, metadata=OPTIONAL)

    def to_dict(self) -> dict[str, Any]:
        """The JSON document, as Python data."""
        return {"format": FORMAT, **plain(self)}
