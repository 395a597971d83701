"""What `Staffed` does after every move, for many rows at once."""

import numpy as np

from relcalc.backends.phasetype.search.cells import Cells, Outcomes, Rows
from relcalc.backends.phasetype.wrappers import Staffed
from relcalc.numerics.arrays import Array, Indices


def dispatched(staffed: Staffed, cells: Cells, rows: Rows, changed: Indices) -> tuple[Indices, Array, Rows]:
    """For rows in which one column has just `changed`: the row that each outcome comes from, its chance, and itself."""
    origin, chance = np.arange(len(rows)), np.ones(len(rows))
    places = np.where(cells.new(rows[origin, changed]) > 0, cells.queued(rows).sum(axis=1), -1)
    pieces = []
    for place in np.unique(places).tolist():
        which = np.flatnonzero(places == place)
        piece = which, chance[which], rows[which]
        if place >= 0:
            piece = _branched(*piece, changed[which], cells.enqueued(place)(rows[which, changed[which]]))
        pieces.append(piece)
    origin, chance, rows = map(np.concatenate, zip(*pieces, strict=True))
    pieces = []
    while origin.size:
        due = cells.in_repair(rows).sum(axis=1) < staffed.crews
        due[due] = cells.queued(rows[due]).any(axis=1)
        pieces.append((origin[~due], chance[~due], rows[~due]))
        origin, chance, rows = origin[due], chance[due], rows[due]
        head = (cells.first(rows) > 0).argmax(axis=1)
        origin, chance, rows = _branched(origin, chance, rows, head, cells.served(rows[np.arange(head.size), head]))
        if staffed.is_ordered:
            rows = cells.advanced(rows)
    origin, chance, rows = map(np.concatenate, zip(*pieces, strict=True))
    return origin, chance, rows


def _branched(
    origin: Indices, chance: Array, rows: Rows, columns: Indices, to: Outcomes
) -> tuple[Indices, Array, Rows]:
    rows = rows[to.origin]
    rows[np.arange(len(rows)), columns[to.origin]] = to.cell
    return origin[to.origin], chance[to.origin] * to.weight, rows
