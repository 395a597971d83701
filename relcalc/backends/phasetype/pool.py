"""Groups in which some members run and the rest wait in line: standby and cold spares."""

from collections.abc import Sequence
from typing import NamedTuple

from relcalc.backends.phasetype.bank import Counts, counted, drawn, in_runs
from relcalc.backends.phasetype.component import Component
from relcalc.backends.phasetype.part import DEAD, Assembly, Budget, Part, Slot, Weighted, merged, then

_UNDRAWN = -1  # the state of a cold spare whose first phase is drawn only when it is called, which saves states

_Unit = tuple[int, int]  # its kind and its state


class Kind(NamedTuple):
    part: Part
    dormancy: float
    start_failure: float = 0.0


class Rules(NamedTuple):
    needed: int  # running, for the group to work
    refill: int  # a spare starts while fewer than this run
    places: int  # a repaired member runs while fewer than this do
    switch: float = 1.0
    lingers: bool = False  # after a failed switch-over its members go on, and keep crews from other work
    switch_back: bool = False  # the kinds are in order of priority, and the first that works runs
    counted: bool = False  # failures of components are counted, so every spare has a state from time 0 on


class _Key(NamedTuple):
    running: Counts[_Unit]
    waiting: Counts[_Unit]  # in the order of their turn
    failed: Counts[_Unit]
    ended: bool = False
    stalled: Counts[_Unit] = ()  # did not start this instant, and are about to queue for a crew in this order


