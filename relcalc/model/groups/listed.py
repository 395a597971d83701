"""What the kinds with a plain list of members have in common."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Self

from relcalc.model.body import Data, LongRunClass
from relcalc.model.node import Group, Member, Node, WriteMember
from relcalc.model.record import record


@record
class Listed(Group):
    members: tuple[Member, ...]

    @property
    def n(self) -> int:
        return sum(member.copies for member in self.members)

    def mapped(self, change: Callable[[Node], Node]) -> Self:
        return replace(self, members=tuple(Member(change(node), copies) for node, copies in self.members))

    def _signature(self, tag: str, *settings: object) -> str:
        return f"{tag}{[[(node.fingerprint, copies) for node, copies in self.members], *settings]}"

    def _written(self, keyword: str, use: WriteMember, settings: Data) -> Data:
        entries = [use(node, copies) for node, copies in self.members]
        return {keyword: {**settings, "of": entries} if settings else entries}


def at_least(k: int, members: Sequence[Member], classes: Sequence[LongRunClass]) -> LongRunClass:
    """The best long-run class that at least k members reach, counting each copy."""
    for level in (LongRunClass.UP, LongRunClass.CYCLING):
        if sum(copies for (_, copies), own in zip(members, classes, strict=True) if own >= level) >= k:
            return level
    return LongRunClass.DOWN


def one_or_each(values: tuple[float, ...]) -> float | tuple[float, ...]:
    """A setting of every member, written once if it is the same for all."""
    return values[0] if len(set(values)) == 1 else values
