"""A quicker frozen dataclass, for the laws and groups.

Every command defines all of them as it starts, and a large model makes them by the hundred thousand. A frozen
dataclass compiles six methods for each class, and sets each field through a call.
"""

from dataclasses import dataclass, fields
from typing import Any, TypeVar, dataclass_transform

Class = TypeVar("Class", bound=type)


def _values(instance: Any) -> tuple[Any, ...]:
    return tuple([getattr(instance, name) for name in instance.__match_args__])


def _equal(instance: Any, other: object) -> Any:
    return _values(instance) == _values(other) if type(other) is type(instance) else NotImplemented


def _hash(instance: Any) -> int:
    return hash(_values(instance))


def _text(instance: Any) -> str:
    settings = ", ".join(f"{each.name}={getattr(instance, each.name)!r}" for each in fields(instance))
    return f"{type(instance).__qualname__}({settings})"


@dataclass_transform(frozen_default=True)
def record(cls: Class) -> Class:
    """As `dataclass(frozen=True)`, but it is the type checker that forbids a change."""
    for name, method in (("__eq__", _equal), ("__hash__", _hash), ("__repr__", _text)):
        if name not in vars(cls):
            setattr(cls, name, method)
    dataclass(cls, eq=False, repr=False)
    return cls
