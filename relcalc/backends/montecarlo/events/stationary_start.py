"""A start that is already close to the long run, so that little of it has to be thrown away."""

import math

import numpy as np

from relcalc.backends.montecarlo import laws
from relcalc.backends.montecarlo.events.machine import Machine
from relcalc.backends.montecarlo.events.spells import Leaf
from relcalc.backends.montecarlo.events.state import PLACE, State
from relcalc.backends.montecarlo.sampler import Sampler
from relcalc.errors import UnsolvableError
from relcalc.model.body import LongRunClass
from relcalc.model.laws import Exponential, Fixed, Law
from relcalc.model.node import Node
from relcalc.model.queries.long_run_class import LongRunClasses
from relcalc.numerics.arrays import Array, Mask

_LONE_CYCLES = 2**14  # the fewest in the history of a component alone
_CYCLES_PER_MOMENT = 8  # so many that moments taken from one history are as good as independent
_MOMENTS = 2**13  # taken from one history


def settled(machine: Machine, sampler: Sampler, n: int, *, weighted: bool = False) -> State:
    """What is lost for good sooner or later is lost already, and each repaired component is at a random moment."""
    state = machine.start(sampler, n, weighted=weighted)
    _lose_the_doomed(machine, state)
    for spells, leaves in _repaired(machine).items():
        stays_up, stays_down = (law.may_be_infinite for law in spells)
        if stays_up != stays_down:
            state.up[leaves], state.left[leaves] = stays_up, np.inf
        elif isinstance(spells[0], Exponential):  # it has no age, so a few repair times are enough to settle it
            continue
        elif not stays_up and not all(isinstance(law, Fixed) for law in spells):  # those keep their phase for ever
            count = n * len(leaves)
            parts = [_moments(sampler, spells, min(_MOMENTS, count - done)) for done in range(0, count, _MOMENTS)]
            state.up[leaves], state.left[leaves], state.age[leaves] = (
                np.concatenate(part).reshape(-1, n) for part in zip(*parts, strict=True)
            )
    state.tickets[:] = PLACE * np.arange(len(state.tickets))[:, None]
    machine.update(sampler, state)
    return state


def _repaired(machine: Machine) -> dict[tuple[Law, Law], list[int]]:
    """The leaves with each life and repair time, but for those that follow a calendar or are replaced."""
    found: dict[tuple[Law, Law], list[int]] = {}
    for row, leaf in enumerate(machine.layout.leaves):
        if leaf.node.repair and not leaf.node.has_service and leaf.renewed_every == math.inf:
            found.setdefault((leaf.life, leaf.repair), []).append(row)
    return found


def _moments(sampler: Sampler, spells: tuple[Law, Law], n: int) -> tuple[Mask, Array, Array]:
    """At n random moments of one long history of a component alone: whether it is up, until when, and since when."""
    ends = _lone_history(sampler, spells, max(_LONE_CYCLES, _CYCLES_PER_MOMENT * n))
    sampler.spend(15 * n + 0.3 * len(ends), 10)
    moments = ends[-1] * sampler.random.random(n)
    spell = np.minimum(np.searchsorted(ends, moments, side="right"), len(ends) - 1)
    return spell % 2 == 0, ends[spell] - moments, moments - np.append(0.0, ends)[spell]


def _lone_history(sampler: Sampler, spells: tuple[Law, Law], count: int) -> Array:
    """The times at which it fails and is restored, in turn."""
    return np.column_stack([laws.draw(sampler, law, count) for law in spells]).cumsum()


def _is_lost_in_the_end(leaf: Leaf) -> bool:
    """Whether the leaf fails for good sooner or later, provided that it can fail at all."""
    node = leaf.node
    is_restored = node.test.finds_all if node.test else node.repair
    return leaf.is_part and not is_restored and leaf.renewed_every == math.inf and not _outlasts_its_age(node)


def _outlasts_its_age(node: Node) -> bool:
    return bool(node.renewed_at_age) and LongRunClasses(best=False)[node] == LongRunClass.UP


def _lose_the_doomed(machine: Machine, state: State) -> None:
    layout, classes = machine.layout, LongRunClasses(best=True)
    doomed = np.array([_is_lost_in_the_end(leaf) for leaf in layout.leaves])[:, None] & (state.left < np.inf)
    for group, leaves in layout.loaded:
        under_load = np.repeat(classes.of_members(group), [copies for _, copies in group.members])
        for leaf, long_run_class in zip(leaves, under_load, strict=True):
            if leaf is not None and long_run_class == LongRunClass.DOWN and _is_lost_in_the_end(layout.leaves[leaf]):
                doomed[leaf] = True
    state.up[: machine.leaves][doomed] = False
    state.left[doomed] = np.inf
    if state.hidden.size:
        state.hidden |= doomed  # so that no crew waits for it
    installations = [row for row, leaf in enumerate(layout.leaves) if not leaf.is_part and row not in layout.triggers]
    if not machine.is_serviced:  # a calendar must start at its own time
        state.up[installations], state.left[installations] = False, np.inf
    for group, gate in layout.switches:
        members = [classes[member] for member, copies in group.members for _ in range(copies)]
        if LongRunClass.UP in members or members.count(LongRunClass.CYCLING) < 2:
            message = f"the long run of {group.label} cannot be simulated: its switch may or may not fail in the end"
            raise UnsolvableError(message, group.place, "use --method exact, with phase-type laws")
        state.memory[gate.broken] = 1
