"""The expected failures of each component: the flow along transitions that add to its failed copies."""

import math
from dataclasses import replace

import numpy as np

from relcalc.availability.mission import Amount, Counts, PartCounts
from relcalc.backends.phasetype.availability import check_no_instant_failures
from relcalc.backends.phasetype.chains import exact_chain, refusals
from relcalc.backends.phasetype.laws import refusal
from relcalc.backends.phasetype.part import Purpose
from relcalc.backends.phasetype.truncation import TruncationBound
from relcalc.model.laws import Law
from relcalc.model.node import Node
from relcalc.numerics.arrays import EPSILON
from relcalc.numerics.markov.chain import sums
from relcalc.numerics.markov.evolution import Evolution

_NONE = Amount(0.0, 0.0)


def part_counts(node: Node, length: float) -> PartCounts:
    """From time 0 to `length`; if that is infinite, in a unit of time in the long run."""
    components = list(dict.fromkeys(part for part in node.walk() if isinstance(part.body, Law)))
    if length < node.installed_at:
        return PartCounts(dict.fromkeys(components, Counts(_NONE, _NONE)))
    length, installed = length - node.installed_at, replace(node, installed_at=0.0)
    check_no_instant_failures(node)
    counts_start = _fails_at_start(node)
    with refusals(node, Purpose.PART_COUNTS):
        space = exact_chain(installed, Purpose.PART_COUNTS)
        chain, evolution = space.chain, Evolution(space.chain, space.start, space.limit)
        failed = [space.failed(installed if part is node else part) for part in components]
        rises = (np.maximum(each[chain.target] - each[chain.source], 0) for each in failed)
        columns = [sums(chain.source, chain.rate * rise, chain.size) for rise in rises]
        bound = TruncationBound(node, space.omitted) if space.omitted else None
        readings = np.column_stack([*columns, *([bound.readings] if bound else [])])
        if math.isinf(length):
            values = evolution.limit[0] @ readings
            errors = values * evolution.limit[1]
        else:
            values, errors = evolution.integrals(readings, length)
            if counts_start:
                values[: len(failed)] += np.array(failed) @ space.start
        if bound:
            errors += bound.of_counts(values, length)
    amounts = map(Amount, values.tolist(), (errors + 8 * EPSILON * values).tolist())
    return PartCounts({part: Counts(amount, _NONE) for part, amount in zip(components, amounts, strict=False)})


def _fails_at_start(node: Node) -> bool:
    """Whether the components that are down at time 0 failed then. In a group with an age they had failed before."""
    at_start = any(isinstance(part.body, Law) and part.body.may_start_failed for part in node.walk())
    if at_start and any(part.age and part.members for part in node.walk()):
        raise refusal(node, "holds both a group with an age and a part that may fail at time 0")
    return at_start
