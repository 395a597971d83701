"""A group by what chance settles at the start: each `probability` part sound or failed, each `choice` made.

How often the group fails depends on these draws for ever, so each outcome is solved apart and the lives are mixed.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache
from itertools import combinations_with_replacement, product

from relcalc import limits
from relcalc.errors import UnsolvableError
from relcalc.model.groups import Choice, Network, Voting
from relcalc.model.laws import Fixed, Probability
from relcalc.model.node import Member, Node
from relcalc.model.queries.coupling import PERFECT, is_coupled
from relcalc.model.queries.long_run_class import always_fails

FAILED = Node("fixed", Fixed(0.0))
_MOST_COMBINATIONS = 100 * limits.RENEWAL_OUTCOMES  # of one group's members, before those that are alike are merged

Outcomes = dict[Node, float]  # each with its chance


def outcomes(root: Node) -> Outcomes:
    """Draws inside a shared item, a coupled group or a node with an `age` are left as they are."""

    @cache
    def of(node: Node) -> Outcomes:
        ends_failed = not node.has_repair and always_fails(node, restored=False)  # whatever is drawn
        if node.age or is_coupled(node) or ((node.shared is not None or ends_failed) and not _is_certain(node)):
            return {node: 1.0}
        found: Outcomes = defaultdict(float)
        for outcome, chance in _drawn(node, of):
            if chance:
                found[outcome] += chance
        _check(len(found), limits.RENEWAL_OUTCOMES)
        return found

    return of(root)


def _drawn(node: Node, of: Callable[[Node], Outcomes]) -> Iterator[tuple[Node, float]]:
    body = node.body
    if isinstance(body, Probability) and node.repair is None:
        yield from ((PERFECT, body.success), (_in_place_of(node, FAILED), body.failure))
    elif body == PERFECT.body:
        yield PERFECT, 1.0
    elif isinstance(body, Choice):
        for (path, _), weight in zip(body.members, body.weights, strict=True):
            yield from ((_in_place_of(node, outcome), weight * chance) for outcome, chance in of(path).items())
    elif (
        isinstance(body, Voting | Network)
        and body.static
        and any(m == PERFECT or list(of(m)) != [m] for m, _ in body.members)
    ):
        _check(math.prod(math.comb(len(of(m)) + copies - 1, copies) for m, copies in body.members), _MOST_COMBINATIONS)
        for drawn in product(*(_of_copies(of(member), copies) for member, copies in body.members)):
            members = [member for some, _ in drawn for member in some]
            group = _vote(node, body, members) if isinstance(body, Voting) else _network(node, body, members)
            yield group, math.prod(chance for _, chance in drawn)
    else:
        yield node, 1.0


def _is_certain(node: Node) -> bool:
    """Whether it never fails, or is failed from the start, so that all its uses turn out alike."""
    body = node.body
    return body == PERFECT.body or (isinstance(body, Probability) and not (body.failure and body.success))


def _of_copies(each: Outcomes, copies: int) -> list[tuple[list[Member], float]]:
    """The multinomial distribution."""
    if len(each) == 1:
        return [([Member(outcome, copies)], 1.0) for outcome in each]
    found, nodes = [], list(each)
    for counts in map(Counter, combinations_with_replacement(range(len(nodes)), copies)):
        members = [Member(nodes[index], count) for index, count in counts.items()]
        terms = (count * math.log(each[outcome]) - math.lgamma(count + 1) for outcome, count in members)
        found.append((members, math.exp(math.lgamma(copies + 1) + sum(terms))))
    return found


def _vote(node: Node, body: Voting, members: list[Member]) -> Node:
    needed = body.k - sum(copies for member, copies in members if member == PERFECT)
    left = tuple(member for member in members if member.node not in (PERFECT, FAILED))
    if needed <= 0:
        return PERFECT
    if needed > sum(copies for _, copies in left):
        return _in_place_of(node, FAILED)
    return replace(node, body=replace(body, members=left, k=needed))


def _network(node: Node, body: Network, members: list[Member]) -> Node:
    if body.connects([link == PERFECT for link, _ in members]):
        return PERFECT
    sound = [link != FAILED for link, _ in members]
    if not body.connects(sound):
        return _in_place_of(node, FAILED)
    links, ends = zip(
        *((link, end) for link, end, kept in zip(members, body.ends, sound, strict=True) if kept), strict=True
    )
    return replace(node, body=replace(body, members=links, ends=ends))


def _in_place_of(node: Node, outcome: Node) -> Node:
    if not node.installed_at or outcome == PERFECT:
        return outcome
    return replace(node, kind="series", body=Voting((Member(outcome),), 1))


def _check(count: int, most: int) -> None:
    if count > most:
        message = f"its `probability` parts and choices have more than {limits.RENEWAL_OUTCOMES} outcomes"
        raise UnsolvableError(message, hint="use --method auto")
