"""The phases of each life, repair and delay in a chain: the law's own, or those of a fit."""

import math

from relcalc.backends.phasetype.part import Weighted
from relcalc.backends.protocol import Fit
from relcalc.errors import UnsolvableError
from relcalc.lifetimes.markov.phases import END, Phases
from relcalc.model.groups import Group, Voting
from relcalc.model.laws import Exponential, Fixed, Law
from relcalc.model.node import Node

_OTHER_METHODS = "use --method auto, which takes any laws"


class NotPhaseTypeError(UnsolvableError):
    """A law that no chain can hold. Whoever asked for the chain adds why one was needed."""


def refusal(node: Node, reason: str, hint: str = "use --method montecarlo") -> UnsolvableError:
    return UnsolvableError(f"{node.label} {reason}", node.place, hint)


def exponential_rate(node: Node, depth: int = 4) -> float | None:
    """The hazard of an exponential component, or of a plain series of them without repair, which is as good as one."""
    body = node.body
    if not isinstance(body, Group):
        phases = (own := Phases.of(body)) and own.lumped()
        exponential = phases is not None and len(phases.moves) == 1 and phases.start == ((1.0, 0),)
        return math.fsum(rate for rate, _ in phases.moves[0]) if phases and exponential else None
    if not isinstance(body, Voting) or body.k < body.n or body.beta or not depth:
        return None
    if (
        node.has_repair
        or node.has_repeated_events
        or any(each.has_installation or each.shared_items for each, _ in body.members)
    ):
        return None
    total = 0.0
    for member, copies in body.members:
        if (rate := exponential_rate(member, depth - 1)) is None:
            return None
        total += copies * rate
    return total


class Laws:
    """Takes laws as they are, and refuses those that are not phase-type."""

    def __init__(self) -> None:
        self.fits: list[Fit] = []

    def life(self, node: Node) -> tuple[Phases, Weighted | None]:
        """The phases, and where the first life starts if a fit has already allowed for the node's age."""
        law = Exponential(exponential_rate(node) or 0.0) if isinstance(node.body, Group) else node.body
        if own := Phases.of(law):
            return own.lumped(), None
        if not node.age:
            return self._other(node, law, "life"), None
        first = self._other(node, law, "life", node.age)
        if node.repair is None:
            return first, first.start
        later, offset = self._other(node, law, "life"), len(first.moves)
        start, *moves = (tuple((p, to if to == END else to + offset) for p, to in row) for row in (later[0], *later[1]))
        return Phases(start, (*first.moves, *moves)), first.start

    def repair(self, node: Node) -> Phases | None:
        if node.repair is None:
            return None
        phases = Phases.of(node.repair) or self._other(node, node.repair, "repair")
        if phases.may_take_no_time:
            raise refusal(node, "has a repair that can take no time, which a Markov chain cannot hold")
        return phases.lumped()

    def delay(self, node: Node) -> Phases:
        return self._other(node, Fixed(node.installed_at), "installation")

    def _other(self, node: Node, law: Law, role: str, age: float = 0.0) -> Phases:
        what = {"life": "a life", "repair": "a repair time", "installation": "an installation time"}[role]
        raise NotPhaseTypeError(f"{node.label} has {what} that is not phase-type", node.place, _OTHER_METHODS)


class StandIns(Laws):
    """Gives every other law so many phases, to learn how large the chain would be before anything is fitted."""

    def __init__(self, phases: int) -> None:
        super().__init__()
        self.phases = phases

    def _other(self, node: Node, law: Law, role: str, age: float = 0.0) -> Phases:
        return Phases.in_line([1.0] * self.phases, [1.0])


class Fitted(Laws):
    def __init__(self, phases: int) -> None:
        super().__init__()
        self._phases = phases

    def _other(self, node: Node, law: Law, role: str, age: float = 0.0) -> Phases:
        from relcalc.lifetimes.markov.fitting import fit

        result = fit(law, age, self._phases)
        if result is None:
            raise refusal(node, f"has a {role} time with no finite, positive mean, so no phase-type law fits it")
        report = Fit(node.name or node.kind, role, len(result.phases.moves), *result[1:])
        if report not in self.fits:
            self.fits.append(report)
        return result.phases
