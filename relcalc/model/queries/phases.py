"""Which parts of a phased mission run on one clock, and which missions have no clear meaning."""

from dataclasses import replace

from relcalc.errors import UnsolvableError
from relcalc.model.groups import Choice, Group, Network, Phases, Voting
from relcalc.model.node import Node
from relcalc.model.queries.crews import crews_bind
from relcalc.model.queries.kinds import kinds_in
from relcalc.model.queries.sharing import Uses, is_static


class Units:
    """The units of a mission: subtrees that have one life, run on one clock, and share nothing with the rest."""

    def __init__(self, mission: Node, body: Phases) -> None:
        self._body, self._uses = body, Uses(replace(mission, shared=None))

    def is_unit(self, node: Node) -> bool:
        if node.members and node.has_repair:
            return False
        if node.shared is None:
            return not node.shared_items
        own = self._body.speeds_of(node.shared)
        return self._uses.stands_alone(node) and all(self._body.speeds_of(item) == own for item in node.shared_items)


def check(system: Node) -> None:
    if Phases not in kinds_in(system):
        return
    missions = [(node, node.body) for node in system.walk() if isinstance(node.body, Phases)]
    uses = Uses(system)
    for mission, body in missions:
        below = (part for part in mission.walk() if part is not mission or part.replacement)
        if part := next(filter(_is_unsupported, below), None):
            raise UnsolvableError(
                f"within {mission.label} only independent repair is supported, but {part.label} has crews, "
                "tests, replacement or a repair of another kind",
                part.place,
                "give plain components a `repair`, under series, parallel, k_of_n, network and choice",
            )
        if (item := uses.item_used_outside(mission)) is not None:
            raise UnsolvableError(
                f"shared item '{item}' is used both inside and outside {mission.label}, which has clocks of its own",
                mission.place,
                "put what needs it into the needs of each phase",
            )
        _check_groups(mission, Units(mission, body))


def _is_unsupported(node: Node) -> bool:
    body = node.body
    if node.test or node.replacement:
        return True
    if not isinstance(body, Group):
        return body.restores_itself
    return node.has_repair and (not _follows_present_states(node) or body.couples_repairs or crews_bind(node))


def _follows_present_states(node: Node) -> bool:
    return is_static(node) and isinstance(node.body, Voting | Network | Choice) and not (node.age or node.installed_at)


def _check_groups(mission: Node, units: Units) -> None:
    """A group that holds items on other clocks must follow from their present states alone."""
    pending, seen = [needs for needs, _ in mission.members], set[Node]()
    while pending:
        if (node := pending.pop()) in seen or units.is_unit(node):
            continue
        seen.add(node)
        if not _follows_present_states(node):
            item = min(node.shared_items - {node.shared})
            what = f"{node.label} with its age or installed_at" if node.age or node.installed_at else node.label
            raise UnsolvableError(
                f"in a phased mission, {what} cannot hold shared item '{item}', which runs on a clock of its own",
                node.place,
                f"make the whole group one shared block, and '{item}' a plain one",
            )
        pending += [member for member, _ in node.members]


def the_mission(system: Node) -> Phases | None:
    """The system's one `phases` group, if it has just one, and that runs on the system's clock."""
    if Phases not in kinds_in(system):
        return None
    found, pending, seen = list[Phases](), [system], set[int]()
    while pending:
        if id(node := pending.pop()) not in seen and not (node.age or node.installed_at):
            seen.add(id(node))
            found += [node.body] if isinstance(node.body, Phases) else []
            pending += [member for member, _ in node.members if member.members] if is_static(node) else []
    return found[0] if len(found) == 1 else None
