"""A decision diagram as arrays, read out of OxiDD."""

import io
import os
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from relcalc.numerics.arrays import Indices
from relcalc.structure.gates import Variable

_WALKED = 3_000  # nodes; more are quicker to read from OxiDD's own export


class NodeTable(NamedTuple):
    """The nodes by level, root first. With N of them, N stands for failed and N + 1 for working."""

    variables: list[Variable]  # of each level; only those that matter
    level: Indices
    if_working: Indices
    if_failed: Indices
    root: int

    @property
    def levels(self) -> list[slice]:
        """The nodes of each level."""
        starts = np.searchsorted(self.level, np.arange(len(self.variables) + 1)).tolist()
        return list(map(slice, starts, starts[1:]))


class _Nodes(NamedTuple):
    """In any order. The two terminals are numbered 0 and 1, and these from 2."""

    levels: Indices
    children: Indices  # a row for each node: if its variable is true, and if it is false
    roots: Indices


def tabulated(roots: Sequence[Any], order: list[Variable], size: int) -> tuple[NodeTable, Indices]:
    """Diagrams of one manager, of about `size` nodes in all, and each one's root. True means working.

    Of a zero-suppressed diagram, `if_working` holds the sets with the variable, and N is the empty family.
    """
    nodes = (size > _WALKED and _exported(roots)) or _walked(roots)
    used, level = np.unique(nodes.levels, return_inverse=True)
    by_level = np.argsort(level, kind="stable")
    place = np.arange(level.size + 2)
    place[:2] += level.size
    place[2 + by_level] = np.arange(level.size)
    if_working, if_failed = place[nodes.children[by_level]].T
    table = NodeTable(
        [order[each] for each in used], level[by_level], if_working, if_failed, int(place[nodes.roots[0]])
    )
    return table, place[nodes.roots]


def _walked(roots: Sequence[Any]) -> _Nodes:
    index: dict[Any, int] = {}
    found: list[Any] = []

    def number(function: Any) -> int:
        if function not in index:
            if function.node_level() is None:
                index[function] = int(function.satisfiable())
            else:
                index[function] = len(found) + 2
                found.append(function)
        return index[function]

    numbers = np.array([number(root) for root in roots], dtype=np.intp)
    children = [number(child) for function in found for child in function.cofactors()]  # `found` grows meanwhile
    levels = np.array([function.node_level() for function in found], dtype=np.intp)
    return _Nodes(levels, np.array(children, dtype=np.intp).reshape(-1, 2), numbers)


def _exported(roots: Sequence[Any]) -> _Nodes | None:
    """By way of a DDDMP file, whose lines are: number, variable, true child, false child. None if none can be made."""
    import tempfile

    try:
        with tempfile.TemporaryDirectory(prefix="relcalc-") as folder:
            roots[0].manager.export_dddmp(path := os.path.join(folder, "diagram"), roots, ascii=True)
            with open(path, "rb") as stream:
                head, _, body = stream.read().partition(b".nodes\n")
    except OSError:
        return None
    if not body.endswith(b".end\n"):
        return None
    header = {words[0]: words[1:] for words in map(bytes.split, head.splitlines())}
    lines = io.BytesIO(body)
    terminals = [int(lines.readline().split()[1] in (b"T", b"B")) for _ in range(2)]
    rows = np.loadtxt(lines, dtype=np.intp, comments=".", ndmin=2)
    number = np.concatenate([[0], terminals, np.arange(2, len(rows) + 2)])
    levels = np.array(header[b".permids"], dtype=np.intp)[rows[:, 1]]
    return _Nodes(levels, number[rows[:, 2:]], number[np.array(header[b".rootids"], dtype=np.intp)])
