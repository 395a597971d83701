"""`phases`. docs/phases.md gives its rules."""

import math
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import NamedTuple

from relcalc.model.body import Data, LongRunClass, NumberFormat
from relcalc.model.groups.listed import Listed
from relcalc.model.laws import Fixed, Probability, Uniform
from relcalc.model.node import Member, Node, Role, WriteMember
from relcalc.model.record import record

# A simulation puts the failures of a phase before this share of its end, to tell them from the next one's first.
JUST_BEFORE = 1 - 2.0**-42


class Phase(NamedTuple):
    name: str
    duration: float
    speed: float = 1.0  # at which shared items age
    speeds: tuple[tuple[str, float], ...] = ()  # of the shared items that have their own


@record
class Phases(Listed):
    """A mission. It fails when member i is down at any moment of phase i, and cannot fail after the last."""

    phases: tuple[Phase, ...]

    static = False
    coherent = True
    is_series = False
    couples_repairs = True
    crew_limit = None
    has_lasting_draws = True
    keeps_time = True
    weighs_by_odds = False
    quorum = None

    @cached_property
    def bounds(self) -> tuple[float, ...]:
        """The start of each phase, and the end of the last."""
        durations = [phase.duration for phase in self.phases]
        return tuple(math.fsum(durations[:count]) for count in range(len(durations) + 1))

    @cached_property
    def _speeds(self) -> list[dict[str, float]]:
        return [dict(phase.speeds) for phase in self.phases]

    def speeds_of(self, item: str) -> tuple[float, ...]:
        """How fast a shared item ages in each phase."""
        return tuple(own.get(item, phase.speed) for phase, own in zip(self.phases, self._speeds, strict=True))

    def needing(self, needs: Sequence[Node]) -> "Phases":
        """The mission cut short to its first phases, with these nodes as their needs."""
        items = sorted(frozenset().union(*(node.shared_items for node in needs)))
        phases = (
            phase._replace(speeds=tuple((item, own[item]) for item in items if item in own))
            for phase, own in zip(self.phases[: len(needs)], self._speeds, strict=False)
        )
        return Phases(tuple(map(Member, needs)), tuple(phases))

    def added_hazards(self, *, after_a_failure: bool) -> tuple[float, ...]:
        return ()

    def long_run_class(
        self, members: Sequence[LongRunClass], *, best: bool, may_fail: Callable[[Node], bool]
    ) -> LongRunClass:
        """Lives with no upper end can all outlast the mission. Of others, only a simulation can tell."""
        laws = (part.body for needs, _ in self.members for part in needs.walk())
        bounded = any(
            isinstance(law, Fixed | Uniform) or (isinstance(law, Probability) and not law.success) for law in laws
        )
        if best and not bounded:
            return LongRunClass.UP
        return LongRunClass.DOWN if any(may_fail(needs) for needs, _ in self.members) else LongRunClass.UP

    def signature(self) -> str:
        return self._signature("Phases", [phase[1:] for phase in self.phases])

    def facts(self, number: NumberFormat) -> list[str]:
        return [f"ends at {number(self.bounds[-1])}"]

    def role(self, index: int, number: NumberFormat) -> Role:
        _, _, speed, speeds = self.phases[index]
        span = f"{number(self.bounds[index])} to {number(self.bounds[index + 1])}"
        own = [f"{item} {number(each)}" for item, each in speeds] or [number(speed)] * (speed != 1)
        return Role(
            f"from {span}" + f", speed {', '.join(own)}" * bool(own), f"for {number(self.phases[index].duration)}"
        )

    def written(self, keyword: str, use: WriteMember) -> Data:
        items = {part.shared: part for needs, _ in self.members for part in needs.walk() if part.shared}

        def block(item: str) -> str:
            found = use(items[item], 1)
            return found if isinstance(found, str) else str(found["use"])

        rows = []
        for (name, duration, speed, speeds), (needs, _) in zip(self.phases, self.members, strict=True):
            own = {block(item): each for item, each in speeds} or speed
            rows.append(
                {"name": name, "duration": duration, **({"speed": own} if own != 1 else {}), "needs": use(needs, 1)}
            )
        return {"phases": rows}
