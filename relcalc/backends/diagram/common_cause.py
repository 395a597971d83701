"""The beta factor: a share of each member's cumulative hazard is one shock that strikes them all."""

from relcalc.backends.protocol import Context
from relcalc.errors import UnsolvableError
from relcalc.lifetimes.base import Lifetime
from relcalc.lifetimes.structures.voting import voting
from relcalc.lifetimes.transforms.hazard_share import hazard_share
from relcalc.model.groups import Voting
from relcalc.model.node import Node


def common_cause(node: Node, group: Voting, context: Context) -> Lifetime:
    if len({member for member, _ in group.members}) > 1:
        raise UnsolvableError(f"{node.label} has common_cause, but its members are not identical", node.place)
    member = context.lifetime(group.members[0].node)
    if group.beta == 1 or group.n == 1:
        return member
    alone = voting(group.k, [(hazard_share(member, 1 - group.beta), group.n)])
    return voting(2, [(hazard_share(member, group.beta), 1), (alone, 1)])
