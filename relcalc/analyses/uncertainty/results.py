"""The answer of `uncertainty`."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

from relcalc.analyses.measures import ARGUMENT_FIELDS, Path
from relcalc.analyses.results import FORMAT, plain
from relcalc.model.inputs import UncertainInput
from relcalc.model.measures import Argument, Measure

# A chance near 1 is rounded, and takes its digits from the measure that is 1 less it.
COMPLEMENTS = {"reliability": "unreliability", "availability": "unavailability", "success": "probability"}


@dataclass(frozen=True)
class Spread:
    """One figure over all valid draws. The errors, of drawing and of interpolation, are meant to hold 95%."""

    mean: float
    median: float
    lower: float
    upper: float
    error: float  # of the mean
    median_error: float
    lower_error: float
    upper_error: float
    shares: Mapping[str, float | None]  # input -> its first-order share of the variance; None if that is 0 or infinite


class UncertainFigure(NamedTuple):
    measure: Measure
    argument: float | None
    path: Path  # its place in the JSON document
    spread: Spread | None  # None if no draw defines it


@dataclass(frozen=True)
class UncertainVerdict:
    requirement: str
    value: Spread | None
    probability: float  # of all draws, the share in which it is met
    error: float
    status: Literal["met", "missed", "undecided"]


@dataclass(frozen=True)
class InvalidDraws:
    """Draws that gave no figures, for one kind of reason."""

    count: int
    reason: str  # of the first of them


@dataclass(frozen=True)
class UncertaintyResult:
    name: str | None
    time_unit: str | None
    method: str
    backends: tuple[str, ...]
    mtbf_basis: Literal["replacement", "repair"]
    draws: int
    seed: int
    confidence: float
    inputs: tuple[UncertainInput, ...]
    figures: tuple[UncertainFigure, ...]
    requirements: tuple[UncertainVerdict, ...]
    invalid: tuple[InvalidDraws, ...]
    warnings: tuple[str, ...]

    def figure(self, name: str, argument: float | None = None) -> Spread | None:
        """By its name in a requirement, such as `figure("mttf")`, `figure("b", 10)` or `figure("reliability", 5)`."""
        for each in self.figures:
            if (each.measure.name, each.argument) == (name, argument):
                return each.spread
        raise KeyError(name if argument is None else f"{name}({argument:g})")

    @property
    def invalid_draws(self) -> int:
        return sum(each.count for each in self.invalid)

    def to_dict(self) -> dict[str, Any]:
        """The JSON document, as Python data: that of `evaluate`, with a spread in each figure's place."""
        heads = ("name", "time_unit", "method", "backends", "mtbf_basis", "draws", "seed", "confidence")
        document: dict[str, Any] = {"format": FORMAT, **{key: plain(getattr(self, key)) for key in heads}}
        document |= {"percentiles": [], "time_to_reliability": [], "at": []}
        for measure, argument, path, spread in self.figures:
            if spread is not None or measure.argument is not Argument.NONE or len(path) == 1 or path[0] in document:
                record = _record(document, path[:-1])
                if measure.argument is not Argument.NONE:
                    own = _record(document, path[: -len(measure.value.split("."))])
                    own[ARGUMENT_FIELDS[measure.argument]] = argument
                record[path[-1]] = plain(spread)
        if self.requirements:
            document["requirements"] = plain(self.requirements)
        document["inputs"] = {each.name: each.description for each in self.inputs}
        tail = {"invalid_draws": self.invalid_draws, "invalid": plain(self.invalid), "warnings": list(self.warnings)}
        return document | tail


def _record(document: dict[str, Any], path: Path) -> Any:
    """The mapping at this path, made if it is not there yet. Lists are filled in order."""
    record: Any = document
    for step, following in zip(path, (*path[1:], ""), strict=False):
        if isinstance(step, int):
            record += [{}] * (step == len(record))
        else:
            record.setdefault(step, [] if isinstance(following, int) else {})
        record = record[step]
    return record
