"""The answers of `evaluate` and `compare`. Field names are the JSON's keys; None is undefined."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, fields, is_dataclass
from functools import cache
from typing import Any, Literal

from relcalc.model.measures import Measure

FORMAT = 1

# Field metadata: the JSON leaves the key out when the value is None.
OPTIONAL = {"optional": True}
# Field metadata: the JSON never has the key.
INTERNAL = {"internal": True}


@cache
def _keys(kind: type) -> tuple[tuple[str, bool], ...]:
    """A dataclass's keys in the JSON, each with whether it stands there when its value is None."""
    entries = fields(kind) if is_dataclass(kind) else ()
    return tuple((entry.name, not entry.metadata) for entry in entries if entry.metadata != INTERNAL)


def plain(value: Any) -> Any:
    """A result as data for strict JSON: infinity becomes "inf", and NaN None."""
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else None if math.isnan(value) else str(float(value))
    if value is None or isinstance(value, (str, int)):
        return value
    if keys := _keys(value.__class__):
        return {key: plain(item) for key, always in keys if (item := getattr(value, key)) is not None or always}
    if isinstance(value, Mapping):
        return {key: plain(item) for key, item in value.items()}
    if hasattr(value, "_asdict"):
        return plain(value._asdict())
    return [plain(item) for item in value]


@dataclass(frozen=True)
class MomentSummary:
    mean: float | None
    variance: float | None
    sd: float | None
    skewness: float | None
    kurtosis: float | None
    raw: tuple[float | None, ...]


@dataclass(frozen=True)
class Percentile:
    percent: float
    time: float | None
    error: float | None


@dataclass(frozen=True)
class ReliabilityTime:
    reliability: float
    time: float | None
    error: float | None


@dataclass(frozen=True)
class Point:
    """The system at one time."""

    time: float
    reliability: float | None
    unreliability: float | None
    density: float | None
    hazard: float | None
    error: float | None  # absolute, of the smaller of reliability and unreliability
    availability: float | None = field(default=None, metadata=OPTIONAL)
    unavailability: float | None = field(default=None, metadata=OPTIONAL)
    availability_error: float | None = field(default=None, metadata=OPTIONAL)
    spread: float | None = field(default=None, metadata=OPTIONAL)  # sd of F(t) between a series_parallel's systems
    hazard_error: float | None = field(default=None, metadata=INTERNAL)


@dataclass(frozen=True)
class PhaseResult:
    """The system at the end of one phase of a mission, before the first moment of the next."""

    name: str
    end: float
    unreliability: float | None
    reliability: float | None
    error: float | None
    risk: float  # the chance of failing in this phase
    risk_at_start: float  # and in its first moment, of failures that had gone unnoticed
    risk_error: float | None


@dataclass(frozen=True)
class Accuracy:
    """Absolute errors: estimates if `numerical`, half-widths of 95% intervals if `statistical`."""

    kind: Literal["numerical", "statistical", "approximation"]
    mttf_error: float | None
    mtbf_error: float | None = None
    mttr_error: float | None = field(default=None, metadata=OPTIONAL)
    availability_error: float | None = field(default=None, metadata=OPTIONAL)
    samples: int | None = field(default=None, metadata=OPTIONAL)
    seed: int | None = field(default=None, metadata=OPTIONAL)


@dataclass(frozen=True)
class NodeResult:
    """One node of the tree, as if it stood alone."""

    path: str
    name: str | None
    kind: str
    backend: str | None
    mttf: float | None
    sd: float | None
    depth: int
    copies: int
    at: tuple[Point, ...] = ()
    # Over the mission, for one copy of the node where it stands in the system.
    part_failures: float | None = field(default=None, metadata=OPTIONAL)
    part_failures_error: float | None = field(default=None, metadata=OPTIONAL)
    replacements: float | None = field(default=None, metadata=OPTIONAL)
    replacements_error: float | None = field(default=None, metadata=OPTIONAL)


