"""What every law and every kind of group declares about itself."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from enum import IntEnum
from typing import Any

Data = dict[str, Any]  # a mapping of the model file
NumberFormat = Callable[[float], str]


class LongRunClass(IntEnum):
    """What becomes of a node in the end, from worst to best."""

    DOWN = 0  # for good
    CYCLING = 1  # fails and is restored for ever
    UP = 2  # for good


class Body(ABC):
    """What a node is: a component's law, or a group. A subclass is a frozen `record`.

    Nothing here has a default, so a new kind cannot take on another's meaning by oversight.
    """

    __slots__ = ()

    @abstractmethod
    def signature(self) -> str:
        """Text that differs whenever the behaviour does. It seeds simulations, so keep a released one as it is:
        append a new setting only when it is in use.
        """

    @abstractmethod
    def facts(self, number: NumberFormat) -> list[str]:
        """Its settings in the model file's words, for trees and captions."""


def nonzero(number: NumberFormat, **values: float | None) -> list[str]:
    """The text "key value" for each setting that is neither 0 nor None."""
    return [f"{key} {number(value)}" for key, value in values.items() if value]


def present(**values: Any) -> Data:
    """The settings that are in use."""
    return {key: value for key, value in values.items() if value}
