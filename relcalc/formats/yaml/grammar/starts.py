"""Where `start` may stand: on a component that a group calls from waiting."""

from relcalc.formats.problems import Problems
from relcalc.model.groups import ColdSpare, Standby
from relcalc.model.node import Node

START_HINT = "give start only to a direct member of standby, or to the spare of cold_spare"


def check_starts(system: Node, problems: Problems) -> None:
    groups = (node for node in system.walk() if not isinstance(node.body, Standby | ColdSpare))
    for node in (system, *(member for group in groups for member, _ in group.members)):
        if node.start_failure and node.place:
            message = f"{node.label} has start, but is used where it never waits to be called"
            problems.add(problems.source.problem(node.place, message, START_HINT))
