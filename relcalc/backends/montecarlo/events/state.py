"""Where many histories of one system stand. In every array the last axis is the histories."""

from dataclasses import dataclass

import numpy as np

from relcalc.numerics.arrays import Array, Indices, Mask

# A ticket is the turn at which something joined a queue, plus this much for each place in the list to break ties.
PLACE = 2.0**-20
FAR = 1e300  # a finite stand-in for a time that never comes


@dataclass(slots=True)
class State:
    """A leaf is a repaired component, or a whole subtree without repair. A gate is a group above leaves."""

    up: Mask  # the leaves from row 0 onwards, and the gates from row -1 backwards
    left: Array  # of each leaf's life (on its own clock) while it is up, and of its repair while it is down
    tickets: Array  # of each leaf, from when it last failed
    memory: Array  # the rows that gates keep for themselves
    now: Array
    turn: int = 1

    @property
    def histories(self) -> int:
        return len(self.now)

    def take(self, which: Indices) -> "State":
        arrays = (self.left, self.tickets, self.memory, self.now)
        left, tickets, memory, now = (np.take(array, which, axis=-1) for array in arrays)
        return State(np.take(self.up, which, axis=-1), left, tickets, memory, now, self.turn)
