"""A chain of the likeliest states only.

Where failures are rare, nearly all the states of a large chain are long queues of failed parts that never occur. The
moves of greatest flow are followed first, until the flow of the rest is a negligible share of the flow into failure.
"""

import math

import numpy as np

from relcalc.backends.phasetype.exploration import Space
from relcalc.backends.phasetype.part import Part, TooLargeError
from relcalc.backends.phasetype.search.listing import Listing
from relcalc.backends.phasetype.truncation import BUSIEST, USABLE, TruncationBound, head_start
from relcalc.lifetimes.markov.truncation import LeftOut
from relcalc.model.node import Node
from relcalc.numerics.arrays import TINY, Array, Mask
from relcalc.numerics.markov.chain import Effort
from relcalc.numerics.markov.longrun import long_run
from relcalc.numerics.markov.occupation import Occupation

_FINEST = 1e-12  # the share of flow that a chain of `_QUICK` states may leave out
_QUICK = 1000
# The share grows with the cube of the size, up to what still leaves 8 digits of a life and 7 of an unavailability.
_ENOUGH_FOR_A_LIFE, _ENOUGH = 1e-9, 3e-9
_LONG_RUN_ERROR = 5e-8  # relative; at set times the bound is twice this, and above 1e-7 it draws a warning
_MARGIN = 4  # each stage aims so much lower than needed, since the states that it adds put off moves of their own
_FULL = 0.85  # of the limit on states: the rest is left for the states that repairs lead to
_NEARLY_WHOLE = 2.5  # times `exact_states`: up to here, a chain with few moves put off is finished and not checked
_PATIENCE = 0.1  # of the work of listing, which is all that a chain gets if it cannot be listed whole
# The most by which the work to list the whole is overestimated, once new states open ever fewer moves.
_OVERESTIMATE = 1.75  # measured on standby groups
_LEAST_GROWTH = 1 / 8  # a smaller stage is not worth its cost
_LEAST_GAIN = 0.05  # keeps one stage of moves to known states from making the next too bold


def whole(root: Part, *, until_failure: bool) -> Space:
    listing = Listing(root, until_failure=until_failure)
    return listing.space(listing.whole())


