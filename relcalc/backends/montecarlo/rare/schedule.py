"""How times that are asked for are shared among windows, and how long a window of averages is."""

import math
from collections.abc import Sequence

from relcalc import limits
from relcalc.backends.montecarlo import refusals
from relcalc.backends.montecarlo.events.state import FAR
from relcalc.backends.montecarlo.rare.time_scales import TimeScales, time_scales_of
from relcalc.backends.montecarlo.rare.window import Target
from relcalc.model.node import Node

_MOST_WINDOWS = 6  # for one list of times
_WINDOW = 2  # warm-ups
_STRIDES = 4  # failures in a window, so that it catches parts at every age
_SHORT_MISSION = 200  # steps, which cost too little to be worth saving
_SHARED_BUDGETS = 2.0  # for all of them


def grouped(times: Sequence[float]) -> list[list[float]]:
    """Rising times in a few groups of similar ones, since a far earlier time would be lost beside the others."""
    ratio = 1.7
    while True:
        groups: list[list[float]] = []
        for time in times:
            if groups and time <= ratio * groups[-1][0]:
                groups[-1].append(time)
            else:
                groups.append([time])
        if len(groups) <= _MOST_WINDOWS:
            return groups
        ratio *= math.sqrt(ratio)


def shared_budget(windows: int) -> float:
    """For each of so many windows, in units of the budget of one."""
    return min(_SHARED_BUDGETS / windows, 1.0)


def whole_periods(length: float, scales: TimeScales) -> float:
    """At least this long, and an even number of the calendar's periods: of the longest, if all meet too seldom."""
    for period in (scales.calendars.period, *scales.calendars.periods[-1:]):
        if period and scales.within_reach(2 * period) == 2 * period:
            return 2 * period * math.ceil(length / (2 * period) - 1e-9)
    return length


def long_run_span(node: Node, memories: float = 1.0) -> tuple[float, float]:
    """From when to when to average, in histories that start near their long run."""
    scales = time_scales_of(node)
    start = scales.within_reach(_WINDOW * memories * scales.memory(Target.LONG_RUN)) / _WINDOW
    stride = scales.stride(FAR) if scales.has_ages else 0.0
    return start, start + whole_periods(max(_WINDOW * start, scales.within_reach(_STRIDES * stride)), scales)


def spans_of(node: Node, length: float) -> list[tuple[float, float, float]]:
    """The start and end of each span that makes up a mission, and how often it counts.

    Once the start is forgotten, one span stands for all the rest.
    """
    scales = time_scales_of(node)
    memory = scales.memory(Target.SPAN)
    if scales.steps(length) > _SHORT_MISSION and memory < length / 4:
        width = whole_periods(memory, scales)
        if (repeats := math.floor((length - memory) / width)) > 2:
            start = memory + math.fmod(length - memory, width)
            return [(0.0, start, 1.0), (start, start + width, float(repeats))]
    if scales.steps(length) > 4 * limits.SIMULATED_STEPS:
        raise refusals.too_many_events(node, length)
    return [(0.0, length, 1.0)]
