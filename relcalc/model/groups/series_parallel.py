"""`series_parallel`."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Self

from relcalc.model.body import Data, LongRunClass, NumberFormat, present
from relcalc.model.node import Group, Member, Node, Role, WriteMember
from relcalc.model.record import record
from relcalc.model.sizes import Size


@record
class SeriesParallel(Group):
    """Radner's class of systems: `order` stages of series groups in parallel, whose sizes are random."""

    order: int
    series_size: Size
    parallel_size: Size
    component: Node
    connections: Node | None = None
    mixed_orders: bool = False

    static = False  # its list of members does not say how many of each there are
    coherent = True
    is_series = False
    couples_repairs = False
    crew_limit = None
    has_lasting_draws = True
    keeps_time = False
    weighs_by_odds = False
    quorum = None

    @property
    def members(self) -> tuple[Member, ...]:
        """Each kind of part once: how many copies a system holds is random."""
        return tuple(Member(node) for node in (self.component, self.connections) if node)

    def mapped(self, change: Callable[[Node], Node]) -> Self:
        connections = change(self.connections) if self.connections else None
        return replace(self, component=change(self.component), connections=connections)

    def added_hazards(self, *, after_a_failure: bool) -> tuple[float, ...]:
        return ()

    def long_run_class(
        self, members: Sequence[LongRunClass], *, best: bool, may_fail: Callable[[Node], bool]
    ) -> LongRunClass:
        return min(members) if self.order else members[0]

    def signature(self) -> str:
        sizes = f"{self.series_size.signature()}, {self.parallel_size.signature()}"
        return f"SeriesParallel[{self.order}, {sizes}, {self.component!r}, {self.connections!r}, {self.mixed_orders}]"

    def facts(self, number: NumberFormat) -> list[str]:
        return [f"order {self.order}", *(["mixed_orders"] if self.mixed_orders else [])]

    def role(self, index: int, number: NumberFormat) -> Role:
        part = ("component", "connections")[index]
        return Role(part, part)

    def written(self, keyword: str, use: WriteMember) -> Data:
        sizes = {"series_size": self.series_size.written(), "parallel_size": self.parallel_size.written()}
        settings = present(connections=self.connections and use(self.connections, 1), mixed_orders=self.mixed_orders)
        return {"series_parallel": {"order": self.order, **sizes, "of": use(self.component, 1), **settings}}
