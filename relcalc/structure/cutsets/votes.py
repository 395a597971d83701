"""The cut sets of a vote among independent members, in closed form however many copies it has."""

import math
from collections.abc import Mapping
from functools import cached_property
from itertools import accumulate

import numpy as np

from relcalc import limits
from relcalc.numerics.arrays import Array, Indices
from relcalc.numerics.tails import Tails
from relcalc.structure.cutsets.family import (
    Combination,
    Family,
    Graph,
    Orders,
    check_bits,
    check_order,
    checked,
    too_large,
)
from relcalc.structure.voting import voting_function

_MOST_KINDS = 1_000  # of member in a true vote; the work for their completions grows as the cube


class Votes(Combination):
    """It fails when `needed` of its members have."""

    def __init__(self, needed: int, copies: Mapping[Family, int]) -> None:
        check_order(needed)
        self._needed, self._copies, self.parts = needed, copies, list(copies)
        self._n = sum(copies.values())
        self._work = 0
        self.orders = self._counted()

    def _counted(self) -> Orders:
        rows: dict[int, Orders] = {0: {0: 1}}  # by the members taken so far
        later = self._n
        for part, copies in self._copies.items():
            later -= copies
            onward: dict[int, Orders] = {}
            least, most = max(self._needed - later - max(rows), 0), min(copies, self._needed - min(rows))
            widest = min(max(copies // 2, least), most)
            check_bits((narrower := min(widest, copies - widest)) and narrower * math.log2(copies / narrower))
            power, ways = self._power(part.orders, least), math.comb(copies, least)
            for taken in range(least, most + 1):
                if taken > least:
                    power, ways = checked(self._product(power, part.orders)), ways * (copies - taken + 1) // taken
                term = {order: ways * count for order, count in power.items()}
                for before in range(max(self._needed - later - taken, min(rows)), self._needed - taken + 1):
                    if before not in rows:
                        break
                    self._product(rows[before], term, onward.setdefault(before + taken, {}))
            rows = onward
            checked(rows[max(rows)])
        return rows[self._needed]

    def _product(self, first: Orders, second: Orders, total: Orders | None = None) -> Orders:
        """Of two polynomials, added to `total`."""
        total = {} if total is None else total
        for order, count in first.items():
            for other, ways in second.items():
                total[order + other] = total.get(order + other, 0) + count * ways
            self._work += len(second) * (1 + count.bit_length() // 500)
            if self._work > limits.CUT_SET_STEPS:
                raise too_large(f"counting those of one vote passes the limit of {limits.CUT_SET_STEPS:,} steps")
        return total

    def _power(self, orders: Orders, exponent: int) -> Orders:
        if exponent < 2:
            return orders if exponent else {0: 1}
        half = self._power(orders, exponent // 2)
        square = checked(self._product(half, half))
        return checked(self._product(square, orders)) if exponent % 2 else square

    @cached_property
    def graph(self) -> Graph:
        """A level for each copy that can be taken, and a node for each number of failures that is still needed.

        Copies are taken in turn, and passing one by passes all that are left of its kind.
        """
        slots: list[tuple[Family, int, int, int]] = []  # a part, the least and most still needed, the next part's level
        earlier = 0
        for part, copies in self._copies.items():
            onward = len(slots) + min(copies, self._needed)
            for taken in range(min(copies, self._needed)):
                least, most = max(self._needed - earlier - taken, 1), min(self._needed, self._n - earlier) - taken
                slots.append((part, least, most, onward))
            earlier += copies
            if len(slots) > limits.DIAGRAM_NODES:
                break
        starts = list(accumulate((most - least + 1 for _, least, most, _ in slots), initial=0))
        if (size := starts[-1]) > limits.DIAGRAM_NODES:
            raise too_large(f"ranking those of one vote passes the limit of {limits.DIAGRAM_NODES:,} nodes")
        level = np.repeat(np.arange(len(slots)), np.diff(starts))
        least, most, onward = np.array([*(slot[1:] for slot in slots), (1, 0, 0)]).T
        first = np.array(starts)
        needed = np.arange(size) - first[level] + least[level]

        def node(level: Indices, needed: Indices) -> Indices:
            exists = (least[level] <= needed) & (needed <= most[level])
            return np.asarray(np.where(exists, first[level] + needed - least[level], size + (needed == 0)))

        levels = list(map(slice, starts, starts[1:]))
        return Graph(
            [slot[0] for slot in slots], levels, level, node(level + 1, needed - 1), node(onward[level], needed), 0
        )

    def ways(self, taken: Mapping[Family, int]) -> int:
        return math.prod(math.comb(self._copies[part], count) for part, count in taken.items())

    def state(self, parts: Mapping[Family, Tails]) -> Tails:
        function = voting_function(self._n - self._needed + 1, tuple(self._copies.values()))
        return function.combine([parts[part] for part in self.parts])

    def completions(self, parts: Mapping[Family, Tails]) -> Array | None:
        if self._needed == 1:
            return np.ones(len(self.parts))
        q, copies = np.array([parts[part].failure[0] for part in self.parts]), list(self._copies.values())
        if self._needed == self._n:
            powers = q ** np.array(copies, dtype=np.float64)
            before, after = (np.cumprod([1.0, *each[:-1]]) for each in (powers, powers[::-1]))
            return np.asarray(before * after[::-1] * q ** (np.array(copies) - 1.0))
        if len(q) > _MOST_KINDS:
            return None
        # A column for each kind, in which one copy of it has failed.
        members, counts = list[Tails](), list[int]()
        for kind, (part, count) in enumerate(self._copies.items()):
            own, (works, fails, _) = np.arange(len(q)) == kind, parts[part]
            members.append(Tails(np.where(own, 0.0, works), np.where(own, 1.0, fails), 0 * q))
            members += [Tails(works + 0 * q, fails + 0 * q, 0 * q)] * (count > 1)
            counts += [1, count - 1] if count > 1 else [1]
        return voting_function(self._n - self._needed + 1, tuple(counts)).combine(members).failure
