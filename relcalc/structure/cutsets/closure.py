"""The monotone function whose minimal cut sets are those of a function with negation."""

from oxidd.bdd import BDDManager

from relcalc import limits
from relcalc.structure.bdd.managers import new_manager, with_deep_stack
from relcalc.structure.bdd.table import NodeTable, tabulated
from relcalc.structure.refusal import TooLargeError


def without_negated_events(table: NodeTable) -> NodeTable:
    """Failed whenever the table's function is, or would be if some of the failed variables worked."""
    return with_deep_stack(lambda: _closure(table))


def _closure(table: NodeTable) -> NodeTable:
    size = table.level.size
    rows = list(
        zip(range(size), table.level.tolist(), table.if_working.tolist(), table.if_failed.tolist(), strict=True)
    )
    for capacity in (max(8 * size, 1 << 15), 8 * limits.DIAGRAM_NODES):
        manager = new_manager(BDDManager, capacity)
        manager.add_vars(len(table.variables))
        works = [manager.false()] * (size + 1) + [manager.true()]
        try:
            variables = [manager.var(level) for level in range(len(table.variables))]
            for node, level, working, failed in reversed(rows):
                works[node] = variables[level].ite(works[working], works[working] & works[failed])
        except MemoryError:
            continue
        if (count := works[table.root].node_count()) <= limits.DIAGRAM_NODES:
            return tabulated([works[table.root]], table.variables, count)[0]
        break
    raise TooLargeError(limits.DIAGRAM_NODES, "nodes")