class Pool(Assembly):
    """`line` lists (index of the kind, copies); the first `places` of them start."""

    def __init__(
        self, budget: Budget, kinds: Sequence[Kind], line: Sequence[tuple[int, int]], rules: Rules, *, final: bool
    ) -> None:
        super().__init__(budget, [kind.part for kind in kinds], final=final)
        self._kinds, self._rules = kinds, rules
        self._frozen = [not dormancy and _is_idle(part) and not rules.counted for part, dormancy, _ in kinds]
        self._nothing = _Undrawn(budget)
        keys, places = [(1.0, _Key((), (), ()))], rules.places
        for kind, copies in line:
            starting = min(copies, places)
            places -= starting
            keys = self._with_waiting(self._with_running(keys, kind, starting), kind, copies - starting)
        self.start = merged(then(keys, self._refilled))

    def _with_running(self, keys: list[tuple[float, _Key]], kind: int, copies: int) -> list[tuple[float, _Key]]:
        part = self._kinds[kind].part
        draws = drawn(part.start, copies, self.budget)
        self.budget.allow(len(keys) * len(draws))
        outcomes = []
        for chance, counts in draws:
            up = [((kind, state), n) for state, n in counts if part.working[state]]
            down = [((kind, state), n) for state, n in counts if state and not part.working[state]]
            outcomes += [
                (p * chance, key._replace(running=counted([*key.running, *up]), failed=counted([*key.failed, *down])))
                for p, key in keys
            ]
        return outcomes

    def _with_waiting(self, keys: list[tuple[float, _Key]], kind: int, copies: int) -> list[tuple[float, _Key]]:
        start = [(1.0, _UNDRAWN)] if self._frozen[kind] else self._kinds[kind].part.start
        rounds, at_once = (copies, 1) if len(start) > 1 else (min(copies, 1), copies)
        for _ in range(rounds):
            self.budget.spend(4 * len(keys) * len(start))
            keys = merged(
                (p * q, self._with_idle_unit(key, (kind, state), at_once)) for p, key in keys for q, state in start
            )
            self.budget.allow(len(keys))
        return keys

    def _works(self, unit: _Unit) -> bool:
        return unit[1] == _UNDRAWN or bool(self._kinds[unit[0]].part.working[unit[1]])

    def _with_idle_unit(self, key: _Key, unit: _Unit, copies: int = 1) -> _Key:
        """The key with a unit added that does not run: a spare if it works. One that is down for good is dropped."""
        if self._works(unit):
            line = [*key.waiting, (unit, copies)]
            return key._replace(waiting=in_runs(sorted(line) if self._rules.switch_back else line))
        return key._replace(failed=counted([*key.failed, (unit, copies)])) if unit[1] != DEAD else key

    def _refilled(self, key: _Key) -> Weighted:
        """Call on spares until enough members run."""
        if not key.ended and (not key.waiting or _size(key.running) >= self._rules.refill):
            self.budget.spend(2)
            return ((1.0, self.state(key)),)
        done, pending, switch = [], [(1.0, key)], self._rules.switch
        while pending:
            calls, pending = merged(pending), []
            self.budget.spend(2 * len(calls))
            for weight, key in calls:
                over = key.ended and not self._rules.lingers
                if over or not key.waiting or _size(key.running) >= self._rules.refill:
                    done.append((weight, DEAD if over else self.state(key)))
                    continue
                (kind, state), copies = key.waiting[0]
                rest = key._replace(waiting=in_runs([((kind, state), copies - 1), *key.waiting[1:]]))
                for chance, found in self._called(kind, state):
                    if self._kinds[kind].part.load(found).new and not self._works((kind, found)):
                        pending.append((weight * chance, rest._replace(stalled=(*rest.stalled, ((kind, found), 1)))))
                        continue
                    if not self._works((kind, found)):
                        pending.append((weight * chance, self._with_idle_unit(rest, (kind, found))))
                        continue
                    switched = _started(rest, (kind, found))
                    pending.append((weight * chance * switch, switched))
                    pending.append((weight * chance * (1 - switch), switched._replace(ended=True)))
        return done

    def _called(self, kind: int, state: int) -> Weighted:
        """The states in which a spare may be, once it has been called and has tried to start."""
        part, _, failure = self._kinds[kind]
        found = part.start if state == _UNDRAWN else [(1.0, state)]
        if not failure:
            return found
        unstarted = then(found, part.after_shock)
        return merged([*((p * (1 - failure), s) for p, s in found), *((p * failure, s) for p, s in unstarted)])

    def _working(self, key: _Key) -> int:
        return int(not key.ended and _size(key.running) >= self._rules.needed)

    def _slots(self, key: _Key) -> Sequence[Slot]:
        return [
            Slot(self._nothing, DEAD) if state == _UNDRAWN else Slot(self._kinds[kind].part, state, copies)
            for (kind, state), copies in key.running + key.waiting + key.failed + key.stalled
        ]

    def _entry(self, key: _Key, slot: int) -> int:
        units = key.running + key.waiting + key.failed
        return units[slot][0][0] if slot < len(units) else -slot

    def _speed(self, key: _Key, slot: int) -> float:
        place = slot - len(key.running)
        return self._kinds[key.waiting[place][0][0]].dormancy if 0 <= place < len(key.waiting) else 1.0

    def _changed(self, key: _Key, slot: int, state: int) -> Weighted:
        place = slot - len(key.running)
        if 0 <= place < len(key.waiting):
            return self._changed_in_line(key, place, state)
        running, waiting, failed, ended, stalled = key
        old = (running + waiting + failed + stalled)[slot][0]
        unit = (old[0], state)
        if (turn := place - len(waiting) - len(failed)) >= 0:
            return ((1.0, self.state(self._with_idle_unit(key._replace(stalled=_less_one(stalled, turn)), unit))),)
        if place >= 0 and state != DEAD and not self._works(unit):  # the most common change of all, by a short way
            return self._refilled(_Key(running, waiting, counted([*failed, (old, -1), (unit, 1)]), ended, stalled))
        if place < 0:
            key = _Key(_less_one(running, slot), waiting, failed, ended)
        else:
            key = _Key(running, waiting, _less_one(failed, place - len(waiting)), ended)
        if self._works(unit) and _size(key.running) < self._rules.places:
            return self._refilled(_started(key, unit))
        if self._works(unit) and self._rules.switch_back and unit[0] < (displaced := key.running[0][0])[0]:
            if self._frozen[displaced[0]] and self._kinds[displaced[0]].part.start == [(1.0, displaced[1])]:
                displaced = (displaced[0], _UNDRAWN)
            return self._refilled(self._with_idle_unit(_started(key._replace(running=()), unit), displaced))
        part = self._kinds[unit[0]].part
        if self._works(unit) and self._frozen[unit[0]] and isinstance(part, Component) and part.start is part.renewed:
            unit = (unit[0], _UNDRAWN)
        return self._refilled(self._with_idle_unit(key, unit))

    def _changed_in_line(self, key: _Key, place: int, state: int) -> Weighted:
        """Any one of a run of like spares may be the one, and it keeps its turn while it works."""
        (old, copies), before, after = key.waiting[place], key.waiting[:place], key.waiting[place + 1 :]
        unit = (old[0], state)
        if not self._works(unit):
            rest = key._replace(waiting=in_runs([*before, (old, copies - 1), *after]))
            return ((1.0, self.state(self._with_idle_unit(rest, unit))),)
        self.budget.spend(2 * copies)
        lines = ([*before, (old, ahead), (unit, 1), (old, copies - 1 - ahead), *after] for ahead in range(copies))
        return [(1 / copies, self.state(key._replace(waiting=in_runs(line)))) for line in lines]

    def _rewritten(self, key: _Key, states: Sequence[int]) -> int:
        units = [
            ((kind, old if old == _UNDRAWN else new), copies)
            for ((kind, old), copies), new in zip(key.running + key.waiting + key.failed, states, strict=False)
        ]
        first, last = len(key.running), len(key.running) + len(key.waiting)
        running, waiting, failed = counted(units[:first]), in_runs(units[first:last]), counted(units[last:])
        return self.state(_Key(running, waiting, failed, key.ended, key.stalled))


class _Undrawn(Part):
    """Fills the slot of an undrawn spare, to which nothing happens."""

    def _working(self, key: None) -> int:
        return 0

    def _moves(self, key: None) -> tuple[()]:
        return ()


def _is_idle(part: Part) -> bool:
    """No repair is under way or due at the start."""
    return not any(any(part.load(s)) or not all(wear for _, _, wear in part.moves(s)) for _, s in part.start)


def _started(key: _Key, unit: _Unit) -> _Key:
    return key._replace(running=counted([*key.running, (unit, 1)]))


def _less_one(units: Counts[_Unit], index: int) -> Counts[_Unit]:
    unit, copies = units[index]
    return (
        (*units[:index], (unit, copies - 1), *units[index + 1 :]) if copies > 1 else units[:index] + units[index + 1 :]
    )


def _size(units: Counts[_Unit]) -> int:
    return sum(copies for _, copies in units)
