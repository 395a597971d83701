"""`cold_spare`."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Self

from relcalc.model.body import Data, LongRunClass, NumberFormat, present
from relcalc.model.groups.listed import at_least
from relcalc.model.node import Group, Member, Node, Role, WriteMember
from relcalc.model.record import record


@record
class ColdSpare(Group):
    """n units run, k must work, and cold spares replace failed ones."""

    k: int
    n: int
    spares: int
    unit: Node
    spare: Node
    at_once: bool = False
    switch: float = 1.0  # the chance that a switch-over succeeds; one that fails ends the group

    static = False
    coherent = True
    couples_repairs = True
    crew_limit = None
    keeps_time = False
    weighs_by_odds = False

    @property
    def members(self) -> tuple[Member, ...]:
        running = Member(self.unit, self.n)
        return (running, Member(self.spare, self.spares)) if self.spares else (running,)

    @property
    def is_series(self) -> bool:
        return self.k == self.n and not self.spares

    @property
    def quorum(self) -> tuple[int, int]:
        return self.k, self.n

    @property
    def has_lasting_draws(self) -> bool:
        return self.switch < 1

    def mapped(self, change: Callable[[Node], Node]) -> Self:
        return replace(self, unit=change(self.unit), spare=change(self.spare))

    def added_hazards(self, *, after_a_failure: bool) -> tuple[float, ...]:
        return ()

    def long_run_class(
        self, members: Sequence[LongRunClass], *, best: bool, may_fail: Callable[[Node], bool]
    ) -> LongRunClass:
        failure = self.spare.start_failure
        if self.spares and self.spare.repair is None and (failure == 1 if best else failure > 0):
            members = [members[0], LongRunClass.DOWN]
        calls_a_spare = self.spares and may_fail(self.unit) if self.switch < 1 else False
        if calls_a_spare and not (best and self.switch):
            # Units that end up working for good may never have called one.
            return LongRunClass.UP if best and members[0] == LongRunClass.UP else LongRunClass.DOWN
        return at_least(self.k, self.members, members)

    def signature(self) -> str:
        switch = [self.switch] if self.switch < 1 else []
        return f"ColdSpare{[self.k, self.n, self.spares, self.unit, self.spare, self.at_once, *switch]}"

    def facts(self, number: NumberFormat) -> list[str]:
        switch = [f"switch {self.switch:.15g}"] if self.switch < 1 else []
        return [f"switch_in {'at_once' if self.at_once else 'when_needed'}", *switch]

    def role(self, index: int, number: NumberFormat) -> Role:
        return Role("spare", "cold", waits=True) if index else Role("running")

    def written(self, keyword: str, use: WriteMember) -> Data:
        sizes = {"k": self.k, "n": self.n, "spares": self.spares}
        spare = self.spare is not self.unit and use(self.spare, 1)
        settings = present(spare=spare, switch_in=self.at_once and "at_once")
        settings |= {"switch": self.switch} if self.switch < 1 else {}
        return {"cold_spare": {**sizes, "of": use(self.unit, 1), **settings}}
