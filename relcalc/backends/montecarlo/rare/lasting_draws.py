"""A system with random draws at the start, split into their outcomes, each with a failure rate of its own."""

from dataclasses import replace

from relcalc.model.groups import Choice, Member, Voting
from relcalc.model.laws import Exponential, Fixed, Probability
from relcalc.model.node import Node

_MOST_CASES = 16


def variants(system: Node) -> list[tuple[float, Node]]:
    """The chance of each outcome of one draw, and the system with that outcome. Empty if they cannot be listed."""
    uses = _uses(system)
    draws = [node for node in uses if _outcomes(node)]
    cases = 1
    for node in draws:
        cases *= len(_outcomes(node))
    if not draws or cases > _MOST_CASES or any(uses[node] > 1 for node in draws):
        return []
    return [(chance, _with(system, draws[0], outcome)) for chance, outcome in _outcomes(draws[0]) if chance]


def _with(system: Node, draw: Node, outcome: Node) -> Node:
    return system.rewritten(lambda node: outcome if node == draw else node, lambda _: True)


def _uses(system: Node) -> dict[Node, int]:
    """How many copies of each node it holds, counted up to 2, leaving out what is aged or replaced."""
    uses: dict[Node, int] = {}
    pending = [Member(system)]
    while pending:
        node, copies = pending.pop()
        if node.age or node.replacement or uses.get(node, 0) >= (1 if node.shared else 2):
            continue
        copies = 1 if node.shared else min(copies, 2)
        uses[node] = uses.get(node, 0) + copies
        pending += [Member(member, copies * count) for member, count in node.members]
    return uses


def _outcomes(node: Node) -> list[tuple[float, Node]]:
    body = node.body
    if isinstance(body, Choice):
        paths = zip(body.weights, body.members, strict=True)
        return [(weight, replace(node, body=Voting((Member(path),), 1))) for weight, (path, _) in paths]
    if isinstance(body, Probability) and body.failure and body.success and not node.has_repair:
        return [(body.failure, replace(node, body=Fixed(0.0))), (body.success, replace(node, body=Exponential(0.0)))]
    return []
