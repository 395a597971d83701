"""The forms that a system with repair takes as it loses, one by one, the components that are never repaired."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from relcalc import limits
from relcalc.backends.montecarlo.events.machine import machine_of
from relcalc.backends.montecarlo.rare.cumulative_hazards import CumulativeHazard, at_the_start, cumulative_hazard
from relcalc.backends.montecarlo.sampling_plan import Stream
from relcalc.model.groups import Member, Network, Voting
from relcalc.model.laws import Exponential, Fixed, Law, Probability
from relcalc.model.node import Node

_LOST, _KEPT = Node("fixed", Fixed(0.0)), Node("exponential", Exponential(0.0))
_TRIALS = 64  # histories, in all of which a form must be down from the start to count as failed
_CERTAIN = 1e3  # a cumulative hazard that nothing survives


class Loss(NamedTuple):
    part: Node
    copies: int  # any of which may be the one that is lost
    source: int  # the form before it
    target: int | None  # and after it; None if the system has then failed


class Forms(NamedTuple):
    systems: list[Node]  # in each, the components that are not yet lost never fail; the first has lost none
    losses: list[Loss]


def forms_of(system: Node) -> Forms | None:
    """None if it has no such components, or too many forms."""
    system = _without_needless_repairs(system)
    tied = frozenset[str]().union(*(part.shared_items for part in system.walk() if part.members and not _is_open(part)))
    found, losses = {system: 0}, list[Loss]()
    pending, failed = [system], set[Node]()
    for source, form in enumerate(pending):
        for part, copies, after in _losses(form, tied):
            if after not in found and after not in failed:
                if _is_down(_frozen(after, tied)):
                    failed.add(after)
                else:
                    found[after] = len(pending)
                    pending.append(after)
            losses.append(Loss(part, copies, source, found.get(after)))
            if len(found) > limits.SIMULATED_FORMS or len(failed) > 8 * limits.SIMULATED_FORMS:
                return None
    return Forms([_frozen(form, tied) for form in pending], losses) if losses else None


def hazard_of(part: Node) -> CumulativeHazard | None:
    """Of a component's life from when it was new."""
    law = part.body
    if isinstance(law, Probability) and law.failure and law.success:
        return at_the_start(law)
    if isinstance(law, Fixed) and law.time:
        return CumulativeHazard(
            lambda t: np.where(t >= law.time, _CERTAIN, 0.0), lambda h: np.full_like(h, law.time), 1.0
        )
    return cumulative_hazard(law) if isinstance(law, Law) and law.may_be_finite else None


def _without_needless_repairs(node: Node) -> Node:
    """The repair of a component in series with all the rest comes too late to matter to the first failure."""
    if isinstance(node.body, Voting) and node.body.is_series and _is_open(node):
        return replace(node, body=node.body.mapped(_without_needless_repairs))
    return node if node.members or node.shared or node.has_service else replace(node, repair=None)


def _is_open(node: Node) -> bool:
    """Whether it is a group whose members fail by their own laws, on the system's clock."""
    is_plain = not (node.age or node.installed_at or node.replacement or node.shared)
    return is_plain and isinstance(node.body, Voting | Network) and node.body.static


def _is_lost_for_good(node: Node, tied: frozenset[str]) -> bool:
    is_plain = not (node.members or node.has_repair or node.has_service or node.installed_at or node.shared in tied)
    return is_plain and hazard_of(node) is not None


def _losses(system: Node, tied: frozenset[str]) -> Iterator[tuple[Node, int, Node]]:
    """Each component that may be lost next, how many are like it, and the system without one."""
    yield from _own_losses(system, tied)
    for item in dict.fromkeys(part for part in system.walk() if part.shared and _is_lost_for_good(part, tied)):
        yield item, 1, _without(system, item)


def _without(system: Node, item: Node) -> Node:
    return system.rewritten(lambda node: _LOST if node == item else node, lambda node: item.shared in node.shared_items)


def _own_losses(node: Node, tied: frozenset[str]) -> Iterator[tuple[Node, int, Node]]:
    if _is_lost_for_good(node, tied) and not node.shared:
        yield node, 1, _LOST
    elif _is_open(node):
        for index, (member, copies) in enumerate(node.members):
            for part, count, after in _own_losses(member, tied):
                yield part, copies * count, _with_member(node, index, after)


def _with_member(node: Node, index: int, changed: Node) -> Node:
    """The group with one copy of an entry changed. A vote lists like members together, so that like forms are equal."""
    body, members = node.body, list(node.members)
    assert isinstance(body, Voting | Network)
    if isinstance(body, Network):
        members[index] = Member(changed)
        return replace(node, body=replace(body, members=tuple(members)))
    counts = Counter({changed: 1})
    for place, (member, copies) in enumerate(members):
        counts[member] += copies - (place == index)
    listed = sorted((Member(*each) for each in counts.items() if each[1]), key=lambda each: each.node.fingerprint)
    return replace(node, body=replace(body, members=tuple(listed)))


def _frozen(node: Node, tied: frozenset[str]) -> Node:
    if _is_lost_for_good(node, tied):
        return _KEPT
    if isinstance(node.body, Voting | Network) and _is_open(node):
        return replace(node, body=node.body.mapped(lambda member: _frozen(member, tied)))
    return node


def _is_down(system: Node) -> bool:
    machine, sampler = machine_of(system, unfolded=True), Stream(system, 0, 1).sampler(0, limits.SIMULATION_BUDGET)
    state = machine.start(sampler, _TRIALS)
    machine.step(sampler, state, 0.0)
    return not state.up[machine.root].any()
