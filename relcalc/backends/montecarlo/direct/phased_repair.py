"""A phased mission whose components are repaired independently, followed from one event to the next."""

from collections.abc import Callable

import numpy as np

from relcalc.backends.montecarlo import laws
from relcalc.backends.montecarlo.sampler import Sampler
from relcalc.backends.montecarlo.structures import best_path
from relcalc.model.groups import Choice, Network, Phases, Voting
from relcalc.model.groups.phases import JUST_BEFORE
from relcalc.model.laws import Law
from relcalc.model.node import Node
from relcalc.model.queries.phases import Units
from relcalc.numerics.arrays import Array, Indices, Mask

_TIE = 1 + 1e-9  # events this close are simultaneous, whatever rounding has done to fixed times

Works = Callable[[Mask, Indices], Mask]  # from which units are up in some histories, and their numbers


class RepairedMission:
    """A repair starts at once, needed or not, and takes mission time whatever the speed."""

    def __init__(self, sampler: Sampler, group: Phases, n: int) -> None:
        self._sampler, self._group, self._n = sampler, group, n
        self._units = Units(Node("phases", group), group)
        self._items: dict[str, Works] = {}
        self._leaves: list[tuple[Node, Array]] = []  # with its speed in each phase; NaN where it does not exist
        only = np.where(np.eye(len(group.phases), dtype=bool), 1.0, np.nan)
        self._needs = [self._works(needs, speeds) for (needs, _), speeds in zip(group.members, only, strict=True)]
        self._left = np.array([sampler.lives(node, n) for node, _ in self._leaves])  # of the life or the repair
        self._up = np.ones(self._left.shape, dtype=bool)

    def _works(self, node: Node, speeds: Array) -> Works:
        if node.shared is None:
            return self._own(node, speeds)
        if node.shared not in self._items:
            self._items[node.shared] = self._own(node, np.array(self._group.speeds_of(node.shared)))
        return self._items[node.shared]

    def _own(self, node: Node, speeds: Array) -> Works:
        body, row = node.body, len(self._leaves)
        if self._units.is_unit(node):
            self._leaves.append((node, speeds))
            return lambda up, _: up[row]
        members = [
            self._works(each, speeds)
            for each, copies in node.members
            for _ in range(1 if isinstance(body, Choice) else copies)
        ]
        drawn = self._sampler.pick(body.weights, self._n) if isinstance(body, Choice) else None
        latest: list[Mask] = []  # a shared group is asked by each of its users

        def works(up: Mask, histories: Indices) -> Mask:
            if not latest or latest[0] is not up:
                self._sampler.spend(0.1 * len(members) * histories.size, 2 + len(members))
                latest[:] = up, _combined(node, np.array([each(up, histories) for each in members]), drawn, histories)
            return latest[1]

        return works

    def lives(self) -> Array:
        failure = np.full(self._n, np.inf)
        for phase, (start, end) in enumerate(zip(self._group.bounds, self._group.bounds[1:], strict=False)):
            histories = np.flatnonzero(np.isinf(failure))
            now, speeds = np.zeros(histories.size), np.array([own[phase] for _, own in self._leaves])[:, None]
            while histories.size:
                down = ~self._needs[phase](self._up[:, histories], histories)
                failure[histories[down]] = np.minimum(start + now[down], end * JUST_BEFORE**2)
                histories, now = self._step(histories[~down], now[~down], self._group.phases[phase].duration, speeds)
        return failure

    def _step(self, histories: Indices, now: Array, duration: float, speeds: Array) -> tuple[Indices, Array]:
        """Take each history to its next event or to the phase's end. Returns those that had an event, and its time."""
        self._sampler.spend(1.0 * len(self._leaves) * histories.size, 20)
        up, left = self._up[:, histories], self._left[:, histories]
        rates = np.where(up | np.isnan(speeds), speeds, 1.0)
        waits = np.where((left <= 0) & (rates >= 0), 0.0, left / rates)
        passed = np.fmin.reduce(waits, axis=0, initial=np.inf).clip(max=np.maximum(duration - now, 0.0))
        due = waits <= passed * _TIE
        left -= passed * np.nan_to_num(rates)
        for row in np.flatnonzero(due.any(axis=1)).tolist():
            node = self._leaves[row][0]
            left[row, due[row]] = np.inf
            if node.repair and isinstance(node.body, Law):
                for law, own in ((node.repair, due[row] & up[row]), (node.body, due[row] & ~up[row])):
                    left[row, own] = laws.draw(self._sampler, law, int(own.sum()))
        self._up[:, histories], self._left[:, histories] = up ^ due, left
        eventful = due.any(axis=0)
        return histories[eventful], (now + passed)[eventful]


def _combined(node: Node, members: Mask, drawn: Indices | None, histories: Indices) -> Mask:
    if drawn is not None:
        return np.asarray(members[drawn[histories], np.arange(histories.size)])
    if isinstance(node.body, Network):
        return best_path(node.body, members)
    assert isinstance(node.body, Voting)
    return np.asarray(members.sum(axis=0) >= node.body.k)
