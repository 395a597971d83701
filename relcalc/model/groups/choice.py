"""`choice`."""

from collections.abc import Callable, Sequence

from relcalc.model.body import Data, LongRunClass, NumberFormat, nonzero
from relcalc.model.groups.listed import Listed
from relcalc.model.node import Node, Role, WriteMember
from relcalc.model.record import record


@record
class Choice(Listed):
    """One path is drawn at the start. The evaluator turns `odds_at` into weights before a back end sees it."""

    weights: tuple[float, ...]  # for each entry of `members`, all its copies together; empty with `odds_at`
    odds_at: float | None = None

    static = True
    coherent = True
    is_series = False
    couples_repairs = False
    crew_limit = None
    has_lasting_draws = True
    keeps_time = False
    quorum = None

    @property
    def weighs_by_odds(self) -> bool:
        return self.odds_at is not None

    def added_hazards(self, *, after_a_failure: bool) -> tuple[float, ...]:
        return ()

    def long_run_class(
        self, members: Sequence[LongRunClass], *, best: bool, may_fail: Callable[[Node], bool]
    ) -> LongRunClass:
        possible = [own for own, weight in zip(members, self.weights, strict=True) if weight]
        return max(possible) if best else min(possible)

    def signature(self) -> str:
        return self._signature("Choice", self.weights, self.odds_at)

    def facts(self, number: NumberFormat) -> list[str]:
        return nonzero(number, odds_at=self.odds_at)

    def role(self, index: int, number: NumberFormat) -> Role:
        return Role(f"weight {number(self.weights[index])}", number(self.weights[index])) if self.weights else Role()

    def written(self, keyword: str, use: WriteMember) -> Data:
        if self.weights and self.n == len(self.members) + 1:
            # These weights could also be read as one for each copy, with the last left out, so list every copy.
            entries = zip(self.members, self.weights, strict=True)
            paths = [(node, weight / n) for (node, n), weight in entries for _ in range(n)]
            return {"choice": {"weights": [weight for _, weight in paths], "of": [use(node, 1) for node, _ in paths]}}
        return self._written("choice", use, {"weights": self.weights} if self.weights else {"odds_at": self.odds_at})
