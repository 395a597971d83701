"""The chance of a union of cut sets, which Fussell and Vesely's importance asks for."""

import numpy as np
from oxidd.bdd import BDDFunction, BDDManager

from relcalc import limits
from relcalc.numerics.arrays import Array, Indices
from relcalc.structure.bdd.managers import new_manager, with_deep_stack
from relcalc.structure.bdd.table import NodeTable, tabulated


def completions(sets: NodeTable, asked: list[int], p: Array, q: Array) -> Array | None:
    """For each level asked for: the chance that, of some set that holds its variable, all others have failed.

    `sets` is a zero-suppressed diagram, and p and q are the chances that each variable works and has failed.
    None past the limit.
    """
    if not asked:
        return np.zeros(0)
    levels = sets.levels
    if sum(levels[level].stop for level in asked) > limits.CUT_SET_UNION_STEPS:
        return None
    found = with_deep_stack(lambda: _unions(sets, asked))
    if found is None:
        return None
    table, roots = found
    place = {variable: level for level, variable in enumerate(sets.variables)}
    chances = np.zeros(table.level.size + 2)
    chances[-1] = 1.0
    for variable, nodes in reversed(list(zip(table.variables, table.levels, strict=True))):
        at = place[variable]
        chances[nodes] = q[at] * chances[table.if_working[nodes]] + p[at] * chances[table.if_failed[nodes]]
    return chances[roots]


def _unions(sets: NodeTable, asked: list[int]) -> tuple[NodeTable, Indices] | None:
    """A decision diagram for each, in which true means failed: the reverse of the table's own names."""
    size, levels = sets.level.size, sets.levels
    manager = new_manager(BDDManager, min(max(200 * size, 1 << 15), limits.DIAGRAM_NODES))
    manager.add_vars(len(levels))
    rows = list(zip(range(size), sets.level.tolist(), sets.if_working.tolist(), sets.if_failed.tolist(), strict=True))
    never = manager.false()
    try:
        variables = [manager.var(level) for level in range(len(levels))]
        any_set = [never] * (size + 1) + [manager.true()]
        for node, level, held, rest in reversed(rows):
            any_set[node] = variables[level].ite(any_set[held] | any_set[rest], any_set[rest])
        unions = []
        for own in map(levels.__getitem__, asked):
            below: dict[int, BDDFunction] = {node: any_set[held] for node, _, held, _ in rows[own]}
            for node, level, held, rest in reversed(rows[: own.start]):
                if held in below:
                    without = below.get(rest, never)
                    below[node] = variables[level].ite(below[held] | without, without)
                elif rest in below:
                    below[node] = below[rest]
            unions.append(below[sets.root])
    except MemoryError:
        return None
    return tabulated(unions, sets.variables, max(union.node_count() for union in unions))
