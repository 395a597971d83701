"""Reachability, for networks and for the phases of a Markov chain."""

from collections.abc import Iterable, Mapping
from typing import TypeVar

Point = TypeVar("Point")


def reachable(starts: Iterable[Point], onward: Mapping[Point, Iterable[Point]]) -> set[Point]:
    seen = set(starts)
    stack = list(seen)
    while stack:
        for point in onward[stack.pop()]:
            if point not in seen:
                seen.add(point)
                stack.append(point)
    return seen
