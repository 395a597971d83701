"""Repair and shared load: a group as a Markov chain of its members' phases (Moon and Lie, for any nesting)."""

from relcalc.backends.context import Context
from relcalc.lifetimes.base import Lifetime
from relcalc.model.node import Node
from relcalc.model.queries.coupling import needs_state_space

__all__ = ["needs_state_space", "solve"]


def solve(node: Node, context: Context, *, fit: bool = False) -> Lifetime:
    """The time to first failure. With `fit`, any node is taken, and other laws are replaced by phase-type ones."""
    from relcalc.backends.phasetype.first_failure import first_failure

    return first_failure(node, context, fit=fit)
