"""Where a model's numbers come from: the data files that it reads, and the inputs that are uncertain."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

# One set of values for the uncertain inputs: for each, the quantiles to take, as levels between 0 and 1.
Draw = Mapping[str, Sequence[float]]


class UncertainInput(NamedTuple):
    """A parameter with a distribution, or a fitted law."""

    name: str
    description: str
    dimensions: int = 1  # levels that one draw of it takes


class DataUse(NamedTuple):
    file: str  # as the model names it
    sha256: str  # of its bytes, so that a report can be traced to them
    use: str  # what was made of it
    reading: tuple[str, ...]  # how it was read
