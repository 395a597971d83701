"""A mission in which each phase needs so many of the same identical items. Only their number has to be followed."""

from dataclasses import replace
from itertools import accumulate

import numpy as np

from relcalc.backends.protocol import Context
from relcalc.lifetimes.base import Lifetime, integrable
from relcalc.lifetimes.families.fixed import Fixed
from relcalc.lifetimes.phases.segment import Segment
from relcalc.lifetimes.structures.voting import voting
from relcalc.lifetimes.transforms.mixture import mixture
from relcalc.model.groups import Member, Phases, Voting
from relcalc.model.node import Node
from relcalc.numerics.arrays import EPSILON, Array, quiet

_FEW = 8  # items, for which a diagram is as quick
_MANY = 2_000  # and for which the table of transitions would be too large


@quiet()
def phased_vote(
    node: Node, body: Phases, parts: list[tuple[int, Member]], context: Context
) -> tuple[Lifetime, float] | None:
    """The mission's life in its last phase, and the relative error that this leaves out; None for any other mission."""
    if not _FEW < len(names := frozenset().union(*(part.node.shared_items for _, part in parts))) <= _MANY:
        return None
    if (needed := _needed(parts, names)) is None:
        return None
    items = {part for _, needs in parts for part in needs.node.walk() if part.shared is not None}
    kinds = {(replace(item, shared=None), body.speeds_of(str(item.shared))) for item in items}
    if len(kinds) > 1 or any(len(item.shared_items) > 1 for item in items):
        return None
    ((item, speeds),) = kinds
    life, n = integrable(context.lifetime(item)), len(names)
    gains = [speed * phase.duration for speed, phase in zip(speeds, body.phases, strict=True)]
    ages = list(accumulate(gains, initial=0.0))
    working, lost, error, survived = np.eye(n + 1)[n], 0.0, 0.0, None  # the chance of each number, with no phase failed
    for phase, k in needed.items():
        segment = Segment(life, (body.bounds[phase], body.bounds[phase + 1]), ages[phase], gains[phase], survived)
        if phase == max(needed):
            break
        p, q, own = (float(each[0]) for each in segment.final)
        working, survived = _thinned(working, p, q), ages[phase + 1]
        lost, working[:k] = lost + float(working[:k].sum()), 0.0
        error += n * (4 * EPSILON + (own / min(p, q) if p and q else 0.0))
    cases = [(float(working[left]), voting(k, [(segment, left)])) for left in range(k, n + 1)]
    return mixture([(lost + float(working[:k].sum()), Fixed(0.0)), *cases]), error


def _needed(parts: list[tuple[int, Member]], names: frozenset[str]) -> dict[int, int] | None:
    """By phase, how many of the items must work, if that is all that it needs."""
    needed: dict[int, int] = {}
    singly: dict[int, set[str]] = {}
    for phase, (node, _) in parts:
        needed.setdefault(phase, len(names) * (node.shared is not None))
        if node.shared is not None:
            singly.setdefault(phase, set()).add(node.shared)
        elif (
            isinstance(node.body, Voting) and node.body.n == len(names) and {m.shared for m, _ in node.members} == names
        ):
            needed[phase] = max(needed[phase], node.body.k)
        else:
            return None
    if any(each != names for each in singly.values()):
        return None
    return needed | dict.fromkeys(singly, len(names))


def _thinned(working: Array, p: float, q: float) -> Array:
    """The chances of each number after each item has survived with the chance p, by Horner's rule."""
    after = np.zeros_like(working)
    for chance in working[::-1]:
        after = q * after + p * np.append(0.0, after[:-1])
        after[0] += chance
    return after
