"""The importance function, which says where the rare-event simulation spends its effort. It cannot bias a result."""

from typing import NamedTuple

import numpy as np

from relcalc.backends.montecarlo.events.gates import count
from relcalc.backends.montecarlo.events.machine import Machine
from relcalc.backends.montecarlo.events.state import State
from relcalc.backends.montecarlo.sampler import Sampler
from relcalc.numerics.arrays import Array, Indices, Mask

_LIKELIEST = 0.3  # a leaf that works is never taken as likelier than this to be down
_BRIEF = 10  # failures of other leaves during an outage; a branch that lives through more is costly
_ROUNDING = 1 + 1e-9  # like states must fall on one side of a limit, whichever of their like leaves are down


class RiskEstimate(NamedTuple):
    """How near each history is to a failure of the system."""

    risk: Array  # roughly, the chance that the system is down, if each working leaf is as likely to be as usual
    slopes: Array  # of the risk in each row of `State.up`
    failed: Mask  # the leaves that are down, or about to be
    faults: Indices  # how many they are
    brief_faults: Indices

    def take(self, which: Indices) -> "RiskEstimate":
        slopes, failed = np.take(self.slopes, which, axis=1), np.take(self.failed, which, axis=1)
        return RiskEstimate(self.risk[which], slopes, failed, self.faults[which], self.brief_faults[which])


class Guide(NamedTuple):
    """Ordinary states are those that plain histories visit often. Branches explore all the others."""

    rates: Array  # roughly, of each leaf's failures
    outages: Array  # and how long each keeps it down
    repairs: Array  # once the failure is known
    longest: Array  # of the outages, when the failure is missed by all but the rarest test
    tail: float  # how long the long-tailed repairs take that cause most failures; 0 if there are none
    most_risk: float = np.inf  # of an ordinary state
    most_faults: float = np.inf
    most_brief_faults: float = np.inf  # those whose outages are `_BRIEF`

    def estimate_risk(self, sampler: Sampler, machine: Machine, state: State) -> RiskEstimate:
        failed = ~state.up[: machine.leaves] | (state.left == 0)
        usual = np.minimum(self.rates * self.outages, _LIKELIEST)
        chances, slopes = assess(sampler, machine, state, np.maximum(usual[:, None], failed))
        is_part = machine.spells.is_part
        is_brief = is_part & (self.outages * self.rates[is_part].sum() < _BRIEF)
        return RiskEstimate(chances[machine.root], slopes, failed, count(failed[is_part]), count(failed[is_brief]))

    def is_ordinary(self, machine: Machine, state: State, estimate: RiskEstimate) -> Mask:
        is_usual = (estimate.risk <= self.most_risk * _ROUNDING) & (estimate.faults <= self.most_faults)
        return np.asarray(is_usual & (estimate.brief_faults <= self.most_brief_faults) & state.up[machine.root])

    def relevance(self, distance: Array, leaves: Indices, shortest: Array | float) -> Array:
        """For a failure of each of these leaves, a generous chance that its trouble lasts over the distance."""
        usual, longest = self.outages[leaves, None], self.longest[leaves, None]
        found = relevance(distance, np.maximum(np.maximum(usual, self.tail), shortest))
        return np.fmax(found, usual / longest * relevance(distance, longest)) if (longest > usual).any() else found

    def persistence(self, machine: Machine, state: State, estimate: RiskEstimate) -> Array:
        """Roughly how long each history will stay as near to failure as it is."""
        leaves, histories = np.divmod(
            np.flatnonzero(estimate.failed & machine.spells.is_part[:, None]), state.histories
        )
        outages = self.repairs[leaves]
        if state.hidden.size:
            outages += np.where(
                state.hidden[leaves, histories], np.minimum(state.left[leaves, histories], self.longest[leaves]), 0.0
            )
        # A leaf counts by the share of the risk that its return would remove.
        shares = np.fmin(estimate.slopes[leaves, histories] / estimate.risk[histories], 1.0)
        recovery = np.bincount(histories, np.fmax(shares / outages, 0.0), state.histories)
        longest = np.zeros(state.histories)
        np.maximum.at(longest, histories, outages)
        # With no leaf down, the trouble lies in a state diagram or a switch.
        other = np.inf if machine.layout.switches else self.outages[~machine.spells.is_part].max(initial=0.0)
        return np.where(estimate.faults > 0, np.minimum(1 / recovery, longest), other)


def relevance(distance: Array, lasting: Array | float) -> Array:
    """A generous chance that trouble which usually lasts this long will last over the distance."""
    return np.asarray(np.fmin((lasting / (lasting + distance)) ** 2, 1.0))


def assess(sampler: Sampler, machine: Machine, state: State, of_leaves: Array) -> tuple[Array, Array]:
    """For each row of `State.up`: the chance that it is down, and the slope of the system's chance in that."""
    gates = machine.layout.gates
    chances, slopes, own_slopes = np.empty(state.up.shape), np.zeros(state.up.shape), []
    chances[: machine.leaves] = of_leaves
    for row, gate in enumerate(gates, 1):
        chance, own, passes = gate.risk(chances[gate.members], state)
        sampler.spend(state.histories * (gate.size + 0.15 * passes), 25 + min(passes, 10 * gate.size))
        chances[-row] = np.maximum(chance, ~state.up[-row])
        own_slopes.append(own)
    slopes[machine.root] = 1.0
    for row in range(len(gates), 0, -1):
        slopes[gates[row - 1].members] += slopes[-row] * own_slopes[row - 1]
    return chances, slopes
