"""The answer of `optimize`. Field names are the JSON's keys."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Literal

from relcalc.analyses.results import FORMAT, INTERNAL, Result, Verdict, plain
from relcalc.model.measures import Measure

Strategy = Literal["enumeration", "decomposition", "search"]


@dataclass(frozen=True)
class Margin:
    """How the best design stands against one requirement."""

    requirement: str
    value: float | None
    error: float | None
    bound: float | None
    margin: float | None  # how far the value is on the right side of the bound
    status: str
    binds: bool  # without this requirement there would be a better design
    verdict: Verdict = field(metadata=INTERNAL)


@dataclass(frozen=True)
class Unmet:
    """The requirement that no design was found to meet, and the design that came closest."""

    requirement: str
    together_with: tuple[str, ...]  # the requirements that the designs had to meet as well
    value: float | None
    parameters: Mapping[str, float]
    verdict: Verdict = field(metadata=INTERNAL)


@dataclass(frozen=True)
class Optimum:
    """With no feasible design, `parameters`, `objective` and `result` are None."""

    name: str | None
    time_unit: str | None
    goal: str
    parameters: Mapping[str, float] | None
    objective: float | None
    objective_error: float | None
    optimal: bool
    conclusive: bool  # the design is proved optimal, or it is proved that there is none
    not_proved: str | None  # why it is not conclusive
    strategy: Strategy
    designs: int | None  # None if a range is continuous
    tried: int
    budget: int
    interrupted: bool
    requirements: tuple[Margin, ...] = ()
    unmet: Unmet | None = None
    problem: str | None = None  # why no design is feasible, where no requirement is the reason
    result: Result | None = None
    measure: Measure | None = field(default=None, metadata=INTERNAL)  # that the objective is, if it is just one

    def to_dict(self) -> dict[str, Any]:
        """The JSON document, as Python data."""
        return {"format": FORMAT, **plain(replace(self, result=None)), "result": self.result and self.result.to_dict()}
