"""Components whose lives and repairs both take set times. They keep in step, so their long runs do not multiply."""

from functools import lru_cache

from relcalc.availability.component import life
from relcalc.errors import UnsolvableError
from relcalc.model.groups import Choice, Group, SeriesParallel
from relcalc.model.node import Node


def refuse_lockstep(group: Node) -> None:
    if _is_in_lockstep(group):
        message = f"{group.label} has components with set lives and repair times, whose outages keep in step"
        raise UnsolvableError(message, group.place, "use --method montecarlo")


def _is_in_lockstep(group: Node) -> bool:
    """Whether combining the group's members would take two such components for independent."""
    if group.has_repeated_events:
        items = {node for node in group.walk() if node.shared is not None and node is not group}
        return sum(map(_periodic, [group, *items])) > 1
    if isinstance(group.body, Choice):
        return False
    copies = sum(copies for member, copies in group.members if holds_periodic(member))
    return copies > (0 if isinstance(group.body, SeriesParallel) else 1)


@lru_cache(4096)
def holds_periodic(node: Node) -> bool:
    return node.has_repair and (_keeps_time(node) or any(holds_periodic(member) for member, _ in node.members))


def _keeps_time(component: Node) -> bool:
    laws = component.body, component.repair
    return component.repair is not None and all(
        law and not isinstance(law, Group) and life(law).discrete and not life(law).never for law in laws
    )


@lru_cache(4096)
def _periodic(node: Node) -> int:
    """The number of periodic components at or below the node, not counting the shared items that it uses."""
    if not node.members or not node.has_repair:
        return int(node.has_repair and _keeps_time(node))
    return sum(copies * _periodic(member) for member, copies in node.members if member.shared is None)
