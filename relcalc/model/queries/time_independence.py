"""Models of fixed probabilities, which are the same at every time."""

from relcalc.model.groups import Group, PriorityStandby, Voting
from relcalc.model.laws import Exponential, Fixed, Probability
from relcalc.model.node import Node


def is_time_independent(system: Node) -> bool:
    return not (system.has_repair or system.has_installation) and all(map(_adds_no_time, system.walk()))


def _adds_no_time(node: Node) -> bool:
    body = node.body
    if isinstance(body, Group):
        return not (isinstance(body, PriorityStandby) or (isinstance(body, Voting) and body.load_sharing))
    return isinstance(body, Probability) or body in (Exponential(0.0), Fixed(0.0))
