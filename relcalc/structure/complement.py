"""The structure function of `not`."""

from collections.abc import Sequence

from relcalc.numerics.tails import Tails
from relcalc.structure.function import StructureFunction


class Complement(StructureFunction):
    """The member with working and failed exchanged. Its error is the member's."""

    relative_error = 0.0
    coherent = False

    def combine(self, members: Sequence[Tails]) -> Tails:
        return members[0].mirrored()
