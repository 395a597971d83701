"""`series`, `parallel` and `k_of_n`."""

from collections.abc import Callable, Sequence

from relcalc.model.body import Data, LongRunClass, NumberFormat, nonzero, present
from relcalc.model.groups.listed import Listed, at_least, one_or_each
from relcalc.model.node import Node, Role, WriteMember
from relcalc.model.record import record


@record
class Voting(Listed):
    """Works while k members work: `series` (k = n), `parallel` (k = 1) and `k_of_n`."""

    k: int
    load_sharing: tuple[float, ...] = ()  # one for each entry of `members`; empty when all are 0
    repair_assist: float = 0.0
    crews: int | None = None
    beta: float = 0.0  # of `common_cause`
    beta_detected: float | None = None  # for the failures that diagnostics detect; None when it is `beta`

    coherent = True
    has_lasting_draws = False
    weighs_by_odds = False

    @property
    def has_common_cause(self) -> bool:
        return bool(self.beta or self.beta_detected)

    @property
    def static(self) -> bool:
        return not self.has_common_cause and not self.load_sharing

    @property
    def is_series(self) -> bool:
        return self.k == self.n

    @property
    def couples_repairs(self) -> bool:
        assisted = bool(self.repair_assist) and self.n > 1 and any(member.repair for member, _ in self.members)
        return assisted or self.has_common_cause or self.adds_hazard

    @property
    def crew_limit(self) -> int | None:
        return self.crews

    @property
    def keeps_time(self) -> bool:
        return bool(self.load_sharing)

    @property
    def quorum(self) -> tuple[int, int]:
        return self.k, self.n

    def added_hazards(self, *, after_a_failure: bool) -> tuple[float, ...]:
        return self.load_sharing if after_a_failure and self.load_sharing and self.n > 1 else ()

    def long_run_class(
        self, members: Sequence[LongRunClass], *, best: bool, may_fail: Callable[[Node], bool]
    ) -> LongRunClass:
        return at_least(self.k, self.members, members)

    def signature(self) -> str:
        plain = self._signature("Voting", self.k, self.load_sharing, self.repair_assist, self.crews, self.beta)
        return plain if self.beta_detected is None else f"{plain}{self.beta_detected}"

    def facts(self, number: NumberFormat) -> list[str]:
        betas = [f"{key} {number(value)}" for key, value in self._common_cause().items()]
        return nonzero(number, crews=self.crews, repair_assist=self.repair_assist) + betas

    def _common_cause(self) -> Data:
        if self.beta_detected is None:
            return present(beta=self.beta)
        return {"beta": self.beta, "beta_detected": self.beta_detected}

    def role(self, index: int, number: NumberFormat) -> Role:
        if not self.load_sharing:
            return Role()
        rate = number(self.load_sharing[index])
        return Role(f"load_sharing {rate}", f"load +{rate}")

    def written(self, keyword: str, use: WriteMember) -> Data:
        redundancy = present(
            load_sharing=one_or_each(self.load_sharing),
            repair_assist=self.repair_assist,
            common_cause=self._common_cause(),
        )
        settings = redundancy | present(crews=self.crews)
        if (keyword == "series" and self.is_series and not redundancy) or (keyword == "parallel" and self.k == 1):
            return self._written(keyword, use, settings)
        return self._written("k_of_n", use, {"k": self.k, **settings})
