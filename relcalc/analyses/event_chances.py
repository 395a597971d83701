"""The probability of each event of a system's cut sets."""

import math
from collections.abc import Iterable
from typing import Any, Literal, NamedTuple

import numpy as np

from relcalc.availability.base import Availability
from relcalc.evaluator.solution import Solution
from relcalc.evaluator.walk import Evaluator
from relcalc.lifetimes.base import Lifetime
from relcalc.lifetimes.transforms.hazard_share import hazard_share
from relcalc.model.node import Node
from relcalc.model.queries.negation import changing_negation
from relcalc.numerics.tails import Tails
from relcalc.numerics.times import Times
from relcalc.structure.cutsets.events import Event


class Chances(NamedTuple):
    states: dict[Event, Tails]
    errors: dict[Event, float]
    accuracy: Literal["numerical", "statistical", "approximation"]
    warnings: tuple[str, ...]


def event_chances(events: Iterable[Event], time: float, evaluator: Evaluator, *, repaired: bool) -> Chances:
    """Each event's chance of having failed by the time or, if `repaired`, of being down then.

    An infinite time stands for the long run.
    """
    states, errors, warnings = dict[Event, Tails](), dict[Event, float](), dict[str, None]()
    known: dict[tuple[Node, float, float], list[float]] = {}
    statistical = approximate = False
    for event in events:
        node, since = event.node, time - event.delay
        if (key := (node, since, event.hazard_share)) not in known:
            if since < 0:
                known[key] = [1.0, 0.0, 0.0]
            else:
                solution = _solved(node, since, evaluator, repaired=repaired)
                known[key] = _state(solution.answer, since, event.hazard_share)
                statistical, approximate = (
                    statistical or solution.answer.statistical,
                    approximate or solution.approximate,
                )
                warnings |= dict.fromkeys(solution.warnings)
        up, down, errors[event] = known[key]
        states[event] = Tails(np.array([up]), np.array([down]), np.zeros(1))
    accuracy: Literal["numerical", "statistical", "approximation"]
    accuracy = "approximation" if approximate else "statistical" if statistical else "numerical"
    return Chances(states, errors, accuracy, tuple(warnings))


def _solved(node: Node, time: float, evaluator: Evaluator, *, repaired: bool) -> Solution[Any]:
    if (repaired and node.has_repair) or changing_negation(node):
        return evaluator.availability(node, over_time=time < math.inf)
    return evaluator.solve(node)


def _state(answer: Lifetime | Availability, time: float, share: float) -> list[float]:
    """The chances of being up and down, and the error."""
    if isinstance(answer, Lifetime):
        life = answer if share == 1 else hazard_share(answer, share)
        return [float(each[0]) for each in life.error_estimate(Times.of(time))]
    if time == math.inf:
        return [answer.long_run.up, answer.long_run.down, answer.long_run.error]
    return [float(each[0]) for each in answer.at(np.array([time]))]
