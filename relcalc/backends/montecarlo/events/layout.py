"""A tree of nodes laid out as the leaves, gates, clocks and crews of the event simulator."""

from typing import NamedTuple

from relcalc.backends.montecarlo.events import hazards
from relcalc.backends.montecarlo.events.gates import (
    Gate,
)
from relcalc.backends.montecarlo.events.spares import SparesGate
from relcalc.backends.montecarlo.events.spells import Leaf
from relcalc.backends.montecarlo.events.triggers import Trigger
from relcalc.model.node import Node


class Crews(NamedTuple):
    size: int
    leaves: list[int]


class Spares(NamedTuple):
    gate: SparesGate
    bounds: list[int]  # the first leaf of each member, and the one after the last
    is_uniform: bool  # its members are alike


class Aged(NamedTuple):
    """A group with repair that has run for a while, and where its rows begin."""

    node: Node
    crews: int | None  # of the nearest group above it that has them
    leaf: int
    memory: int


class Layout:
    """Gates are listed with members before their groups.

    A group without repair is one leaf, unless `unfolded` asks for its components to be followed one by one.
    """

    def __init__(self, unfolded: bool, whole: frozenset[str]) -> None:
        self.unfolded, self.drawn_whole = unfolded, whole
        self.triggers: dict[int, Trigger] = {}  # by leaf
        self.timers: list[int] = []  # the triggers that follow the calendar
        self.delay = 0.0  # by which everything is installed, unless it is in a spare
        self.leaves: list[Leaf] = []
        self.gates: list[Gate] = []
        self.hazards: list[hazards.Hazard] = []
        self.crews: list[Crews] = []
        self.aged: list[Aged] = []
        self.switches: list[tuple[Node, SparesGate]] = []  # the standby groups whose switch-over may fail
        self.spares: list[Spares] = []
        self.loaded: list[tuple[Node, list[int | None]]] = []  # the groups that add a hazard, and their members' leaves
        self.clocks, self.memory = 1, 0
        self.root = 0  # the row of the system in State.up
