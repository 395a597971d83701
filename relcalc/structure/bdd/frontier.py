"""The decisions that settle a network, link by link (the frontier method).

All that the decided links mean for the rest is which frontier points reach which. Histories that agree on this
are one state, so the work follows the network's width and not its number of paths.
"""

from collections import Counter

import numpy as np

from relcalc import limits
from relcalc.numerics.arrays import Indices, Mask
from relcalc.structure.gates import Route
from relcalc.structure.network import SOURCE, TARGET, widths
from relcalc.structure.refusal import TooLargeError

CUT, JOINED = 0, 1  # the two ends; state i of the next link is i + 2
_CELLS = 150_000_000  # of all states' reach matrices together


def decisions(route: Route) -> list[Indices]:
    """For each link, two rows that say where each state goes: if the link works, and if it has failed."""
    arcs = [[ends] if route.directed else [ends, ends[::-1]] for ends in route.ends]
    leaving = Counter(start for each in arcs for start, _ in each)
    entering = Counter(end for each in arcs for _, end in each)
    size = max(widths(route.ends)) + 4
    slots, free = {SOURCE: SOURCE, TARGET: TARGET}, list(range(2, size))
    reach = np.zeros((1, size, size), dtype=bool)  # [state, a, b]: a path leads from slot a to slot b
    steps, states, most = [], 0, min(limits.DIAGRAM_NODES, _CELLS // size**2)
    for ends, link_arcs in zip(route.ends, arcs, strict=True):
        states += len(reach)
        if states > most:
            raise TooLargeError(most, f"nodes for a network {size - 4} points wide")
        slots |= {point: free.pop() for point in ends if point not in slots}
        working = reach
        for start, end in link_arcs:
            working = _with_arc(working, slots[start], slots[end])
            leaving[start] -= 1
            entering[end] -= 1
        both = np.concatenate([_essentials(working), reach])
        joined = both[:, SOURCE, TARGET].copy()
        for point in (point for point in ends if point > TARGET):
            both[:, :, slots[point]] &= leaving[point] > 0
            both[:, slots[point], :] &= entering[point] > 0
            if not leaving[point] and not entering[point]:
                free.append(slots.pop(point))
        alive = ~joined
        alive &= both[:, SOURCE, :].any(axis=1) | (leaving[SOURCE] > 0)
        alive &= both[:, :, TARGET].any(axis=1) | (entering[TARGET] > 0)
        step = np.where(joined, JOINED, CUT)
        reach, step[alive] = _distinct(both[alive])
        steps.append(step.reshape(2, -1))
    return steps


def _with_arc(reach: Mask, start: int, end: int) -> Mask:
    before, after = reach[:, :, start].copy(), reach[:, end, :].copy()
    before[:, start] = after[:, end] = True
    return reach | (before[:, :, None] & after[:, None, :])


def _essentials(reach: Mask) -> Mask:
    """Nothing else matters about a point that the source reaches, or that reaches the target."""
    reached, reaching = reach[:, SOURCE, :].copy(), reach[:, :, TARGET].copy()
    reached[:, SOURCE] = reaching[:, TARGET] = False
    other = ~(reached | reaching)
    other[:, [SOURCE, TARGET]] = False
    kept = reach & other[:, :, None] & other[:, None, :] & ~np.eye(reach.shape[1], dtype=bool)
    kept[:, SOURCE, :], kept[:, :, TARGET] = reached, reaching
    return kept


def _distinct(reach: Mask) -> tuple[Mask, Indices]:
    packed = np.packbits(reach.reshape(len(reach), reach.shape[1] ** 2), axis=1)
    _, first, which = np.unique(packed.view(f"V{packed.shape[1]}").ravel(), return_index=True, return_inverse=True)
    return reach[first], which + 2
