"""The states of a plant, and the ways from one to another."""

from collections import Counter
from collections.abc import Iterator, Sequence

from relcalc.backends.service.plant import Plant, Shares, Unit
from relcalc.lifetimes.markov.phases import END

# A unit is in one of these conditions, with a number beside it: its phase, or its place in the queue.
WORKING, HIDDEN, MISSED, LOST, IN_REPAIR, QUEUED = range(6)
IN_TIMED_REPAIR = 6  # until a fixed time after the test that found it; its number is the condition that it was in
FOUND, NEW = 7, 8  # these two last no time

State = tuple[tuple[int, int], ...]
Chances = dict[State, float]

_KNOWN = (IN_REPAIR, IN_TIMED_REPAIR, QUEUED, FOUND, LOST)
_LAST_IN_QUEUE = 1 << 30
_TURN = 1 << 20  # a working member of a standby group adds this to its number for each that is ahead of it


def working(state: State) -> list[bool]:
    return [condition == WORKING for condition, _ in state]


def not_known_down(plant: Plant, state: State) -> list[bool]:
    return [
        not (unit.node.test and condition in _KNOWN) for unit, (condition, _) in zip(plant.units, state, strict=True)
    ]


def changed(state: State, units: Sequence[int], condition: int, number: int = 0) -> State:
    result = list(state)
    for index in units:
        result[index] = condition, number
    return tuple(result)


def moves(plant: Plant, state: State) -> Iterator[tuple[float, State, Sequence[int]]]:
    """Each rate, the state just after the move and before it has `settled`, and the units that fail in it."""
    alike, flags = Counter[int](), working(state)
    first = list(range(len(state)))
    for bank in plant.banks:
        first[bank] = [state.index(own, bank.start) for own in state[bank]]
    alike.update(first)
    for index, count in alike.items():
        for rate, after, fails in _moves_of(plant.units[index], index, state, flags):
            if rate and fails and index == _next_in_line(plant.units[index], state):
                yield from _calls(plant, count * rate, after, [index])
            elif rate:
                yield count * rate, after, [index] * fails
    for units, rates in plant.shocks:
        if struck := [index for index in units if flags[index]]:
            yield from ((rate, after, struck) for rate, after in _failures(state, struck, rates, 1.0) if rate)
    yield from _ticks(plant, state)


