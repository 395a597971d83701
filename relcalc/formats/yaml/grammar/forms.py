"""The forms that a value can take. The tables of keys are written in these terms."""

from __future__ import annotations

import math
from collections.abc import Callable
from enum import Enum, auto
from typing import Any, NamedTuple

from relcalc.formats.yaml.data_files import DataFiles


def keyword(text: str) -> str:
    """Keywords ignore letter case, and `k-of-n` is `k_of_n`."""
    return text.strip().casefold().replace("-", "_").replace(" ", "_")


class Number(NamedTuple):
    power: int = 0  # of time
    low: float = -math.inf
    high: float = math.inf
    above: bool = False  # `low` itself is not allowed
    below: bool = False  # nor `high`
    whole: bool = False
    exact: bool = False  # read as a Decimal, because digits will cancel
    percent: bool = False  # 10 and 10% both mean 10
    hint: str | None = None  # for a value out of range

    def allows(self, value: Any) -> bool:
        return bool(
            (value > self.low if self.above else value >= self.low)
            and (value < self.high if self.below else value <= self.high)
        )


class List(NamedTuple):
    item: Form
    or_one: bool = False  # one item may stand without brackets, and is then returned as it is
    or_none: bool = False


class Row(NamedTuple):
    """A list of fixed length."""

    items: tuple[Number, ...]


class Words(NamedTuple):
    words: tuple[str, ...]


class Lookup(NamedTuple):
    """A mapping from numbers to numbers."""

    key: Number
    value: Number


class Named(NamedTuple):
    """One number, or a mapping from names to numbers."""

    value: Number


class OneOf(NamedTuple):
    """A mapping whose one key names its kind, or else a scalar of the form `otherwise`."""

    what: str
    example: str
    kinds: dict[str, Table | Lookup]
    otherwise: Form


class Plain(Enum):
    TEXT = auto()  # may be left empty
    NAME = auto()
    FLAG = auto()
    REQUIREMENT = auto()
    OBJECTIVE = auto()
    AXES = auto()  # parameters, each with the values that it may take
    NODE = auto()
    MEMBERS = auto()  # a list of nodes that may have `count`, or one node
    BLOCK = auto()  # a block's name
    BLOCK_LAW = auto()  # the name of a block that is a bare distribution
    BLOCKS = auto()
    PARAMETERS = auto()


class Key(NamedTuple):
    form: Form
    meaning: str
    required: bool = False
    also: tuple[str, ...] = ()  # other spellings


class Given(dict[str, Any]):
    """The values of a table's keys. `warnings` takes pairs of a key and a remark on it."""

    __slots__ = ("files", "warnings")
    files: DataFiles
    warnings: list[tuple[str, str]]


class Table:
    """The keys of one mapping, and the function that makes its values into a part of the model."""

    def __init__(
        self,
        name: str,
        meaning: str,
        keys: dict[str, Key],
        make: Callable[[Given], Any] = dict,
        *,
        either: tuple[str, ...] = (),
        short_for: str | None = None,
        keyless: bool = False,
    ) -> None:
        self.name = name
        self.meaning = meaning
        self.keys = keys
        self.make = make
        self.either = tuple(tuple(way.split()) for way in either)  # of the keys named here, exactly one such set
        self.short_for = short_for  # a bare list or number stands for this key
        short = keys[short_for].form if short_for else None
        self.is_short_for_scalar = isinstance(short, Number) or short is Plain.NAME
        self.keyless = keyless  # whatever is written, a mapping too, stands for `short_for`
        self.required = tuple(name for name, key in keys.items() if key.required)
        self.needed = frozenset(self.required)
        self.ways = frozenset(map(frozenset, self.either or [()]))
        self.alternatives = frozenset(name for way in self.either for name in way)
        self.spellings = {spelling: name for name, key in keys.items() for spelling in (name, *key.also)}


Form = Number | List | Row | Words | Lookup | Named | OneOf | Plain | Table

FLAGS = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}

REAL = Number()
POSITIVE = Number(low=0, above=True)
TIME = Number(power=1, low=0)
DURATION = Number(power=1, low=0, above=True)
RATE = Number(power=-1, low=0)
CHANCE = Number(low=0, high=1, hint="write a fraction such as 0.95, or 95% with its sign")
EXACT_CHANCE = CHANCE._replace(exact=True)
COUNT = Number(low=1, whole=True)
COUNT_OR_ZERO = Number(low=0, whole=True)
PERCENT_FAILED = Number(
    low=0, high=100, above=True, below=True, percent=True, hint="it is the percent failed: 10 for B10"
)