class Search:
    """The search for a chain's likeliest states. A chain of up to `exact_states` states is listed whole."""

    def __init__(self, node: Node, root: Part, exact_states: int, *, until_failure: bool) -> None:
        self._node, self._root = node, root
        self._listing, self._budget = Listing(root, until_failure=until_failure), root.budget
        self._exact_states, self._until_failure = exact_states, until_failure
        self._stage = self._listing.first_stage()
        self._is_full = False
        self._allowed_share = math.inf  # lowered when the error of the long run shows that the usual one is too large
        self._known_states: float | None = None  # if the limit on states is what stopped the search

    def space(self) -> Space:
        """Raises TooLargeError if no chain within the limits leaves out little enough."""
        while True:
            self._grow()
            if self._is_full and not self._share() <= USABLE:
                raise TooLargeError(self._known_states)
            space = self._listing.space(self._stage)
            if space.omitted and space.omitted.busy > BUSIEST:  # the error has no bound, however little is left out
                if self._is_full:
                    raise TooLargeError(self._known_states)
                return whole(self._root, until_failure=self._until_failure)
            if space.omitted is None or self._is_full:
                return space
            # The estimates miss states that are reached slowly but surely, such as those of wear, so they are checked.
            space = self._weighed(space)
            if self._may_miss_the_late_tail(space) and self._allowed_share:
                self._allowed_share = 0.0
            elif self._share() <= _MARGIN * self._goal():
                if not (excess := self._long_run_error(space) / _LONG_RUN_ERROR) > 1 or not self._share():
                    return space
                self._allowed_share = self._share() / max(excess, 2.0)

    def _may_miss_the_late_tail(self, space: Space) -> bool:
        if not self._until_failure or space.omitted is None:
            return False
        return LeftOut(space.omitted.rate, head_start(self._node)).may_outlast(float(self._listing.stays.sum()))

    def _long_run_error(self, space: Space) -> float:
        """The relative error that truncation causes in the long run.

        It is far above the share of flow that is left out if such a move has long-lasting effects.
        """
        if space.limit is None or space.omitted is None:
            return 0.0
        bound, chances = TruncationBound(self._node, space.omitted), space.limit[0]
        figures = np.array([chances @ ~space.working, self._listing.failures])
        errors = bound.in_the_long_run(np.append(figures, chances @ bound.readings))
        return float((np.ravel(errors) / (figures + TINY)).max())

    def _flows(self) -> Array:
        return self._listing.flows(self._stage.put_off)

    def _share(self) -> float:
        left_out, failures = float(self._flows().sum()), self._listing.failures
        return left_out / failures if failures > 0 else math.inf

    def _goal(self) -> float:
        nearly_whole = self._stage.put_off.rate.size < self._stage.size
        if self._stage.size < self._exact_states * (_NEARLY_WHOLE if nearly_whole else 1):
            return 0.0
        size = max(self._stage.size, self._budget.used * self._budget.states)
        enough = _ENOUGH_FOR_A_LIFE if self._until_failure else _ENOUGH
        return min(_FINEST * max((size - self._exact_states) / _QUICK, 1.0) ** 3, enough, self._allowed_share)

    def _grow(self) -> None:
        listing, gain = self._listing, 1.0  # states added for each move chosen
        open_before = 0.0
        while self._stage.put_off.rate.size and not self._share() <= self._goal():
            stage, failures = self._stage, listing.failures
            room = _FULL * self._budget.states - stage.size
            open_moves = stage.put_off.rate.size / stage.size
            allowed, open_before = _OVERESTIMATE if open_moves < open_before else 1.0, open_moves
            if self._budget.used * (1 + open_moves * gain) > allowed:  # the whole is out of reach
                room = min(room, stage.size * (_PATIENCE / self._budget.used - 1))
                if room < stage.size * _LEAST_GROWTH:
                    self._is_full = True
                    return
            try:
                if room < stage.size * _LEAST_GROWTH:  # the whole chain may just fit
                    self._stage = listing.completed(stage)
                    return
                chosen, least = self._likeliest(int(min(max(stage.size / gain, _QUICK / 8), room / gain)))
                self._stage = listing.extended(stage.put_off.taken(~chosen), stage.put_off.taken(chosen), least)
            except TooLargeError as error:
                listing.failures, self._is_full, self._known_states = failures, True, error.states
                return
            gain = max((self._stage.size - stage.size) / int(chosen.sum()), _LEAST_GAIN)

    def _likeliest(self, most: int) -> tuple[Mask, float]:
        """The moves to follow next, and the least of their flows."""
        flows = self._flows()
        ordered = np.sort(flows)
        negligible = int(np.searchsorted(ordered.cumsum(), self._goal() * self._listing.failures / _MARGIN))
        least = float(ordered[-max(min(flows.size - negligible, most), 1)])
        return flows >= least, least

    def _weighed(self, space: Space) -> Space:
        """Replace the estimates by the chain's own times in each state."""
        chain, start, working, _, omitted, _ = space
        assert omitted is not None
        failing = chain.outflow(working[chain.source] & ~working[chain.target])
        if self._until_failure:
            inner, leak = chain.within(np.arange(chain.size) < chain.size - 1)
            stays = Occupation(inner, start[:-1], Effort()).solver(leak)(start[:-1])
            failing = np.maximum(failing - omitted.rate, 0.0)
        else:
            space = space._replace(limit=(limit := long_run(chain, start, Effort())))
            stays = limit[0][:-1]
        self._listing.stays, self._listing.failures = stays, float(stays @ failing[:-1])
        return space
