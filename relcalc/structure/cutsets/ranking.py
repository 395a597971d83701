"""The likeliest cut sets, by best-first search. Those that differ only in which copies fail are one entry."""

import heapq
import math
from collections import Counter
from collections.abc import Iterator, Mapping
from hashlib import blake2b
from itertools import count, islice
from typing import Any, NamedTuple

import numpy as np

from relcalc import limits
from relcalc.structure.cutsets.events import Event
from relcalc.structure.cutsets.family import Combination, Family, Single, too_large

# A cost is minus the logarithm of a probability, as a whole number, so that equal probabilities tie exactly.
_COST_UNIT = 2.0**-32
_IMPOSSIBLE = 1_000.0  # stands for -log 0; no other float has so small a logarithm
_UNREACHABLE = 1 << 61


class Entry(NamedTuple):
    cost: int
    events: dict[Event, int]  # how many copies of each have failed
    sets: int  # the cut sets that it stands for


# A part with the order of its cut set, where orders are limited; or else with 0.
_Step = tuple[Family, int]
_Choice = tuple[tuple[tuple[int, int], int], ...]  # (a step's place, its entry's place), and how many copies take it


def likeliest(root: Family, chances: Mapping[Event, float] | None, top: int, max_order: int | None) -> list[Entry]:
    """The likeliest cut sets or, if there are no probabilities, the shortest."""
    if not top:
        return []
    limit = None if max_order is None or max_order >= max(root.orders, default=0) else max_order
    lists = _Search(chances, top, limit).entries(root).values()
    return list(islice(heapq.merge(*lists, key=lambda entry: entry.cost), top))


class _Search:
    def __init__(self, chances: Mapping[Event, float] | None, top: int, max_order: int | None) -> None:
        self._chances, self._top, self._max_order = chances, top, max_order
        self._known: dict[Family, dict[int, list[Entry]]] = {}

    def entries(self, family: Family) -> dict[int, list[Entry]]:
        """The best of each order up to the limit; without one, the best of all, under 0."""
        if family not in self._known:
            orders = [0] if self._max_order is None else [each for each in family.orders if each <= self._max_order]
            if not orders or not family.orders:
                self._known[family] = {}
            elif isinstance(family, Single):
                self._known[family] = {orders[0]: [Entry(self._cost(family.event), {family.event: 1}, 1)]}
            elif isinstance(family, Combination):
                least = self._least_costs(family, max(orders))
                searches = {order: self._expanded(family, self._paths(family, least, order)) for order in orders}
                self._known[family] = {order: list(islice(each, self._top)) for order, each in searches.items()}
        return self._known[family]

    def _cost(self, event: Event) -> int:
        """Among equally likely sets, the shorter comes first."""
        if self._chances is None:
            return event.order
        chance = self._chances[event]
        return round((-math.log(chance) if chance > 0 else _IMPOSSIBLE) / _COST_UNIT) + event.order

    def _least_costs(self, family: Combination, longest: int) -> Any:
        """From each node to the end, by the order that is left to fill."""
        parts, levels, level, with_part, without, _ = family.graph
        if level.size * longest > limits.CUT_SET_CELLS:
            raise too_large(f"ranking them by order passes the limit of {limits.CUT_SET_CELLS:,} numbers")
        least = np.full((level.size + 2, longest + 1), _UNREACHABLE, dtype=np.int64)
        least[-1, 0] = 0
        for part, nodes in zip(reversed(parts), reversed(levels), strict=True):
            here, taken = least[without[nodes]], least[with_part[nodes]]
            for order, entries in self.entries(part).items():
                if order <= longest:
                    np.minimum(here[:, order:], taken[:, : longest + 1 - order] + entries[0].cost, out=here[:, order:])
            least[nodes] = here
        return least

    def _paths(self, family: Combination, least: Any, order: int) -> Iterator[Counter[_Step]]:
        """The multisets of steps, by the cost of their best entries."""
        parts, _, level, with_part, without, root = family.graph
        # A multiset is known by the sum of its steps' marks, which are too long for two sums to meet by chance.
        marks = {
            (part, own): int.from_bytes(blake2b(f"{index} {own}".encode(), digest_size=16).digest())
            for index, part in enumerate(family.parts)
            for own in self.entries(part)
        }
        seen, turn = set[tuple[int, int]](), count(0, -1)  # of equal costs the latest goes first, so paths get ended
        heap: list[Any] = [(int(least[root, order]), 0, root, order, 0, 0, None)]
        while heap:
            _, _, node, left, cost, mark, steps = heapq.heappop(heap)
            if node >= level.size:
                taken = Counter[_Step]()
                while steps:
                    step, steps = steps
                    taken[step] += 1
                yield taken
                continue
            part, onward = parts[level[node]], int(with_part[node])
            moves = [(int(without[node]), left, cost, mark, steps)]
            for own, entries in self.entries(part).items():
                if own <= left:
                    moves.append(
                        (onward, left - own, cost + entries[0].cost, mark + marks[part, own], ((part, own), steps))
                    )
            for move in moves:
                if (rest := int(least[move[:2]])) < _UNREACHABLE and (move[0], move[3]) not in seen:
                    seen.add((move[0], move[3]))
                    heapq.heappush(heap, (move[2] + rest, next(turn), *move))

    def _expanded(self, family: Combination, paths: Iterator[Counter[_Step]]) -> Iterator[Entry]:
        """Each path begins with the best entry for every step. Then one copy at a time moves on to its next best."""
        heap: list[tuple[int, int, list[_Step], _Choice, int, set[_Choice]]] = []
        turn = count()

        def open_next() -> None:
            if (taken := next(paths, None)) is not None:
                parts = Counter[Family]()
                for (part, _), copies in taken.items():
                    parts[part] += copies
                cost = sum(self._known[part][own][0].cost * copies for (part, own), copies in taken.items())
                best = tuple(((place, 0), copies) for place, copies in enumerate(taken.values()))
                heapq.heappush(heap, (cost, next(turn), list(taken), best, family.ways(parts), set()))

        open_next()
        while heap:
            cost, _, steps, choice, ways, seen = heapq.heappop(heap)
            lists = [self._known[part][own] for part, own in steps]
            yield _entry(cost, ways, [(steps[place][0], lists[place][at], copies) for (place, at), copies in choice])
            if not seen:  # this was its path's best
                seen.add(choice)
                open_next()
            for (place, at), _ in choice:
                if at + 1 < len(lists[place]):
                    moved = Counter(dict(choice))
                    moved.update({(place, at): -1, (place, at + 1): 1})
                    if (onward := tuple(sorted((+moved).items()))) not in seen:
                        seen.add(onward)
                        dearer = cost + lists[place][at + 1].cost - lists[place][at].cost
                        heapq.heappush(heap, (dearer, next(turn), steps, onward, ways, seen))


def _entry(cost: int, ways: int, chosen: list[tuple[Family, Entry, int]]) -> Entry:
    """The failed copies of a part can share out its chosen entries in a multinomial number of ways."""
    events: dict[Event, int] = {}
    failed: dict[Family, int] = {}
    for part, entry, copies in chosen:
        failed[part] = failed.get(part, 0) + copies
        ways *= math.comb(failed[part], copies) * entry.sets**copies
        for event, each in entry.events.items():
            events[event] = events.get(event, 0) + each * copies
    return Entry(cost, events, ways)
