"""What simulation says when it gives up, and what it suggests instead."""

import math

from relcalc import limits
from relcalc.errors import UnsolvableError
from relcalc.model.groups import SeriesParallel
from relcalc.model.node import Node

_FOR_REPAIR = "--method auto calculates phase-type laws, and any laws where repairs are independent"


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


def too_many_events(node: Node, time: float) -> UnsolvableError:
    message = f"simulating {node.label} up to time {time:g} takes too many events for the work limit"
    return UnsolvableError(message, node.place, _FOR_REPAIR)


def never_seen(node: Node) -> UnsolvableError:
    message = f"no simulated history of {node.label} came to a failure, even with failures of its parts forced"
    hint = "check whether it can fail at all; --method exact settles that for phase-type laws"
    return UnsolvableError(message, node.place, hint)


def too_much_work(node: Node) -> UnsolvableError:
    """The pilot, or a later chunk, did not finish. The likely cause is read from the model."""
    message = f"simulating {node.label} takes too many steps for the work limit"
    if aged := next((part for part in node.walk() if part.age and part.members), None):
        message += f": {aged.label} may seldom survive to its age"
    return UnsolvableError(message, node.place, _FOR_REPAIR if node.has_repair else "use --method exact")
