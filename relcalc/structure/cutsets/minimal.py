"""The cut sets of any monotone function, as a zero-suppressed diagram made from its decision diagram (Rauzy, 1993)."""

from collections import Counter
from collections.abc import Mapping
from functools import cached_property

import numpy as np
from oxidd.zbdd import ZBDDManager

from relcalc import limits
from relcalc.numerics.arrays import Array
from relcalc.numerics.tails import Tails
from relcalc.structure.bdd.evaluation import Diagram
from relcalc.structure.bdd.function import DiagramFunction
from relcalc.structure.bdd.managers import new_manager, with_deep_stack
from relcalc.structure.bdd.table import NodeTable, tabulated
from relcalc.structure.cutsets.family import Combination, Family, Graph, Orders, check_order, checked, too_large
from relcalc.structure.cutsets.unions import completions
from relcalc.structure.gates import Variable

_GROWTH = 8  # of the manager's capacity, when it runs out


class MinimalSolutions(Combination):
    def __init__(self, table: NodeTable, families: Mapping[Variable, Family]) -> None:
        self._table = table
        self._levels = [families[variable] for variable in table.variables]
        self._copies = Counter(self._levels)
        self.parts = list(self._copies)
        # In a monotone function, every variable that matters is in a minimal cut set, so the levels are the same.
        self._sets = with_deep_stack(lambda: _minimal(table))
        self.orders = self._counted()

    @cached_property
    def graph(self) -> Graph:
        sets = self._sets
        return Graph(self._levels, sets.levels, sets.level, sets.if_working, sets.if_failed, sets.root)

    def _counted(self) -> Orders:
        parts, levels, level, with_part, without, root = self.graph
        upward = list(zip(parts, levels, strict=True))[::-1]
        longest, total = np.zeros(level.size + 2, dtype=np.int64), np.zeros(level.size + 2, dtype=object)
        total[-1] = 1
        for part, nodes in upward:
            longest[nodes] = np.maximum(longest[with_part[nodes]] + max(part.orders), longest[without[nodes]])
            total[nodes] = total[with_part[nodes]] * sum(part.orders.values()) + total[without[nodes]]
        check_order(width := int(longest[root]))
        checked({0: total[root]})
        if level.size * width > limits.CUT_SET_CELLS:
            raise too_large(f"counting them by order passes the limit of {limits.CUT_SET_CELLS:,} numbers")
        counts = np.zeros((level.size + 2, width + 1), dtype=np.int64 if total[root] < 2**63 else object)
        counts[-1, 0] = 1
        for part, nodes in upward:
            counts[nodes], taken = counts[without[nodes]], counts[with_part[nodes]]
            for order, count in part.orders.items():
                counts[nodes, order:] += count * taken[:, : width + 1 - order]
        return {order: count for order, count in enumerate(counts[root].tolist()) if count}

    def ways(self, taken: Mapping[Family, int]) -> int:
        if all(self._copies[part] == 1 for part in taken):
            return 1
        parts, _, level, with_part, without, root = self.graph
        index = {part: at for at, part in enumerate(taken)}
        # At each level: the paths that have come to a node with these copies left to take.
        waiting = [Counter[tuple[int, tuple[int, ...]]]() for _ in range(len(parts) + 1)]
        level_of = [*level.tolist(), len(parts), len(parts)]
        waiting[level_of[root]][root, tuple(taken.values())] = 1
        for part, here in zip(parts, waiting, strict=False):
            at = index.get(part)
            for (node, left), paths in here.items():
                waiting[level_of[without[node]]][int(without[node]), left] += paths
                if at is not None and left[at]:
                    fewer = (*left[:at], left[at] - 1, *left[at + 1 :])
                    waiting[level_of[with_part[node]]][int(with_part[node]), fewer] += paths
            here.clear()
        return waiting[-1][level.size + 1, (0,) * len(taken)]

    def state(self, parts: Mapping[Family, Tails]) -> Tails:
        return DiagramFunction(Diagram(self._table)).combine([parts[part] for part in self._levels])

    def completions(self, parts: Mapping[Family, Tails]) -> Array | None:
        p, q, _ = np.array([parts[part] for part in self._levels]).reshape(-1, 3).T
        return completions(self._sets, [self._levels.index(part) for part in self.parts], p, q)


def _minimal(table: NodeTable) -> NodeTable:
    """The minimal cut sets with a variable are those of its failed branch that are not also of its working branch."""
    size, most = table.level.size, 8 * limits.DIAGRAM_NODES
    capacity = min(max(8 * size + 4 * len(table.variables), 1 << 15), most)
    rows = list(
        zip(range(size), table.level.tolist(), table.if_failed.tolist(), table.if_working.tolist(), strict=True)
    )
    while True:
        manager = new_manager(ZBDDManager, capacity)
        try:
            manager.add_vars(len(table.variables))
            variables = [manager.singleton(level) for level in range(len(table.variables))]
            sets = [manager.base()] * (size + 1) + [manager.empty()]
            for node, level, failed, working in reversed(rows):
                sets[node] = variables[level].make_node(sets[working].imp_strict(sets[failed]), sets[working])
            if (count := sets[table.root].node_count()) <= 2 * limits.DIAGRAM_NODES:
                return tabulated([sets[table.root]], table.variables, count)[0]
            capacity = most
        except MemoryError:
            pass
        if capacity == most:
            raise too_large(f"their diagram passes the limit of {2 * limits.DIAGRAM_NODES:,} nodes")
        capacity = min(capacity * _GROWTH, most)