def _next_in_line(unit: Unit, state: State) -> int | None:
    """The member of its standby group that runs, or is called if the one that ran has just failed."""
    ready = [index for index in unit.line if state[index][0] == WORKING]
    return min(ready, key=lambda index: state[index][1] // _TURN, default=None)


def _calls(plant: Plant, rate: float, state: State, failed: list[int]) -> Iterator[tuple[float, State, Sequence[int]]]:
    """Spares are called until one starts. One that does not has failed, and may be hidden like any failure."""
    if (called := _next_in_line(plant.units[failed[0]], state)) is None:
        yield rate, state, failed
        return
    spare = plant.units[called]
    if stalls := spare.node.start_failure:
        for part, after in _failures(state, [called], spare.shares, rate * stalls):
            yield from _calls(plant, part, after, [*failed, called])
    switches = spare.switch.success if spare.switch else 1.0
    if stalls < 1 and switches:
        yield rate * (1 - stalls) * switches, state, failed
    if stalls < 1 and spare.switch:
        yield rate * (1 - stalls) * (1 - switches), changed(state, [spare.switch.unit], LOST), failed


def _ticks(plant: Plant, state: State) -> Iterator[tuple[float, State, Sequence[int]]]:
    """At each tick of its clock, every repair of one fixed length moves on by a phase."""
    ticked: dict[float, tuple[float, State]] = {}
    for index, (unit, (condition, phase)) in enumerate(zip(plant.units, state, strict=True)):
        if condition == IN_REPAIR and unit.fixed_time and unit.repair:
            ((rate, target),) = unit.repair.moves[phase]
            _, before = ticked.get(unit.fixed_time, (rate, state))
            ticked[unit.fixed_time] = rate, _repair_moved(before, index, target)
    return ((rate, after, ()) for rate, after in ticked.values())


def _repair_moved(state: State, index: int, phase: int) -> State:
    return changed(state, [index], *((NEW, 0) if phase == END else (IN_REPAIR, phase)))


def _moves_of(unit: Unit, index: int, state: State, flags: list[bool]) -> Iterator[tuple[float, State, bool]]:
    condition, phase = state[index]
    if condition == WORKING:
        turn, phase = divmod(phase, _TURN)
        waits = turn if unit.takes_turns else any(flags[other] for other in unit.line if other < index)
        speed = unit.dormancy if waits else 1.0
        for rate, target in unit.life.moves[phase]:
            if target == END:
                yield from ((part, after, True) for part, after in _failures(state, [index], unit.alone, speed * rate))
            else:
                yield speed * rate, changed(state, [index], WORKING, turn * _TURN + target), False
        if unit.load_sharing:
            added = unit.load_sharing * sum(not member(flags) for member in unit.fellows)
            yield from ((part, after, True) for part, after in _failures(state, [index], unit.shares, added))
    elif condition in (IN_REPAIR, IN_TIMED_REPAIR) and unit.repair:
        for rate, target in () if unit.fixed_time else unit.repair.moves[phase]:
            yield rate, _repair_moved(state, index, target), False
        if unit.repair_assist:
            yield (
                unit.repair_assist * sum(member(flags) for member in unit.fellows),
                changed(state, [index], NEW),
                False,
            )


def _failures(state: State, units: list[int], shares: Shares, rate: float) -> Iterator[tuple[float, State]]:
    ways = zip(shares, (FOUND, HIDDEN, MISSED), strict=True)
    return ((rate * share, changed(state, units, condition)) for share, condition in ways if share)


def settled(plant: Plant, state: State) -> Chances:
    """The states that last, once the repairs and lives that begin now have drawn their first phases."""
    pending, result = {state: 1.0}, dict[State, float]()
    while pending:
        onward: Chances = {}
        for each, chance in pending.items():
            steps = _step(plant, each)
            target = result if steps is None else onward
            for share, after in steps or [(1.0, _renumbered(plant, each))]:
                after = _sorted(plant, after)
                target[after] = target.get(after, 0.0) + chance * share
        pending = onward
    return result


def _step(plant: Plant, state: State) -> list[tuple[float, State]] | None:
    """One thing that happens at once, or None if nothing does."""
    queued = []
    for index, (unit, (condition, place)) in enumerate(zip(plant.units, state, strict=True)):
        if condition == NEW:
            ways = unit.life.start
            ahead = [state[other][1] // _TURN + 1 for other in unit.line if state[other][0] == WORKING]
            last = _TURN * max(ahead, default=0) * unit.takes_turns
            return [
                (chance, changed(state, [index], *((LOST, 0) if to == END else (WORKING, last + to))))
                for chance, to in ways
            ]
        if condition == FOUND and not unit.repair:
            return [(1.0, changed(state, [index], NEW if unit.node.test else LOST))]
        if condition == FOUND:
            if unit.setting.crews is None:
                return _repair_begins(unit, index, state)
            return [(1.0, _renumbered(plant, changed(state, [index], QUEUED, _LAST_IN_QUEUE)))]
        if condition == QUEUED:
            queued.append((place, index))
    busy = Counter(unit.setting.crews for unit, (now, _) in zip(plant.units, state, strict=True) if now == IN_REPAIR)
    for _, index in sorted(queued):
        crews = plant.units[index].setting.crews
        if crews and busy[crews] < crews.size:
            return _repair_begins(plant.units[index], index, state)
    return None


def _repair_begins(unit: Unit, index: int, state: State) -> list[tuple[float, State]]:
    assert unit.repair
    return [(chance, _repair_moved(state, index, phase)) for chance, phase in unit.repair.start]


def _renumbered(plant: Plant, state: State) -> State:
    """With the places in each queue, and the turns in each standby group, counted from 0."""
    lengths = Counter[object]()
    turns = [(own, index) for index, own in enumerate(state) if plant.units[index].takes_turns and own[0] == WORKING]
    for (_, number), index in sorted(turns):
        line = plant.units[index].line
        state = changed(state, [index], WORKING, lengths[line] * _TURN + number % _TURN)
        lengths[line] += 1
    for _, index in sorted((place, index) for index, (condition, place) in enumerate(state) if condition == QUEUED):
        crews = plant.units[index].setting.crews
        state = changed(state, [index], QUEUED, lengths[crews])
        lengths[crews] += 1
    return state


def _sorted(plant: Plant, state: State) -> State:
    result = list(state)
    for bank in plant.banks:
        result[bank] = sorted(result[bank])
    return tuple(result)
