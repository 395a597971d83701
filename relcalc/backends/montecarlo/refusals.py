"""What simulation says when it gives up, and what it suggests instead."""

import math

from relcalc import limits
from relcalc.errors import UnsolvableError
from relcalc.model.groups import SeriesParallel, Standby
from relcalc.model.laws import Law
from relcalc.model.node import Node

_FOR_RARE_FAILURES = (
    "--method exact solves exponential, Erlang and phase-type laws however rare the failures are, "
    "and --method phasetype approximates any others"
)


def refuse_unknown_keys(system: Node) -> None:
    for node in system.walk():
        body = node.body
        if isinstance(body, Law) and body.restores_itself:
            raise UnsolvableError(f"simulation has no rule for {node.label}", node.place, "use --method exact")
        if node.start_failure or (isinstance(body, Standby) and body.switch_back and node.has_repair):
            key = "start" if node.start_failure else "switch_back"
            raise UnsolvableError(f"simulation has no rule for {key} on {node.label}", node.place, "use --method exact")


def too_large(node: Node, parts: float) -> UnsolvableError:
    orders = [part.body.order for part in node.walk() if isinstance(part.body, SeriesParallel)]
    if orders and max(orders) > limits.SIMULATED_ORDER:
        reason = f"order {max(orders):,} is past the limit of {limits.SIMULATED_ORDER}"
    else:
        count = f"{parts:.2g}" if math.isfinite(parts) else "over 1e308"
        reason = f"too many components, {count} in each history, for the work limit"
    hint = "--method exact takes the same time for any " + ("order" if orders else "number of identical members")
    return UnsolvableError(f"{node.label} is too large to simulate: {reason}", node.place, hint)


def too_many_samples(node: Node, most: int) -> UnsolvableError:
    message = f"too many samples: the limit for {node.label} is {most:,}"
    return UnsolvableError(message, node.place, "ask for fewer with --samples, or use --method exact")


def too_rare(node: Node) -> UnsolvableError:
    message = f"failures of {node.label} are too rare to simulate: too many events pass between them for the work limit"
    return UnsolvableError(message, node.place, _FOR_RARE_FAILURES)


def too_much_work(node: Node) -> UnsolvableError:
    """The pilot, or a later chunk, did not finish. The likely cause is read from the model."""
    aged = next((part for part in node.walk() if part.age and part.members), None)
    if node.has_repair and not aged:
        return too_rare(node)
    message = f"simulating {node.label} takes too many steps for the work limit"
    if aged:
        message += f": {aged.label} may seldom survive to its age" + node.has_repair * ", or failures may be too rare"
    return UnsolvableError(message, node.place, _FOR_RARE_FAILURES if node.has_repair else "use --method exact")
