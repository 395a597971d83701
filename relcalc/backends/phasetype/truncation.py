"""When a chain may leave out its unlikely states, and what that costs its availability figures.

A failure that is left out would have changed the history until all repairs were over. The outstanding repair time
falls at unit speed or faster, and failures add `busy` to it in a unit of time, so that takes at most
backlog / (1 - busy) on average. At worst the system is down all that while, or up all that while.
"""

import math
from typing import NamedTuple

import numpy as np

from relcalc.backends.phasetype.exploration import Omitted
from relcalc.backends.phasetype.laws import exponential_rate
from relcalc.lifetimes.families.lookup import from_law
from relcalc.lifetimes.markov.phases import Phases
from relcalc.model.body import LongRunClass
from relcalc.model.laws import Law
from relcalc.model.node import Group, Node
from relcalc.model.queries.long_run_class import LongRunClasses
from relcalc.numerics.arrays import TINY, Array, quiet

USABLE = 0.02  # the largest relative error that is worth giving; simulation does as well
TOO_MUCH_LEFT_OUT = "has a Markov chain too large to list whole, and its unlikely states matter too much to leave out"
BUSIEST = 0.5  # with more, the states that are left out may be busier still, and their queues need not shrink
_MOST_PHASES = 1000  # for a dense solve of the mean times that are left
_LATELY = 2  # the flow that was left out during the last repair times is taken as at most so many times the present one
_STEP = 0.2  # in log time, of the grid on which a flow that has since fallen is added up
_EARLIEST, _LATEST = 1e-2, 1e30  # the ends of that grid, in shortest mean stays in a state


def may_be_truncated(root: Node, *, until_failure: bool) -> bool:
    """Whether no unlikely state can have a future that differs for ever from that of the likely ones."""
    if not root.has_repair or LongRunClasses(best=True)[root] == LongRunClass.UP:
        return False
    return all(
        _is_plain_component(node, node.body, until_failure)
        if isinstance(node.body, Law)
        else _is_plain_group(node.body, until_failure)
        for node in root.walk()
    )


def _is_plain_component(node: Node, law: Law, until_failure: bool) -> bool:
    if law.restores_itself or law.may_start_failed or (law.may_be_finite and law.may_be_infinite):
        return False
    if until_failure or not (law.may_be_finite or node.start_failure):
        return True
    repair = Phases.of(node.repair) if node.repair else None
    return repair is not None and len(repair.moves) <= _MOST_PHASES


def _is_plain_group(group: Group, until_failure: bool) -> bool:
    if until_failure:  # a failed switch-over ends the chain, but a path that is drawn goes on
        return not (group.static and group.has_lasting_draws)
    return not (group.has_lasting_draws or group.adds_hazard)


class Errors(NamedTuple):
    """The absolute errors that truncation causes."""

    unavailability: Array
    intensity: Array


