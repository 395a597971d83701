"""A node with phase-type laws as a Markov chain. Tests and replacements move its probability at set times."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial

import numpy as np

from relcalc import limits
from relcalc.backends.service import repairs, states
from relcalc.backends.service.plant import Plant, Setting, Unit
from relcalc.backends.service.states import State
from relcalc.errors import UnsolvableError
from relcalc.model.laws import Law
from relcalc.model.node import Node
from relcalc.numerics.arrays import Array
from relcalc.numerics.periodic.approximation import Approximation, Readable
from relcalc.numerics.periodic.calendar import Recurrence
from relcalc.numerics.periodic.chain import Event, PeriodicChain

_FAILED: State = ()  # stands for every failed state, when the first failure ends the chain
_FITTED_PHASES = (16, 12, 8, 6, 4, 3)  # the orders tried for a repair law, until the chain is small enough
_FITTED_STATES = 250  # so that such a chain takes about a second


def first_failure_chain(node: Node) -> Readable:
    """Its readings are those of `PeriodicAbsorption`."""
    return _readable(node, lambda explored: explored.readings[:3], absorbing=True)[0]


def availability_chain(node: Node) -> Readable:
    """Its readings are those of `ChainAvailability`."""
    return _readable(node, lambda explored: explored.readings, absorbing=False)[0]


def part_failure_chain(node: Node) -> tuple[Readable, list[Node], list[Unit]]:
    """Its readings are the failure intensities of these components, each summed over its copies."""
    chain, explored = _readable(node, lambda explored: explored.part_rates, absorbing=False)
    if any(unit.life.may_take_no_time for unit in explored.plant.units):
        raise UnsolvableError("a part of it may be failed from the start")
    return chain, explored.components, explored.plant.units


def _readable(node: Node, readings: Callable[["_Explored"], Array], *, absorbing: bool) -> tuple[Readable, "_Explored"]:
    laws = repairs.other_repairs(node)
    explored = _Explored(node, repairs.erlang(laws, 1), absorbing=absorbing)
    if not laws:
        return explored.chain(readings(explored)), explored
    repairs.refuse_long_repairs(explored.plant.units, laws)
    substitutes = repairs.fixed_times(explored.plant.units, laws)
    substitutes = substitutes or repairs.fitted(laws, _affordable_phases(node, laws, absorbing=absorbing))
    orders = [_Explored(node, each, absorbing=absorbing) for each in substitutes.repairs]
    chains = [each.chain(readings(each)) for each in orders]
    # The chance of having failed is a sum over all earlier times, to which one test's transient adds little.
    return Approximation(chains, substitutes.weights, () if absorbing else chains[0].recurrences), explored


def _affordable_phases(node: Node, laws: list[Law], *, absorbing: bool) -> int:
    for phases in _FITTED_PHASES[:-1]:
        with suppress(UnsolvableError):
            _Explored(node, repairs.erlang(laws, phases), absorbing=absorbing, most=_FITTED_STATES)
            return phases
    return _FITTED_PHASES[-1]


class _Explored:
    """The states that a node can reach, and the moves between them."""

    def __init__(
        self, node: Node, substitutes: repairs.Repairs, *, absorbing: bool, most: int = limits.PERIODIC_CHAIN_STATES
    ) -> None:
        self.plant = plant = Plant(substitutes)
        self._most = most
        self._works, self._absorbing = plant.add(node, Setting()), absorbing
        self.components = list(dict.fromkeys(unit.node for unit in plant.units))
        self._events = _events(plant)
        self._numbers: dict[State, int] = {}
        self._states: list[State] = []
        self._start = self._targets(((states.NEW, 0),) * len(plant.units))
        self._rates: list[dict[int, float]] = []
        self._jumps: list[list[dict[int, float]]] = []
        columns = [self._visit(state) for state in self._states]  # which grows as states are found
        self.readings, self.part_rates = np.split(np.array(columns).T, [5])

    def _visit(self, state: State) -> list[float]:
        """Record the ways out of a state, and give its readings."""
        plant, rates, parts = self.plant, dict[int, float](), dict.fromkeys(self.components, 0.0)
        self._rates.append(rates)
        if state is _FAILED:
            self._jumps.append([{self._numbers[state]: 1.0}] * len(self._events))
            return [0.0, 1.0, 0.0, 0.0, 0.0, *parts.values()]
        self._jumps.append([self._targets(act(state)) for _, act in self._events])
        up, failing, tripping = self._works(states.working(state)), 0.0, 0.0
        for rate, after, failed in states.moves(plant, state):
            fatal = up and bool(failed) and not self._works(states.working(after))
            failing += rate * fatal
            tripping += rate * (fatal and self._is_tripped(after))
            for index in failed:
                parts[plant.units[index].node] += rate
            targets = {self._number(_FAILED): 1.0} if fatal and self._absorbing else self._targets(after)
            for target, chance in targets.items():
                rates[target] = rates.get(target, 0.0) + rate * chance
        return [up, not up, failing, self._is_tripped(state), tripping, *parts.values()]

    def _is_tripped(self, state: State) -> bool:
        return not self._works(states.not_known_down(self.plant, state))

    def _targets(self, state: State) -> dict[int, float]:
        targets: dict[int, float] = {}
        for each, chance in states.settled(self.plant, state).items():
            number = self._number(_FAILED if self._absorbing and not self._works(states.working(each)) else each)
            targets[number] = targets.get(number, 0.0) + chance
        return targets

    def _number(self, state: State) -> int:
        if state not in self._numbers:
            if len(self._states) == self._most:
                raise UnsolvableError(
                    f"its Markov chain with tests or replacements has over {len(self._states):,} states"
                )
            self._numbers[state] = len(self._states)
            self._states.append(state)
        return self._numbers[state]

    def chain(self, readings: Array) -> PeriodicChain:
        rates = self._matrix(self._rates)
        np.fill_diagonal(rates, 0.0)
        by_event = zip(self._events, zip(*self._jumps, strict=True), strict=True)
        events = [Event(when, self._matrix(list(rows))) for (when, _), rows in by_event]
        if not events:  # only the replacements by age of exponential lives, which change nothing
            age = max(unit.node.renewed_at_age or 0.0 for unit in self.plant.units)
            events = [Event(Recurrence(age, age), np.eye(len(rates)))]
        return PeriodicChain(rates, self._matrix([self._start])[0], events, readings)

    def _matrix(self, rows: list[dict[int, float]]) -> Array:
        matrix = np.zeros((len(rows), len(self._states)))
        for into, row in zip(matrix, rows, strict=True):
            into[list(row)] = list(row.values())
        return matrix


def _events(plant: Plant) -> list[tuple[Recurrence, Callable[[State], State]]]:
    """What each calendar does to a state. Replacements come first, so that a test at that instant takes no crew."""
    renewals: dict[Recurrence, list[int]] = {}
    finds: dict[Recurrence, list[tuple[int, int]]] = {}
    ends: dict[Recurrence, list[tuple[int, int]]] = {}  # of the fixed repair times that tests begin
    for index, unit in enumerate(plant.units):
        for period in sorted(unit.setting.renewals):
            renewals.setdefault(Recurrence(period, period), []).append(index)
        if test := unit.node.test:
            calendars = {states.HIDDEN: Recurrence(test.first, test.every)}
            if test.full_every:
                calendars[states.MISSED] = Recurrence(test.full_every, test.full_every)
            for hidden, when in calendars.items():
                finds.setdefault(when, []).append((index, hidden))
                if unit.fixed_time:
                    ends.setdefault(when.later(unit.fixed_time), []).append((index, hidden))

    def tested(sought: list[tuple[int, int]], state: State) -> State:
        for index, hidden in sought:
            if state[index][0] == hidden:
                found = (states.IN_TIMED_REPAIR, hidden) if plant.units[index].fixed_time else (states.FOUND, 0)
                state = states.changed(state, [index], *found)
        return state

    def repaired(due: list[tuple[int, int]], state: State) -> State:
        over = [index for index, hidden in due if state[index] == (states.IN_TIMED_REPAIR, hidden)]
        return states.changed(state, over, states.NEW)

    return [
        *((when, partial(states.changed, units=units, condition=states.NEW)) for when, units in renewals.items()),
        *((when, partial(repaired, due)) for when, due in ends.items()),
        *((when, partial(tested, sought)) for when, sought in finds.items()),
    ]
