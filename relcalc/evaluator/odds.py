"""The weights of a choice from its paths' odds of working (Saxena and Rao, eq. 7)."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from relcalc.errors import UnsolvableError
from relcalc.lifetimes.base import Lifetime
from relcalc.model.groups import Choice
from relcalc.model.node import Node
from relcalc.numerics.arrays import quiet
from relcalc.numerics.times import Times


def with_weights(system: Node, lifetime: Callable[[Node], Lifetime]) -> Node:
    """The system with every `odds_at` replaced by the weights that it implies."""

    def weighted(node: Node) -> Node:
        body = node.body
        if not isinstance(body, Choice) or body.odds_at is None:
            return node
        paths = [lifetime(member.node) for member in body.members]
        if any(path.statistical for path in paths):
            message = f"{node.label}: odds_at needs the exact reliability of each path, and one can only be simulated"
            raise UnsolvableError(message, node.place, "give `weights`")
        with quiet():
            survival, failure, _ = np.array([path.at(Times.of(body.odds_at)) for path in paths])[:, :, 0].T
            odds = survival / failure
        if np.isinf(odds).any():
            odds = np.isinf(odds).astype(np.float64)
        if not odds.any():
            message = f"{node.label}: every path has failed by time {body.odds_at:g}, so none has any odds"
            raise UnsolvableError(message, node.place, "choose an earlier odds_at")
        odds = odds / odds.max() * [member.copies for member in body.members]
        return replace(node, body=replace(body, weights=tuple((odds / odds.sum()).tolist()), odds_at=None))

    return system.rewritten(weighted, lambda node: node.has_odds)