class TruncationBound:
    def __init__(self, root: Node, omitted: Omitted) -> None:
        self.readings = np.stack([omitted.rate, omitted.backlog / (1 - omitted.busy)], axis=1)
        self._wear_rate, self._memory = omitted.wear_rate, _memory(root)
        # A common cause, or spares that do not start, can fail all the members of a group in one move.
        groups = [node for node in root.walk() if isinstance(node.body, Group) and not node.body.static]
        self._most_at_once = max((sum(copies for _, copies in group.members) for group in groups), default=1)

    def in_the_long_run(self, values: Array) -> Errors:
        """From the unavailability, the failure intensity, and its own readings."""
        down, intensity, flow, changed = values[:, None]
        return self._errors(down, intensity, flow, changed, flow * self._memory)

    def at(self, times: Array, values: Array, earlier: Array, earlier_values: Array) -> Errors:
        """From a row of such values for each time, and for each of `earlier_times`.

        Those count where the flow was once far higher, as in the infant mortality of parts that all start new.
        """
        down, intensity, flow, changed = values.T
        past_flow, past_changed = earlier_values[:, 2:].T
        backlog = _LATELY * np.maximum.accumulate(past_changed / (past_flow + TINY))
        memory = np.full(earlier.size, self._memory)
        changed = np.fmax(_LATELY * np.fmin(changed, flow * times), _still_felt(times, earlier, past_flow, backlog))
        lasting = _LATELY * flow * np.minimum(times, self._memory)
        lasting = np.fmax(lasting, _still_felt(times, earlier, past_flow, memory))
        return self._errors(down, intensity, _LATELY * flow, changed, lasting)

    def _errors(self, down: Array, intensity: Array, flow: Array, changed: Array, lasting: Array) -> Errors:
        """`changed` is the chance that repairs would still be under way, and `lasting` that wear would differ."""
        return Errors(changed + lasting * down, flow + changed * self._wear_rate + lasting * intensity)

    def of_counts(self, values: Array, length: float) -> Array:
        """The errors of expected numbers of failures up to a time. This bound's own readings end the `values`."""
        flow, changed = values[-2:]
        lasting = flow * (self._memory if math.isinf(length) else min(self._memory / max(length, TINY), 1.0))
        errors: Array = self._most_at_once * (flow + changed * self._wear_rate) + _LATELY * lasting * values
        return errors


def earlier_times(shortest_stay: float, until: float) -> Array:
    """Time 0, and even steps of log time. A longer grid begins with a shorter one."""
    steps = math.log(min(max(until / shortest_stay, _EARLIEST), _LATEST) / _EARLIEST) / _STEP
    return np.append(0.0, _EARLIEST * shortest_stay * np.exp(_STEP * np.arange(int(steps))))


@quiet()
def _still_felt(times: Array, grid: Array, flow: Array, duration: Array) -> Array:
    """The integral of a flow over the grid before each time, if its effects fade exponentially in `duration`."""
    duration, felt = np.maximum(duration, TINY), np.zeros(grid.size)
    fading = np.diff(grid) / duration[1:]
    added = np.maximum(flow[1:], flow[:-1]) * duration[1:] * -np.expm1(-fading)
    for step in range(grid.size - 1):
        felt[step + 1] = felt[step] * math.exp(-fading[step]) + added[step]
    last = np.maximum(np.searchsorted(grid, times * math.exp(-_STEP), side="right") - 1, 0)
    now: Array = felt[last] * np.exp((grid[last] - times) / duration[last])
    return now


def _memory(root: Node) -> float:
    """For how long after its repair a failure can still matter: it resets wear, and changes who runs and who waits."""
    lives = {node.body for node in root.walk() if isinstance(node.body, Law) and exponential_rate(node) is None}
    for node in root.walk():
        if isinstance(node.body, Group) and not node.body.static:
            lives |= _lives(node)
    return math.fsum(map(_longest_life_left, lives))


def head_start(root: Node) -> float:
    """For how long a state that is left out may be healthier than the likely ones.

    A part may have reached a phase in which it outlasts a new one, or a more reliable spare may have taken over.
    """
    gains = [max(_longest_life_left(law) - from_law(law).moments.mean, 0.0) for law in _lives(root)]
    for node in root.walk():
        if isinstance(node.body, Group) and not node.body.static and not node.body.adds_hazard:
            means = [from_law(law).moments.mean for law in _lives(node)]
            gains.append(max(means, default=0.0) - min(means, default=0.0))
    return math.fsum(gains)


def _lives(root: Node) -> set[Law]:
    return {node.body for node in root.walk() if isinstance(node.body, Law) and node.body.may_be_finite}


def _longest_life_left(law: Law) -> float:
    """The mean life from the phase in which it is longest."""
    phases = Phases.of(law)
    if phases is None or not 1 < len(phases.moves) <= _MOST_PHASES:
        return from_law(law).moments.mean
    return max(phases.mean_times_left())
