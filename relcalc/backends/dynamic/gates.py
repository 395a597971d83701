"""What one step of failures does to the gates of a dynamic tree, in a batch of states."""

from collections.abc import Callable, Iterable, Sequence
from functools import reduce
from itertools import pairwise
from operator import and_, or_

from relcalc.backends.dynamic.states import States
from relcalc.model.groups.dynamic_tree import Gate, GateKind
from relcalc.structure.dynamic.wiring import Wiring


def any_of(planes: Iterable[int]) -> int:
    return reduce(or_, planes, 0)


def at_least(needed: int, planes: Sequence[int]) -> int:
    if needed in (1, len(planes)):
        return reduce(or_ if needed == 1 else and_, planes)
    reached = [-1, *[0] * needed]
    for seen, plane in enumerate(planes):
        for count in range(min(seen + 1, needed), max(needed - len(planes) + seen, 0), -1):
            reached[count] |= reached[count - 1] & plane
    return reached[needed]


def propagate(wiring: Wiring, states: States, before: Sequence[int], gates: Iterable[int]) -> None:
    """Settle these gates from the bottom up. `before` is what had failed before this step."""
    for at in gates:
        gate = wiring.gates[at]
        if states.live[at] or gate.kind is GateKind.SPARE:
            fails, never = _RULES[gate.kind](wiring, states, before, at, gate)
            fails &= states.live[at]
            states.failed[at] |= fails
            states.live[at] &= ~(fails | never)


def start_spares(wiring: Wiring, states: States) -> None:
    """A gate that is not waiting itself starts the input that it uses, which may hold more spare gates."""
    changed = bool(wiring.waiters)
    while changed:
        changed = False
        for at, gate in reversed(wiring.spare_gates.items()):
            running = states.all if gate.part_of is None else states.started[gate.part_of]
            for using, spare in zip(states.place, gate.inputs, strict=False):
                if spare in wiring.waiters and (new := using[at] & running & ~states.started[spare]):
                    states.started[spare] |= new
                    changed = True


# Each rule gives the states in which the gate fails, and those in which it never can.


def _vote(wiring: Wiring, states: States, before: Sequence[int], at: int, gate: Gate) -> tuple[int, int]:
    failed, live = states.failed, states.live
    possible = at_least(gate.needed, [failed[each] | live[each] for each in gate.inputs])
    return at_least(gate.needed, [failed[each] for each in gate.inputs]), states.all ^ possible


def _priority_and(wiring: Wiring, states: States, before: Sequence[int], at: int, gate: Gate) -> tuple[int, int]:
    failed, live = states.failed, states.live
    earlier = before if gate.strict else failed
    never = any_of(failed[right] & ~earlier[left] for left, right in pairwise(gate.inputs))
    never |= states.all ^ reduce(and_, (failed[each] | live[each] for each in gate.inputs))
    return reduce(and_, (failed[each] for each in gate.inputs)) & ~never, never


def _priority_or(wiring: Wiring, states: States, before: Sequence[int], at: int, gate: Gate) -> tuple[int, int]:
    first, *others = gate.inputs
    beaten = any_of(states.failed[each] for each in others)
    fails = states.failed[first] & ~beaten if gate.strict else states.failed[first]
    return fails, beaten | (states.all ^ states.live[first])


def _spare(wiring: Wiring, states: States, before: Sequence[int], at: int, gate: Gate) -> tuple[int, int]:
    seeking = working = 0
    for using, spare in zip(states.place, gate.inputs, strict=False):
        claimed = seeking & ~(states.failed[spare] | states.taken[spare])
        lost = using[at] & states.failed[spare]
        using[at] = (using[at] ^ lost) | claimed
        seeking = (seeking ^ claimed) | lost
        working |= using[at] & states.live[spare]
        if spare in wiring.pooled:
            states.taken[spare] |= claimed | states.failed[spare]
    return seeking, states.all ^ working


_RULES: dict[GateKind, Callable[[Wiring, States, Sequence[int], int, Gate], tuple[int, int]]] = {
    GateKind.VOTE: _vote,
    GateKind.PRIORITY_AND: _priority_and,
    GateKind.PRIORITY_OR: _priority_or,
    GateKind.SPARE: _spare,
}
