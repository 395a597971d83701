"""Why a result lacks a figure that its model leads the user to expect."""

from collections.abc import Iterator

from relcalc.analyses.results import Result
from relcalc.formats.hints import listed
from relcalc.model.body import LongRunClass
from relcalc.model.laws import Law, Probability
from relcalc.model.node import Node
from relcalc.model.queries.long_run_class import LongRunClasses

_MOST_TIMES = 3  # that one warning names


def omissions(system: Node, result: Result, shown: int) -> Iterator[str]:
    """A warning for each figure that is missing.

    Only the first `shown` times count. Any others serve requirements, whose verdicts give their own reasons.
    """
    if system.has_repair and result.mtbf_basis != "repair" and result.availability is None and result.mttf is not None:
        yield f"The long-run availability and the MTTR are left out, since {_why_not_restored(system)}."
    if result.accuracy.kind == "numerical" and result.probability is None:
        lacking = [point for point in result.at[:shown] if point.reliability is not None and point.hazard is None]
        if times := [point.time for point in lacking if point.density is not None]:
            yield f"The hazard is left out at {_times(times)}: R is 0 there, or too small to divide by."
        if times := [point.time for point in lacking if point.density is None]:
            yield f"The density and hazard are left out at {_times(times)}: too few digits of R or F are known."


def _times(times: list[float]) -> str:
    texts = [f"{time:.14g}" for time in times]
    return f"time {listed(texts if len(texts) <= _MOST_TIMES else [texts[0], f'{len(texts) - 1:,} others'])}"


def _why_not_restored(system: Node) -> str:
    classes = LongRunClasses(best=False)
    if classes[system] != LongRunClass.DOWN:
        return "in the end the system stops failing"
    cause = system
    while lost := [member for member, _ in cause.members if classes[member] == LongRunClass.DOWN]:
        cause = lost[0]
    if isinstance(cause.body, Probability):
        remedy = "for a part that is down with a fixed chance at any time, write `availability`"
        return f"{cause.label} may be failed from the start and is never repaired; {remedy}"
    if isinstance(cause.body, Law):
        return f"the system can go down for good: {cause.label} is not restored after every failure"
    return f"{cause.label} can go down for good, though its members are repaired"
