"""`network`."""

from collections.abc import Callable, Sequence

from relcalc.model.body import Data, LongRunClass, NumberFormat, present
from relcalc.model.groups.listed import Listed
from relcalc.model.node import Node, Role, WriteMember
from relcalc.model.record import record


@record
class Network(Listed):
    """Works while working links join the source to the target. Member i is the link between the points `ends[i]`."""

    ends: tuple[tuple[str, str], ...]
    source: str
    target: str
    directed: bool = False

    static = True
    coherent = True
    is_series = False
    couples_repairs = False
    crew_limit = None
    has_lasting_draws = False
    keeps_time = False
    weighs_by_odds = False
    quorum = None

    def connects(self, working: Sequence[int]) -> bool:
        """Whether the working links join the source to the target."""
        neighbours: dict[str, list[str]] = {}
        for (start, end), works in zip(self.ends, working, strict=True):
            if works:
                neighbours.setdefault(start, []).append(end)
                if not self.directed:
                    neighbours.setdefault(end, []).append(start)
        pending = [self.source]
        while pending:
            if (point := pending.pop()) == self.target:
                return True
            pending += neighbours.pop(point, ())
        return False

    def added_hazards(self, *, after_a_failure: bool) -> tuple[float, ...]:
        return ()

    def long_run_class(
        self, members: Sequence[LongRunClass], *, best: bool, may_fail: Callable[[Node], bool]
    ) -> LongRunClass:
        levels = LongRunClass.UP, LongRunClass.CYCLING
        return LongRunClass(sum(self.connects([own >= level for own in members]) for level in levels))

    def signature(self) -> str:
        return self._signature("Network", self.ends, self.source, self.target, self.directed)

    def facts(self, number: NumberFormat) -> list[str]:
        return [f"from {self.source} to {self.target}"]

    def role(self, index: int, number: NumberFormat) -> Role:
        ends = self.ends[index]
        return Role((" -> " if self.directed else " - ").join(ends), (" → " if self.directed else " – ").join(ends))

    def written(self, keyword: str, use: WriteMember) -> Data:
        pairs = zip(self.ends, self.members, strict=True)
        links = [{"from": start, "to": end, "via": use(node, 1)} for (start, end), (node, _) in pairs]
        terminals = {"source": self.source, "target": self.target}
        return {"network": {**terminals, **present(directed=self.directed), "links": links}}
