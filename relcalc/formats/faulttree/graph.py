"""Walks over directed graphs. None recurses, since a file's depth is not known until they have run."""

from collections.abc import Callable, Hashable, Iterable, Iterator
from typing import TypeVar

Vertex = TypeVar("Vertex", bound=Hashable)


def reachable(roots: Iterable[Vertex], edges: Callable[[Vertex], Iterable[Vertex]]) -> list[Vertex]:
    """The roots and all that they lead to, nearest first."""
    found = list(dict.fromkeys(roots))
    seen = set(found)
    for vertex in found:
        for other in edges(vertex):
            if other not in seen:
                seen.add(other)
                found.append(other)
    return found


def strongly_connected_components(
    roots: Iterable[Vertex], edges: Callable[[Vertex], Iterable[Vertex]]
) -> Iterator[list[Vertex]]:
    """The strongly connected components (Tarjan), each after all that it leads to.

    A component's vertices are in the order in which the search left them.
    """
    number: dict[Vertex, int] = {}
    lowest: dict[Vertex, int] = {}  # holds only the vertices whose component is still open
    left: list[Vertex] = []
    for root in roots:
        path = [] if root in number else [(root, iter(edges(root)), 0)]
        while path:
            vertex, onward, start = path[-1]
            if vertex not in number:
                number[vertex] = lowest[vertex] = len(number)
            for other in onward:
                if other not in number:
                    path.append((other, iter(edges(other)), len(left)))
                    break
                lowest[vertex] = min(lowest[vertex], lowest.get(other, lowest[vertex]))
            else:
                path.pop()
                left.append(vertex)
                if lowest[vertex] < number[vertex]:
                    lowest[path[-1][0]] = min(lowest[path[-1][0]], lowest[vertex])
                    continue
                component, left[start:] = left[start:], []
                for member in component:
                    del lowest[member]
                yield component


def cycle_in(component: list[Vertex], edges: Callable[[Vertex], Iterable[Vertex]]) -> list[Vertex]:
    """A closed path in a component, with its first vertex again at the end; empty if there is none."""
    inside, position = set(component), dict[Vertex, int]()
    vertex = component[-1]
    while vertex not in position:
        position[vertex] = len(position)
        onward = [other for other in edges(vertex) if other in inside]
        if not onward:
            return []
        vertex = onward[0]
    return [*list(position)[position[vertex] :], vertex]
