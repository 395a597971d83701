"""Groups whose members have a range of lives, since a dynamic tree leaves an order of failures open.

Such a range can be as wide as the figure itself, so it cannot be carried to first order as an error is.
"""

from relcalc.backends.protocol import Backend
from relcalc.evaluator.solution import SolveContext
from relcalc.lifetimes.base import Lifetime
from relcalc.lifetimes.transforms.bracketed import Bracketed
from relcalc.lifetimes.transforms.timing import timed
from relcalc.model.node import Node


def ranged(node: Node, lifetime: Lifetime, backend: Backend, context: SolveContext) -> Lifetime:
    """The range of a node's life, with its `age` and `installed_at`, given the back end's first answer.

    A group is solved twice more: with all its members at the short ends of their ranges, and at the long ends.
    """

    def at_end(end: int) -> Lifetime:
        context.end = end
        return backend.first_failure(node, context)

    needs_timing = bool(node.age or node.installed_at) and not backend.applies_timing
    if lifetime.ends and not needs_timing:
        return lifetime
    lives = [timed(node, life) if needs_timing else life for life in lifetime.ends or (at_end(0), at_end(1))]
    # Of two lives, the shorter may have more left once both are known to have reached an age.
    return Bracketed(lives, ordered=not node.age)
