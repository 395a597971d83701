"""What `optimize` is asked: an objective, and the values that each free parameter may take."""

from collections.abc import Mapping
from typing import NamedTuple


class Axis(NamedTuple):
    """The values of one parameter, in rising order. A continuous range has only its two ends."""

    values: tuple[float, ...]
    continuous: bool = False


class Goal(NamedTuple):
    objective: str  # an expression in parameters and measures, which is read anew for each design
    maximize: bool

    def __str__(self) -> str:
        return f"{'maximize' if self.maximize else 'minimize'} {self.objective}"


class DesignSpace(NamedTuple):
    """A file's `design`. The command line may add what it lacks."""

    goal: Goal | None
    axes: Mapping[str, Axis]
