"""The ways in which nodes combine. docs/behaviour.md says exactly what each means."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, NamedTuple, Self

from relcalc.model.sizes import Size

if TYPE_CHECKING:
    from relcalc.model.node import Node


class Member(NamedTuple):
    """An entry of a group's list: `copies` (at least 1) uses of one node."""

    node: Node
    copies: int = 1


@dataclass(frozen=True)
class _Listed:
    members: tuple[Member, ...]

    @property
    def n(self) -> int:
        return sum(member.copies for member in self.members)

    def mapped(self, change: Callable[[Node], Node]) -> Self:
        return replace(self, members=tuple(Member(change(node), copies) for node, copies in self.members))


@dataclass(frozen=True)
class Voting(_Listed):
    """Works while k members work: `series` (k = n), `parallel` (k = 1) and `k_of_n`."""

    k: int
    load_sharing: tuple[float, ...] = ()  # one for each entry of `members`; empty when all are 0
    repair_assist: float = 0.0
    crews: int | None = None
    beta: float = 0.0  # of `common_cause`


@dataclass(frozen=True)
class Standby(_Listed):
    dormancy: tuple[float, ...]  # one for each entry of `members`
    switch: float = 1.0
    crews: int | None = None


@dataclass(frozen=True)
class PriorityStandby(_Listed):
    active_rate: float


@dataclass(frozen=True)
class Choice(_Listed):
    """The evaluator turns `odds_at` into weights first, so a back end always finds `weights` filled."""

    weights: tuple[float, ...]  # for each entry of `members`, all its copies together; empty with `odds_at`
    odds_at: float | None = None


@dataclass(frozen=True)
class ColdSpare:
    k: int
    n: int
    spares: int
    unit: Node
    spare: Node
    at_once: bool = False

    @property
    def members(self) -> tuple[Member, ...]:
        running = Member(self.unit, self.n)
        return (running, Member(self.spare, self.spares)) if self.spares else (running,)

    def mapped(self, change: Callable[[Node], Node]) -> Self:
        return replace(self, unit=change(self.unit), spare=change(self.spare))


@dataclass(frozen=True)
class SeriesParallel:
    order: int
    series_size: Size
    parallel_size: Size
    component: Node
    connections: Node | None = None
    mixed_orders: bool = False

    @property
    def members(self) -> tuple[Member, ...]:
        """Each kind of part once: how many copies a system holds is random."""
        return tuple(Member(node) for node in (self.component, self.connections) if node)

    def mapped(self, change: Callable[[Node], Node]) -> Self:
        connections = change(self.connections) if self.connections else None
        return replace(self, component=change(self.component), connections=connections)


@dataclass(frozen=True)
class Network(_Listed):
    """Member i (one copy) is the link between the two points `ends[i]`."""

    ends: tuple[tuple[str, str], ...]
    source: str
    target: str
    directed: bool = False

    def connects(self, working: Sequence[int]) -> bool:
        """Whether the working links join the source to the target."""
        neighbours: dict[str, list[str]] = {}
        for (start, end), works in zip(self.ends, working, strict=True):
            if works:
                neighbours.setdefault(start, []).append(end)
                if not self.directed:
                    neighbours.setdefault(end, []).append(start)
        pending = [self.source]
        while pending:
            if (point := pending.pop()) == self.target:
                return True
            pending += neighbours.pop(point, ())
        return False


Group = Voting | Standby | PriorityStandby | Choice | ColdSpare | SeriesParallel | Network
