"""A phased mission. Each part's life is drawn once, and turned into the time of the mission at which it ends."""

from collections.abc import Callable
from functools import partial

import numpy as np

from relcalc.backends.montecarlo.direct.phased_repair import RepairedMission
from relcalc.backends.montecarlo.sampler import Sampler, Shared
from relcalc.backends.montecarlo.structures import best_path, kth_largest
from relcalc.model.groups import Choice, Network, Phases, Voting
from relcalc.model.groups.phases import JUST_BEFORE
from relcalc.model.node import Node
from relcalc.model.queries.phases import Units
from relcalc.numerics.arrays import Array
from relcalc.numerics.times import SNAP

_REPAIR_ARRAYS = 8  # numbers that are held for each component while repairs are followed

Clock = Callable[[Array], Array]  # from a part's ages to the times at which it reaches them


def phases(sampler: Sampler, group: Phases, n: int, shared: Shared | None) -> Array:
    if any(needs.has_repair for needs, _ in group.members):
        return RepairedMission(sampler, group, n).lives()
    units, items = Units(Node("phases", group), group), dict[str, Array]()

    def ends(node: Node, clock: Clock) -> Array:
        if node.shared is None:
            return own_ends(node, clock)
        if node.shared not in items:
            items[node.shared] = own_ends(node, partial(_reached, group, group.speeds_of(node.shared)))
        return items[node.shared]

    def own_ends(node: Node, clock: Clock) -> Array:
        sampler.spend(n * (1 + 0.3 * len(node.members)), 6)
        body = node.body
        if units.is_unit(node):
            return clock(sampler.lives(node, n))
        if isinstance(body, Choice):
            return np.array([ends(path, clock) for path, _ in body.members])[
                sampler.pick(body.weights, n), np.arange(n)
            ]
        rows = np.array([ends(member, clock) for member, copies in node.members for _ in range(copies)])
        if isinstance(body, Network):
            return best_path(body, rows, sampler)
        assert isinstance(body, Voting)
        return kth_largest(rows, body.k)

    failure = np.full(n, np.inf)
    for (needs, _), start, end in zip(group.members, group.bounds, group.bounds[1:], strict=False):
        down = ends(needs, partial(np.add, start))
        within = np.clip(down, start, end * JUST_BEFORE**2)
        failure = np.where(np.isinf(failure) & (down <= end * (1 + SNAP)), within, failure)
    return failure


def rows(group: Phases) -> float:
    """The shared items are held throughout, and the members of one group at a time."""
    parts = [part for needs, _ in group.members for part in needs.walk() if part.shared_items or part.has_repair]
    held = 4.0 + len(parts) + sum(copies for part in parts for _, copies in part.members)
    return held * (_REPAIR_ARRAYS if any(part.has_repair for part in parts) else 1)


def _reached(group: Phases, speeds: tuple[float, ...], ages: Array) -> Array:
    times, age = np.where(ages > 0, np.inf, 0.0), 0.0
    for phase, start, speed in zip(group.phases, group.bounds, speeds, strict=False):
        if speed:
            here = np.isinf(times) & (ages <= (age + speed * phase.duration) * (1 + SNAP))
            times[here] = start + np.minimum((ages[here] - age) / speed, phase.duration)
            age += speed * phase.duration
    return times
