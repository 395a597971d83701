"""Which events the sequences and exclusions of a dynamic tree hold back, in a batch of states."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise

from relcalc.backends.dynamic.gates import any_of, at_least, propagate
from relcalc.backends.dynamic.states import States
from relcalc.model.groups.dynamic_tree import Restriction
from relcalc.structure.dynamic.wiring import Wiring


class Restrictions:
    """The sequences and exclusions of a tree.

    One over distinct events is read off the state. For any other, each event's failure has to be tried.
    """

    def __init__(self, wiring: Wiring) -> None:
        self._wiring = wiring
        self._plain = {
            at: each
            for at, each in wiring.restrictions.items()
            if len({one for one in each.inputs if one in wiring.events}) == len(each.inputs)
        }
        tried = {event for at, events in wiring.held_back.items() if at not in self._plain for event in events}
        self._above = {event: sorted(wiring.above(event) - self._plain.keys()) for event in sorted(tried)}
        # The planes that the trials copy or read for each batch, which count as work.
        self.trial_planes = sum(wiring.size + wiring.inputs_of_all(above) for above in self._above.values())

    def blocked(self, states: States) -> dict[int, int]:
        """The states in which each event's failure would break a restriction."""
        found = defaultdict[int, int](int)
        for event, plane in (*self._read_off(states), *self._tried(states)):
            found[event] |= plane
        return found

    def _read_off(self, states: States) -> Iterator[tuple[int, int]]:
        for at, (inputs, exclusive) in self._plain.items():
            if exclusive:
                closed = states.live[at] & any_of(states.failed[event] for event in inputs)
                yield from ((event, closed) for event in inputs)
            else:
                yield from ((later, states.live[at] & ~states.failed[earlier]) for earlier, later in pairwise(inputs))

    def _tried(self, states: States) -> Iterator[tuple[int, int]]:
        wiring = self._wiring
        for event, above in self._above.items():
            binding = [at for at in above if at in wiring.restrictions and states.live[at] & states.live[event]]
            if binding:
                trial = States([row.copy() for row in states.rows], states.count)
                trial.failed[event] |= trial.live[event]
                trial.live[event] = 0
                propagate(wiring, trial, states.failed, (at for at in above if at in wiring.gates))
                yield event, any_of(states.live[at] & _broken(wiring.restrictions[at], trial.failed) for at in binding)


def _broken(restriction: Restriction, failed: Sequence[int]) -> int:
    inputs = [failed[each] for each in restriction.inputs]
    if restriction.exclusive:
        return at_least(2, inputs) if len(inputs) > 1 else 0
    return any_of(later & ~earlier for earlier, later in pairwise(inputs))
