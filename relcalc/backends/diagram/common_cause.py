"""The beta factor: a share of each member's cumulative hazard is one shock that strikes them all."""

import numpy as np

from relcalc.backends.context import Context
from relcalc.errors import UnsolvableError
from relcalc.lifetimes.base import Lifetime
from relcalc.lifetimes.structures.structure import Structure
from relcalc.lifetimes.structures.voting import voting
from relcalc.model.groups import Voting
from relcalc.model.node import Node
from relcalc.numerics.tails import Tails


def common_cause(node: Node, group: Voting, context: Context) -> Lifetime:
    if len({member for member, _ in group.members}) > 1:
        raise UnsolvableError(f"{node.label} has common_cause, but its members are not identical", node.place)
    member = context.lifetime(group.members[0].node)
    if group.beta == 1 or group.n == 1:
        return member
    alone = voting(group.k, [(HazardShare(member, 1 - group.beta), group.n)])
    return voting(2, [(HazardShare(member, group.beta), 1), (alone, 1)])


class HazardShare(Structure):
    """Survival S^share."""

    def __init__(self, whole: Lifetime, share: float) -> None:
        super().__init__([whole])
        self._share = share

    def combine(self, tails: list[Tails]) -> Tails:
        # Where S has underflowed S^share has not, but the group's survival is at most n S.
        (whole,) = tails
        hazard = np.where(whole.survival > 0, whole.density / whole.survival, 0.0)
        return Tails.from_hazard(self._share * whole.cumulative_hazard, self._share * hazard)
