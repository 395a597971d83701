"""Where the search for rare failures spends its effort. Nothing here can bias a result."""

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


class Outlook(NamedTuple):
    """How near each history is to a failure of the system."""

    risk: Array  # roughly, the chance that the system is down, if each working leaf is as likely to be as usual
    slopes: Array  # of the risk in each row of `State.up`
    failed: Mask  # the leaves that are down, or about to be
    faults: Indices  # how many they are
    brief_faults: Indices

    def take(self, which: Indices) -> "Outlook":
        slopes, failed = np.take(self.slopes, which, axis=1), np.take(self.failed, which, axis=1)
        return Outlook(self.risk[which], slopes, failed, self.faults[which], self.brief_faults[which])


class Guide(NamedTuple):
    """Ordinary states are those that plain histories visit often. Branches explore all the others."""

    rates: Array  # roughly, of each leaf's failures
    outages: Array  # and how long each keeps it down
    most_risk: float = np.inf  # of an ordinary state
    most_faults: float = np.inf
    most_brief_faults: float = np.inf  # those whose outages are `_BRIEF`

    def outlook(self, sampler: Sampler, machine: Machine, state: State) -> Outlook:
        failed = ~state.up[: machine.leaves] | (state.left == 0)
        usual = np.minimum(self.rates * self.outages, _LIKELIEST)
        risk, slopes = assess(sampler, machine, state, np.maximum(usual[:, None], failed))
        is_part = machine.spells.is_part
        is_brief = is_part & (self.outages * self.rates[is_part].sum() < _BRIEF)
        return Outlook(risk, slopes, failed, count(failed[is_part]), count(failed[is_brief]))

    def is_ordinary(self, machine: Machine, state: State, outlook: Outlook) -> Mask:
        is_usual = (outlook.risk <= self.most_risk * _ROUNDING) & (outlook.faults <= self.most_faults)
        return np.asarray(is_usual & (outlook.brief_faults <= self.most_brief_faults) & state.up[machine.root])

    def persistence(self, machine: Machine, state: State, outlook: Outlook) -> Array:
        """Roughly how long each history will stay as near to failure as it is."""
        leaves, histories = np.divmod(np.flatnonzero(outlook.failed & machine.spells.is_part[:, None]), state.histories)
        outages = self.outages[leaves]
        if state.hidden.size:
            repairs = np.minimum(outages, self.outages[self.outages > 0].min(initial=np.inf))
            outages = np.where(state.hidden[leaves, histories], state.left[leaves, histories] + repairs, repairs)
        # A leaf counts by the share of the risk that its return would remove.
        shares = np.fmin(outlook.slopes[leaves, histories] / outlook.risk[histories], 1.0)
        recovery = np.bincount(histories, np.fmax(shares / outages, 0.0), state.histories)
        longest = np.zeros(state.histories)
        np.maximum.at(longest, histories, outages)
        # With no leaf down, the trouble lies in a state diagram or a switch.
        other = np.inf if machine.layout.switches else self.outages[~machine.spells.is_part].max(initial=0.0)
        return np.where(outlook.faults > 0, np.minimum(1 / recovery, longest), other)


def assess(sampler: Sampler, machine: Machine, state: State, of_leaves: Array) -> tuple[Array, Array]:
    """The chance that the system is down, given that of each leaf; and its slope in that of each leaf and gate."""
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
    return chances[machine.root], slopes
