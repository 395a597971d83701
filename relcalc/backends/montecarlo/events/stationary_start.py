"""A start that is already close to the long run, so that little of it has to be thrown away."""

import math
from typing import NamedTuple

import numpy as np

from relcalc.backends.montecarlo import laws
from relcalc.backends.montecarlo.events.machine import Machine
from relcalc.backends.montecarlo.events.state import PLACE, State
from relcalc.backends.montecarlo.sampler import Sampler
from relcalc.errors import UnsolvableError
from relcalc.model.body import LongRunClass
from relcalc.model.laws import Fixed, Law
from relcalc.model.queries.long_run_class import LongRunClasses
from relcalc.numerics.arrays import Array, Mask

_LONE_CYCLES = 2**14  # the fewest in the history of a component alone
_CYCLES_PER_MOMENT = 32  # so many that moments taken from one history are as good as independent
_MOMENTS = 2**13  # taken from one history


class Cycle(NamedTuple):
    """A life and a repair of one component that stands alone."""

    mean: float
    regularity: float  # (mean / sd)^2: about this many cycles pass before its phase is forgotten


def settled(sampler: Sampler, machine: Machine, n: int) -> State:
    """What is lost for good sooner or later is lost already, and each repaired component is at a random moment."""
    state = machine.start(sampler, n)
    _lose_the_doomed(machine, state)
    for spells, leaves in _repaired(machine).items():
        stays_up, stays_down = (law.may_be_infinite for law in spells)
        if stays_up != stays_down:
            state.up[leaves], state.left[leaves] = stays_up, np.inf
        elif not stays_up and not all(isinstance(law, Fixed) for law in spells):  # those keep their phase for ever
            count = n * len(leaves)
            parts = [_moments(sampler, spells, min(_MOMENTS, count - done)) for done in range(0, count, _MOMENTS)]
            state.up[leaves], state.left[leaves] = (
                np.concatenate(part).reshape(-1, n) for part in zip(*parts, strict=True)
            )
    state.tickets[:] = PLACE * np.arange(machine.leaves)[:, None]
    machine.update(sampler, state)
    return state


def cycles(sampler: Sampler, machine: Machine) -> dict[int, Cycle]:
    """For each repaired leaf."""
    found: dict[int, Cycle] = {}
    for spells, leaves in _repaired(machine).items():
        cycle = _cycle(_lone_history(sampler, spells, _LONE_CYCLES))
        # A life with no end of its own is ended only by an added hazard, which has no memory.
        found |= dict.fromkeys(leaves, cycle if spells[0].may_be_finite else Cycle(math.inf, 1.0))
    return found


def _repaired(machine: Machine) -> dict[tuple[Law, Law], list[int]]:
    return {spells: leaves for spells, leaves in machine.banks.items() if machine.layout.leaves[leaves[0]].node.repair}


def _moments(sampler: Sampler, spells: tuple[Law, Law], n: int) -> tuple[Mask, Array]:
    """At n random moments of one long history of a component alone: whether it is up, and for how much longer."""
    ends = _lone_history(sampler, spells, max(_LONE_CYCLES, _CYCLES_PER_MOMENT * n))
    sampler.spend(15 * n + 0.3 * len(ends), 10)
    moments = ends[-1] * sampler.random.random(n)
    spell = np.minimum(np.searchsorted(ends, moments, side="right"), len(ends) - 1)
    return spell % 2 == 0, ends[spell] - moments


def _lone_history(sampler: Sampler, spells: tuple[Law, Law], count: int) -> Array:
    """The times at which it fails and is restored, in turn."""
    return np.column_stack([laws.draw(sampler, law, count) for law in spells]).cumsum()


def _cycle(ends: Array) -> Cycle:
    mean = float(ends[-1]) / (len(ends) // 2)
    if not 0 < mean < math.inf:
        return Cycle(mean, math.inf)
    variance = float(np.var(np.diff(ends[1::2]) / mean))
    return Cycle(mean, 1 / variance if variance > 1e-18 else math.inf)


def _lose_the_doomed(machine: Machine, state: State) -> None:
    layout, classes = machine.layout, LongRunClasses(best=True)
    doomed = np.array([not leaf.node.repair for leaf in layout.leaves])[:, None] & (state.left < np.inf)
    for group, leaves in layout.loaded:
        under_load = np.repeat(classes.of_members(group), [copies for _, copies in group.members])
        for leaf, long_run_class in zip(leaves, under_load, strict=True):
            if leaf is not None and long_run_class == LongRunClass.DOWN:
                doomed[leaf] = True
    state.up[: machine.leaves][doomed] = False
    state.left[doomed] = np.inf
    for group, gate in layout.switches:
        members = [classes[member] for member, copies in group.members for _ in range(copies)]
        if LongRunClass.UP in members or members.count(LongRunClass.CYCLING) < 2:
            message = f"the long run of {group.label} cannot be simulated: its switch may or may not fail in the end"
            raise UnsolvableError(message, group.place, "use --method exact or --method phasetype")
        state.memory[gate.broken] = 1