@dataclass(frozen=True)
class MissionResult:
    """Expected values over the time from 0 to `time`."""

    time: float
    mean_unavailability: float | None = None
    peak_unavailability: float | None = None
    downtime: float | None = None
    failures: float | None = None
    pfh: float | None = None  # in a unit of time
    part_failures: float | None = None
    replacements: float | None = None
    mean_unavailability_error: float | None = None
    peak_unavailability_error: float | None = None
    downtime_error: float | None = None
    failures_error: float | None = None
    pfh_error: float | None = None
    part_failures_error: float | None = None
    replacements_error: float | None = None
    # Only for a model with tests: the SIL band of each figure, or 0 if it is in none.
    sil_by_pfd: int | None = field(default=None, metadata=OPTIONAL)
    sil_by_pfh: int | None = field(default=None, metadata=OPTIONAL)


@dataclass(frozen=True)
class LongRunAmounts:
    """Expected amounts in a unit of time."""

    failures: float | None = None
    downtime: float | None = None
    part_failures: float | None = None
    replacements: float | None = None
    failures_error: float | None = None
    downtime_error: float | None = None
    part_failures_error: float | None = None
    replacements_error: float | None = None


@dataclass(frozen=True)
class Verdict:
    """How a result stands against one requirement."""

    requirement: str
    value: float | None
    error: float | None
    status: Literal["met", "missed", "undecided"]
    measure: Measure | None = field(default=None, metadata=INTERNAL)  # that `value` is a figure of
    reason: str | None = field(default=None, metadata=INTERNAL)  # why it is undecided, where its figures do not show
    bound: float | None = field(default=None, metadata=INTERNAL)  # the value of the other side
    margin: float | None = field(default=None, metadata=INTERNAL)  # by which it holds; below 0 if it does not


@dataclass(frozen=True)
class Result:
    """Everything that `evaluate` finds."""

    name: str | None
    time_unit: str | None
    method: str
    backends: tuple[str, ...]
    mttf: float | None
    mtbf: float | None
    mttr: float | None
    mtbf_basis: Literal["replacement", "repair"]
    availability: float | None
    unavailability: float | None
    mean_up_time: float | None
    moments: MomentSummary
    percentiles: tuple[Percentile, ...]
    time_to_reliability: tuple[ReliabilityTime, ...]
    at: tuple[Point, ...]
    accuracy: Accuracy
    warnings: tuple[str, ...]
    # Only for a model of fixed probabilities, which is the same at every time.
    probability: Point | None = field(default=None, metadata=OPTIONAL)
    coherent: bool | None = field(default=None, metadata=OPTIONAL)  # False for a system with `not`, which has no life
    mission: MissionResult | None = field(default=None, metadata=OPTIONAL)
    long_run: LongRunAmounts | None = field(default=None, metadata=OPTIONAL)
    phases: tuple[PhaseResult, ...] | None = field(default=None, metadata=OPTIONAL)
    nodes: tuple[NodeResult, ...] | None = field(default=None, metadata=OPTIONAL)
    fits: tuple[Any, ...] | None = field(default=None, metadata=OPTIONAL)
    limiting_failure_times: tuple[Any, ...] | None = field(default=None, metadata=OPTIONAL)
    limit: Any | None = field(default=None, metadata=OPTIONAL)
    requirements: tuple[Verdict, ...] | None = field(default=None, metadata=OPTIONAL)
    parameters: Mapping[str, float] | None = field(default=None, metadata=OPTIONAL)  # in a sweep
    seconds: float | None = field(default=None, metadata=OPTIONAL)  # in a comparison
    mttf_deviation: float | None = field(default=None, metadata=OPTIONAL)  # in a comparison

    def to_dict(self) -> dict[str, Any]:
        """The JSON document, as Python data."""
        data = {"format": FORMAT, **plain(self)}
        if self.seconds is not None:
            data.setdefault("mttf_deviation", None)
        return data


@dataclass(frozen=True)
class Comparison:
    """One model's results by several methods."""

    name: str | None
    reference: str
    results: tuple[Result, ...]
    skipped: Mapping[str, str]  # method -> why it does not apply

    def to_dict(self) -> dict[str, Any]:
        """The JSON document, as Python data."""
        results = [result.to_dict() for result in self.results]
        head = {"format": FORMAT, "name": self.name, "reference": self.reference}
        return {**head, "results": results, "skipped": dict(self.skipped)}
