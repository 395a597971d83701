"""`availability` without `mttr`: a part known only by the share of time that it is up."""

from relcalc.model.body import Data, LongRunClass, NumberFormat
from relcalc.model.chances import written_complement
from relcalc.model.laws import Law, Support
from relcalc.model.node import Node
from relcalc.model.queries.kinds import kinds_in
from relcalc.model.record import record
from relcalc.model.self_restoring import SelfRestoring

NEEDS_MTTR = "give its mean time to repair too, as availability: {up: 99.9%, mttr: 4}"


@record
class ServiceLevel(SelfRestoring):
    """Down with the same chance at any time. How often it fails is unknown, so it has no distribution of life."""

    up: float
    down: float  # both chances are kept, so that a tiny one loses no digits

    keyword = "availability"
    restores_itself = True
    support = Support(below_zero=False, at_zero=True, positive=True, at_infinity=False)

    def own_long_run_class(self, *, best: bool) -> LongRunClass:
        return LongRunClass.CYCLING

    def unrestored(self) -> Law:
        return self  # nothing says when it first fails

    def signature(self) -> str:
        return f"ServiceLevel{[self.up, self.down]}"

    def parameters(self) -> Data:
        return {"up": written_complement(self.down) if self.down < self.up else self.up}

    def facts(self, number: NumberFormat) -> list[str]:
        return [f"up {100 * self.up:.13g}%"]


def part_without_failure_rate(system: Node) -> Node | None:
    """The first part that is known only by its availability, if there is one."""
    parts = system.walk() if ServiceLevel in kinds_in(system) else ()
    return next((part for part in parts if isinstance(part.body, ServiceLevel)), None)
