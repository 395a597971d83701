"""`standby`."""

from collections.abc import Callable, Sequence

from relcalc.model.body import Data, LongRunClass, NumberFormat, nonzero, present
from relcalc.model.groups.listed import Listed, one_or_each
from relcalc.model.node import Node, Role, WriteMember
from relcalc.model.record import record


@record
class Standby(Listed):
    """One member runs, and the rest wait in order."""

    dormancy: tuple[float, ...]  # one for each entry of `members`
    switch: float = 1.0
    crews: int | None = None
    switch_back: bool = False  # the first working member in the list always runs

    static = False
    coherent = True
    couples_repairs = True
    keeps_time = False
    weighs_by_odds = False
    quorum = None

    @property
    def is_series(self) -> bool:
        return self.n == 1

    @property
    def crew_limit(self) -> int | None:
        return self.crews

    @property
    def has_lasting_draws(self) -> bool:
        return self.switch < 1

    def added_hazards(self, *, after_a_failure: bool) -> tuple[float, ...]:
        return ()

    def long_run_class(
        self, members: Sequence[LongRunClass], *, best: bool, may_fail: Callable[[Node], bool]
    ) -> LongRunClass:
        found = members[0]
        for (spare, _), own in zip(self.members[1:], members[1:], strict=True):
            if spare.start_failure:
                called_for_ever = self.switch_back and found == LongRunClass.CYCLING
                if spare.repair is None and (called_for_ever or not best or spare.start_failure == 1):
                    own = LongRunClass.DOWN
                elif called_for_ever:
                    own = LongRunClass.CYCLING
            found = max(found, own)
        if self.n > 1 and self.switch < 1 and may_fail(self.members[0].node):
            return found if best and self.switch else LongRunClass.DOWN
        return found

    def signature(self) -> str:
        return self._signature("Standby", self.dormancy, self.switch, self.crews, *["switch_back"] * self.switch_back)

    def facts(self, number: NumberFormat) -> list[str]:
        switch = [f"switch {self.switch:.15g}"] if self.switch < 1 else []
        return nonzero(number, crews=self.crews) + switch + ["switch_back"] * self.switch_back

    def role(self, index: int, number: NumberFormat) -> Role:
        dormancy = self.dormancy[index]
        warmth = {0.0: "cold", 1.0: "hot"}.get(dormancy, f"warm {number(dormancy)}")
        return Role(f"dormancy {number(dormancy)}" if dormancy else "", warmth, waits=True)

    def written(self, keyword: str, use: WriteMember) -> Data:
        settings = present(dormancy=one_or_each(self.dormancy), crews=self.crews, switch_back=self.switch_back)
        return self._written("standby", use, settings | ({"switch": self.switch} if self.switch < 1 else {}))
