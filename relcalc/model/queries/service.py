"""Checks that refuse tests and replacements in places where they have no clear meaning."""

from relcalc.errors import UnsolvableError
from relcalc.model.node import Node
from relcalc.model.queries.sharing import Uses


def check(system: Node) -> None:
    """Refuse the service that would need two calendars for one part, or a history from before time 0."""
    if not system.has_service:
        return
    uses = Uses(system)
    for node in system.walk():
        members = [member for member, _ in node.members]
        if node.age and any(member.has_service for member in members):
            message = f"{node.label} has an age, but the tests and replacements in it begin at time 0"
            raise UnsolvableError(message, node.place, "give age to its components")
        if node.renewed_every and any(member.has_installation for member in members):
            message = f"{node.label} is replaced as a whole, but a part of it has an installed_at of its own"
            raise UnsolvableError(message, node.place, "put installed_at on the group, or replace on its members")
        if node.renewed_every and (item := uses.item_used_outside(node)) is not None:
            message = f"shared item '{item}' is used both inside and outside {node.label}, which is replaced as a whole"
            raise UnsolvableError(message, node.place, "put replace on each member, and on the shared block")


def has_tests(system: Node) -> bool:
    return system.has_service and any(node.test for node in system.walk())
