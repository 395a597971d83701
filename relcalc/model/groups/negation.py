"""`not`."""

from collections.abc import Callable, Sequence

from relcalc.model.body import Data, LongRunClass, NumberFormat
from relcalc.model.groups.listed import Listed
from relcalc.model.node import Node, Role, WriteMember
from relcalc.model.record import record


@record
class Negation(Listed):
    """Failed while its one member works, and working while that is failed."""

    static = True
    coherent = False
    is_series = False
    couples_repairs = False
    crew_limit = None
    has_lasting_draws = True  # a member that has failed for good leaves it working for good
    keeps_time = False
    weighs_by_odds = False
    quorum = None

    @property
    def member(self) -> Node:
        return self.members[0].node

    def added_hazards(self, *, after_a_failure: bool) -> tuple[float, ...]:
        return ()

    def long_run_class(
        self, members: Sequence[LongRunClass], *, best: bool, may_fail: Callable[[Node], bool]
    ) -> LongRunClass:
        """Only a bound, since the best case of `not` follows from its member's worst case, which is not given."""
        return LongRunClass.UP if best else LongRunClass.DOWN

    def signature(self) -> str:
        return self._signature("Negation")

    def facts(self, number: NumberFormat) -> list[str]:
        return []

    def role(self, index: int, number: NumberFormat) -> Role:
        return Role()

    def written(self, keyword: str, use: WriteMember) -> Data:
        return {"not": use(self.member, 1)}
