"""Each node's own results, for `--tree`."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from relcalc.analyses.readings import points
from relcalc.analyses.results import NodeResult
from relcalc.errors import UnsolvableError
from relcalc.evaluator.walk import Evaluator
from relcalc.model.node import Node
from relcalc.model.queries.paths import ROOT, member_paths


def without_installation(system: Node) -> Node:
    return system.rewritten(lambda node: replace(node, installed_at=0.0), lambda node: node.has_installation)


def node_results(system: Node, times: Sequence[float], evaluator: Evaluator) -> Iterator[NodeResult]:
    for node, path, depth, copies in listed_nodes(system):
        try:
            solution = evaluator.solve(node)
            # As for the system: without repair, the MTTF leaves out installation times.
            life = solution.answer if node.has_repair else evaluator.lifetime(without_installation(node))
        except UnsolvableError:
            yield NodeResult(path, node.name, node.kind, None, None, None, depth, copies)
        else:
            at = tuple(points(solution.answer, times))
            if solution.approximate:
                at = tuple(replace(point, error=None) for point in at)
            mean, sd = life.moments.mean, solution.answer.moments.sd
            yield NodeResult(path, node.name, node.kind, solution.backend, mean, sd, depth, copies, at)


def listed_nodes(system: Node) -> Iterator[tuple[Node, str, int, int]]:
    """Each node with its path, depth and copies, parents first.

    A block's members are listed under its first use only, so a billion leaves stay a short list.
    """
    opened: set[int] = set()
    stack = [(system, ROOT, 0, 1)]
    while stack:
        node, path, depth, _ = entry = stack.pop()
        yield entry
        if id(node) not in opened:
            opened.add(id(node))
            below = zip(node.members, member_paths(path, node), strict=True)
            stack.extend(reversed([(member.node, place, depth + 1, member.copies) for member, place in below]))
