"""Windows on the first failure, in histories that are followed from time 0."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from relcalc import limits
from relcalc.backends.montecarlo.events.machine import machine_of
from relcalc.backends.montecarlo.rare.schedule import grouped, shared_budget
from relcalc.backends.montecarlo.rare.stretches import Watched
from relcalc.backends.montecarlo.rare.survey import AIM, survey
from relcalc.backends.montecarlo.rare.window import Target, Window
from relcalc.backends.protocol import Context, Sampling
from relcalc.model.node import Node

ROUGH = 0.1  # the aim for a window that only fills in the curve
_CELLS = 32  # of equal width in a window
_EARLY_CELLS = 24  # more of them towards the start, each √2 times as wide as the one before


def early_stretches(node: Node, times: Sequence[float], sampling: Sampling, context: Context) -> list[Watched]:
    """From 0 to the last of these rising times, with each of them as close as is aimed for."""
    leaves = machine_of(node, unfolded=True).layout.leaves
    if whole := next((leaf.node for leaf in leaves if leaf.node.members), None):
        context.warn(
            f"The failures of {whole.label} cannot be forced, so the intervals of {node.label} leave out any early "
            "failure of it that is too rare to be drawn."
        )
    groups = grouped([time for time in times if time > 0])
    ends = [0.0, *(group[-1] for group in groups)]
    return [
        watched(node, start, end, group, sampling, shared_budget(len(groups)), AIM)
        for (start, end), group in zip(pairwise(ends), groups, strict=True)
    ]


def watched(
    node: Node, start: float, end: float, asked: Sequence[float], sampling: Sampling, budgets: float, aim: float
) -> Watched:
    early = end / _CELLS * 2.0 ** (np.arange(-_EARLY_CELLS, 8) / 2)
    grid = np.concatenate([np.linspace(start, end, _CELLS + 1), early[(early > start) & (end > 3 * start)]])
    fixed = np.array([start, end, *asked])
    times = np.union1d(fixed, grid[np.abs(grid[:, None] - fixed).min(axis=1) > 1e-9 * grid])
    # Hazard from before the window helps, so the gain inside it need be close only if it may be most of the whole.
    checked = np.searchsorted(times, [time for time in asked if time > 1.5 * start] + [end])
    window = Window(Target.FIRST_FAILURE, tuple(times.tolist()), tuple(checked.tolist()))
    return Watched(window, survey(node, window, sampling, budgets * limits.RARE_EVENT_BUDGET, aim))
