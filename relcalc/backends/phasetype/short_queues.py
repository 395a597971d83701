"""Availability when a crew's queue has too many orders to list, and long queues are rare.

Failures that would make the queue longer than some length are left out. Each would have kept the crews busy for a few
repair times, so their long-run rate gives the error.
"""

from typing import NamedTuple

import numpy as np

from relcalc import limits
from relcalc.backends.phasetype.exploration import Space, explore
from relcalc.backends.phasetype.laws import Laws
from relcalc.backends.phasetype.part import Budget, TooLargeError
from relcalc.backends.phasetype.translation import Translation
from relcalc.backends.phasetype.wrappers import Staffed
from relcalc.lifetimes.families.lookup import from_law
from relcalc.model.groups import Group, Voting
from relcalc.model.node import Node
from relcalc.numerics.markov.chain import Chain, Effort
from relcalc.numerics.markov.longrun import long_run

_GOOD, _USABLE = 1e-10, 1e-2  # relative errors
_BUSIEST = 0.5  # failures left out during one repair; with more, a queue need not shrink


class Shortened(NamedTuple):
    space: Space
    length: int
    error: float  # relative, of the unavailability and of the failure frequency


def with_short_queues(node: Node) -> Shortened | None:
    """None if no queue that can be listed is long enough."""
    if not all(map(_is_calm, node.walk())):
        return None
    best, length, size = None, 1, 1
    try:
        part = Translation(node, Laws(), Budget(limits.CHAIN_STATES), final=False, whole=False).part
        slowest = max(from_law(each.repair).moments.mean for each in node.walk() if each.repair)
        while isinstance(part, Staffed):
            best = _shortened(part, length, slowest)
            growth, size = best.space.chain.size / size, best.space.chain.size
            if best.error <= _GOOD or growth == 1 or (length > 1 and 0.8 * growth * size > limits.CHAIN_STATES):
                break
            length += 1 if growth > 2.2 else length
    except TooLargeError:
        pass
    return best if best and best.error <= _USABLE else None


def _is_calm(node: Node) -> bool:
    """Nothing is lost for good, and failures neither come together nor bring on others."""
    body = node.body
    if not isinstance(body, Group):
        return node.repair is not None and not node.start_failure
    return not (body.has_lasting_draws or body.adds_hazard or (isinstance(body, Voting) and body.beta))


def _shortened(part: Staffed, length: int, slowest: float) -> Shortened:
    space = explore(part, until_failure=False, beyond=lambda state: part.queue_length(state) > length)
    whole, start, _, working = space
    kept = whole.target != whole.size - 1
    chain, left_out = Chain(whole.size, whole.source[kept], whole.target[kept], whole.rate[kept]), whole.outflow(~kept)
    limit, _ = long_run(chain, start, Effort())
    frequency, down = limit @ chain.outflow(working[chain.source] & ~working[chain.target]), limit[~working].sum()
    error = np.inf
    if frequency > 0 and down > 0 and not start[-1] and left_out.max() * slowest <= _BUSIEST:
        error = 2 * float(limit @ left_out) * max(1 / float(frequency), (length + 2) * slowest / float(down))
    return Shortened(space._replace(chain=chain), length, float(error))
