"""The limit of a series_parallel system, which belongs to the model whichever method evaluates the finite system."""

from collections.abc import Sequence

from relcalc.backends.radner.description import Description, describe
from relcalc.evaluator.walk import Evaluator
from relcalc.model.node import Node


def limit_and_spread(system: Node, times: Sequence[float], evaluator: Evaluator) -> Description:
    own = evaluator if evaluator.method.prefers_exact or evaluator.method.takes_limit else Evaluator("exact")
    return describe(system, times, own.lifetime, of_limit=own.method.takes_limit)
