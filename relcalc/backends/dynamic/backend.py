"""Groups that care about the order of failures: integrals for priority gates, and a chain for a dynamic tree."""

from collections.abc import Callable
from typing import Any

from relcalc import limits
from relcalc.backends.protocol import Backend, Context, Question
from relcalc.errors import UnsolvableError
from relcalc.lifetimes.base import Lifetime, integrable
from relcalc.lifetimes.structures.voting import voting
from relcalc.lifetimes.transforms.clamped import clamped
from relcalc.model.groups import DynamicTree, Priority
from relcalc.model.node import Node


class Dynamic(Backend):
    name = "dynamic"

    def claims(self, node: Node, question: Question) -> bool:
        return type(node.body) in _LIFETIMES and question is Question.FIRST_FAILURE

    def first_failure(self, node: Node, context: Context) -> Lifetime:
        return _LIFETIMES[type(node.body)](node, node.body, context)


def _priority(node: Node, body: Priority, context: Context) -> Lifetime:
    from relcalc.backends.dynamic.solution import small_chain_lifetime

    return small_chain_lifetime(node) or _integrated(body, context)


def _integrated(body: Priority, context: Context) -> Lifetime:
    from relcalc.lifetimes.redundancy.priority import priority_and, priority_or

    if any(context.lifetime(member).ends for member, _ in body.members):  # its extremes need not be at the members'
        raise UnsolvableError("the life of a member depends on an order of failures that is left open")
    lives = [(clamped(integrable(context.lifetime(member))), copies) for member, copies in body.members]
    if body.needs_all:
        if body.n > limits.ORDERED_MEMBERS:
            raise UnsolvableError(f"it has too many members ({body.n:,}; the limit is {limits.ORDERED_MEMBERS})")
        return priority_and([life for life, copies in lives for _ in range(copies)], strict=body.strict)
    (first, copies), *others = lives
    others += [(first, copies - 1)] * (copies > 1)
    return priority_or(first, voting(body.n - 1, others), strict=body.strict) if others else first


def _tree(node: Node, body: DynamicTree, context: Context) -> Lifetime:
    from relcalc.backends.dynamic.solution import tree_lifetime

    return tree_lifetime(node, body, context)


_LIFETIMES: dict[type, Callable[[Node, Any, Context], Lifetime]] = {Priority: _priority, DynamicTree: _tree}

DYNAMIC = Dynamic()
