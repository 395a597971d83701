"""A model whose system is a plain series, seen as members that can be built apart from the rest."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Mapping, Sequence
from typing import NamedTuple

from relcalc.model.system import Model


class SeriesMember(NamedTuple):
    parameters: frozenset[str]  # all that it may name
    shared: frozenset[str]  # the blocks in it that other members may use as the same item


class SeriesOutline(ABC):
    """Any system is a series of at least one member."""

    members: Sequence[SeriesMember]
    definitions: Mapping[str, str]  # of each parameter, as an expression

    @abstractmethod
    def part(self, members: Collection[int], parameters: Collection[str]) -> Callable[[Mapping[str, float]], Model]:
        """What builds the series of only these members, with only their parameters and these.

        The first member of that series is a stand-in that never fails, since the others may all have a count of 0.
        """
