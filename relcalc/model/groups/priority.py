"""`priority_and` and `priority_or`."""

from collections.abc import Callable, Sequence

from relcalc.model.body import Data, LongRunClass, NumberFormat, present
from relcalc.model.groups.listed import Listed
from relcalc.model.laws import Fixed, Law, Uniform
from relcalc.model.node import Node, Role, WriteMember
from relcalc.model.record import record


@record
class Priority(Listed):
    """Fails only if its members fail in the right order. Once the order is broken it never fails."""

    needs_all: bool  # all fail, from first to last; otherwise the first fails before any other
    strict: bool = False  # failures at the same instant break the order

    static = False
    coherent = False
    couples_repairs = True
    crew_limit = None
    has_lasting_draws = True
    keeps_time = False
    weighs_by_odds = False
    quorum = None

    @property
    def keyword(self) -> str:
        return "priority_and" if self.needs_all else "priority_or"

    @property
    def is_series(self) -> bool:
        return self.n == 1

    def added_hazards(self, *, after_a_failure: bool) -> tuple[float, ...]:
        return ()

    def long_run_class(
        self, members: Sequence[LongRunClass], *, best: bool, may_fail: Callable[[Node], bool]
    ) -> LongRunClass:
        if best and self.n > 1 and all(_may_fail_at_any_time(node) for node, _ in self.members):
            return LongRunClass.UP
        return max(members) if self.needs_all else members[0]

    def signature(self) -> str:
        return self._signature("Priority", self.needs_all, self.strict)

    def facts(self, number: NumberFormat) -> list[str]:
        order = "fails if all fail in this order" if self.needs_all else "fails if the first fails first"
        return [order, *(["strict"] if self.strict else [])]

    def role(self, index: int, number: NumberFormat) -> Role:
        return Role()

    def written(self, keyword: str, use: WriteMember) -> Data:
        return self._written(self.keyword, use, present(strict=self.strict))


def _may_fail_at_any_time(node: Node) -> bool:
    """Whether the member can fail at any time. Among such members, every order of failures has a chance."""
    laws = [part.body for part in node.walk() if isinstance(part.body, Law)]
    return all(law.support.positive and not isinstance(law, Fixed | Uniform) for law in laws)
