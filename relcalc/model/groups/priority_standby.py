"""`priority_standby`."""

from collections.abc import Callable, Sequence

from relcalc.model.body import Data, LongRunClass, NumberFormat, nonzero
from relcalc.model.groups.listed import Listed
from relcalc.model.node import Node, Role, WriteMember
from relcalc.model.record import record


@record
class PriorityStandby(Listed):
    """Works while one member works. All age, and the first working one has `active_rate` added to its hazard."""

    active_rate: float

    static = False
    coherent = True
    is_series = False
    couples_repairs = True
    crew_limit = None
    has_lasting_draws = False
    keeps_time = True
    weighs_by_odds = False
    quorum = None

    def added_hazards(self, *, after_a_failure: bool) -> tuple[float, ...]:
        return (self.active_rate,) * len(self.members)

    def long_run_class(
        self, members: Sequence[LongRunClass], *, best: bool, may_fail: Callable[[Node], bool]
    ) -> LongRunClass:
        return max(members)

    def signature(self) -> str:
        return self._signature("PriorityStandby", self.active_rate)

    def facts(self, number: NumberFormat) -> list[str]:
        return nonzero(number, active_rate=self.active_rate)

    def role(self, index: int, number: NumberFormat) -> Role:
        return Role()

    def written(self, keyword: str, use: WriteMember) -> Data:
        return self._written("priority_standby", use, {"active_rate": self.active_rate})
