"""The groups of the event simulator."""

from abc import ABC, abstractmethod
from collections.abc import Sequence

import numpy as np

from relcalc.backends.montecarlo.events.risks import Risk, of_network, of_vote
from relcalc.backends.montecarlo.events.state import State
from relcalc.backends.montecarlo.sampler import Sampler
from relcalc.backends.montecarlo.structures import best_path
from relcalc.model.groups import Network
from relcalc.numerics.arrays import Array, Indices, Mask

_RARE_PATH = 0.02  # a few hundred plain histories may well miss a path of a choice that is less likely than this


def has_a_rare_path(weights: Sequence[float]) -> bool:
    return any(0 < weight < _RARE_PATH for weight in weights)


def selection(rows: Sequence[int]) -> slice | Indices:
    """A slice where the rows are adjacent, since that copies nothing."""
    if rows[0] >= 0 and list(rows) == list(range(rows[0], rows[0] + len(rows))):
        return slice(rows[0], rows[0] + len(rows))
    return np.array(rows)


def count(flags: Mask) -> Indices:
    """How many are set in each column."""
    total: Indices = np.add.reduce(flags.view(np.int8), axis=0, dtype=np.int8 if len(flags) < 128 else np.int32)
    return total


class Gate(ABC):
    """A clock's pace is the speed at which lives on it are used up; NaN while nothing on it has started."""

    calls = 3  # into NumPy, for each event
    work = 0.03  # for each member, history and event

    def __init__(self, members: Sequence[int]) -> None:
        self.members = selection(members)
        self.size = len(members)

    @abstractmethod
    def holds(self, flags: Mask, state: State, sampler: Sampler) -> Mask:
        """Whether the group works, given which members do."""

    def tolerates(self, flags: Mask, state: State, sampler: Sampler) -> Mask:
        """Whether the group would work with these members, if nothing else were wrong with it."""
        return self.holds(flags, state, sampler)

    @abstractmethod
    def risk(self, chances: Array, state: State) -> Risk:
        """How near the group is to failure, given a rough chance that each member is down."""

    def start(self, state: State, sampler: Sampler) -> None:  # noqa: B027
        """Fill the gate's memory."""

    def drive(self, state: State, paces: Array) -> None:  # noqa: B027
        """Set the pace of the clocks that the gate owns."""

    def update(self, state: State, sampler: Sampler) -> Mask:
        """React to the members' events, and say whether the group works."""
        return self.holds(state.up[self.members], state, sampler)

    def lasts(self, lasting: Mask, state: State, sampler: Sampler) -> Mask:
        """Whether the group will never fail, given which members will not."""
        return self.holds(lasting, state, sampler)


class VotingGate(Gate):
    def __init__(self, members: Sequence[int], k: int) -> None:
        super().__init__(members)
        self.k = k

    def holds(self, flags: Mask, state: State, sampler: Sampler) -> Mask:
        return count(flags) >= self.k

    def risk(self, chances: Array, state: State) -> Risk:
        return of_vote(chances, self.k)


class RenewedGate(VotingGate):
    """Its one member is replaced from time to time, so a life that never ends does not make it safe."""

    def __init__(self, member: int, *, never_fails: bool) -> None:
        super().__init__([member], 1)
        self.never_fails = never_fails

    def lasts(self, lasting: Mask, state: State, sampler: Sampler) -> Mask:
        return np.full(state.histories, self.never_fails)


class NetworkGate(Gate):
    def __init__(self, members: Sequence[int], network: Network) -> None:
        super().__init__(members)
        self.network = network

    def holds(self, flags: Mask, state: State, sampler: Sampler) -> Mask:
        return best_path(self.network, flags, sampler)

    def risk(self, chances: Array, state: State) -> Risk:
        return of_network(chances, self.network)


class InstallationGate(VotingGate):
    """Its members are a timer, which is up until the installation, and the node, whose clock waits for it.

    It remembers the time of the installation, from which the node's calendar counts.
    """

    calls = 10

    def __init__(self, timer: int, member: int, clock: int, own_clock: int, row: int) -> None:
        super().__init__([timer, member], 1)
        self.timer, self.clock, self.own_clock, self.row = timer, clock, own_clock, row

    def update(self, state: State, sampler: Sampler) -> Mask:
        np.copyto(state.memory[self.row], state.now, where=state.memory[self.row] < 0)
        state.memory[self.row, state.up[self.timer]] = -1.0
        return super().update(state, sampler)

    def drive(self, state: State, paces: Array) -> None:
        paces[self.own_clock] = np.where(state.up[self.timer], np.nan, paces[self.clock])


class ChoiceGate(Gate):
    """Remembers the path drawn. The other paths never start."""

    calls = 8
    work = 0.3
    is_drawn_again = False  # by a replacement
    even_share = 0.0  # as `State.pick` takes it; 0 if no path is rare

    def __init__(self, members: Sequence[int], weights: Sequence[float], clock: int, clocks: slice, row: int) -> None:
        super().__init__(members)
        self.weights, self.clock, self.clocks, self.row = weights, clock, clocks, row
        self.paths = np.arange(self.size)[:, None]

    def start(self, state: State, sampler: Sampler) -> None:
        if self.even_share and state.weights.size:
            state.memory[self.row] = state.pick(
                self.weights, np.arange(state.histories), sampler.random, self.even_share
            )
        else:
            state.memory[self.row] = sampler.pick(self.weights, state.histories)

    def drive(self, state: State, paces: Array) -> None:
        paces[self.clocks] = np.where(self.paths == state.memory[self.row], paces[self.clock], np.nan)

    def holds(self, flags: Mask, state: State, sampler: Sampler) -> Mask:
        return np.asarray((flags & (self.paths == state.memory[self.row])).any(axis=0))

    def risk(self, chances: Array, state: State) -> Risk:
        taken = 1.0 * (self.paths == state.memory[self.row])
        return Risk((chances * taken).sum(axis=0), taken)
