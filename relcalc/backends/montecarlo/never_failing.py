"""Whether a system whose parts must fail in some order has a chance of never failing, however small.

Any such chance makes the MTTF infinite, and a sample may well miss it. Whether the chance is above 0 depends only on
what can happen, and not on how likely it is. So the search simulates the same structure with laws that allow the same
outcomes and make them all common.
"""

from dataclasses import replace
from functools import partial

import numpy as np

from relcalc import limits
from relcalc.backends.montecarlo.sampling_plan import Stream
from relcalc.backends.montecarlo.source import OverBudgetError
from relcalc.model.body import LongRunClass
from relcalc.model.groups import DynamicTree, Priority
from relcalc.model.groups.dynamic_tree import GateKind
from relcalc.model.laws import Exponential, Gamma, Gumbel, Lognormal, Normal, PhaseType, Probability, Weibull
from relcalc.model.node import Node
from relcalc.model.queries.long_run_class import LongRunClasses
from relcalc.numerics.arrays import quiet
from relcalc.structure.dynamic.wiring import Wiring

_HISTORIES = 256  # for each of the chances
_CHANCES = 0.5, 0.03, 0.97  # that stand for every draw: some ways to survive need nearly all of them to go one way
_ANY_TIME = Exponential, Weibull, Lognormal, Gamma, Normal, Gumbel, PhaseType  # their density is above 0 at all times
_SCATTERED = Lognormal(0.0, 2.0)  # wide enough for one life to outlast a sum of many, but not to be lost in rounding


def may_never_fail(node: Node, seed: int) -> bool | None:
    """Whether the node has a chance of never failing; None if that can be neither shown nor ruled out."""
    shown, hoped = LongRunClasses(best=True), LongRunClasses(best=True)
    ordering = {part: part.body for part in node.walk() if isinstance(part.body, Priority | DynamicTree)}
    doubtful = []
    for part in sorted(ordering, key=lambda part: part.depth):
        body = ordering[part]
        if isinstance(body, Priority) or not _surely_fails(body, hoped.of_members(part)):
            hoped[part] = LongRunClass.UP
            doubtful.append(part)
    if hoped[node] != LongRunClass.UP:
        return False
    for part in doubtful:
        if shown[part] != LongRunClass.UP and _has_survivor(part, seed, limits.SIMULATION_BUDGET / len(doubtful)):
            shown[part] = LongRunClass.UP
    return shown[node] == LongRunClass.UP or None


def _surely_fails(tree: DynamicTree, classes: list[LongRunClass]) -> bool:
    """Whether the top event follows from failures that no order can prevent."""
    wiring = Wiring(tree)
    mortal = {event for event in wiring.events if classes[event] != LongRunClass.UP}
    # What is cold fails once it is put to use, which is enough as long as only its own spare gate looks at it.
    exposed = set(filter(wiring.is_seen_from_outside, wiring.waiters))
    nested = any(gate.part_of in exposed for gate in tree.gates)
    mortal -= {wait.event for wait in tree.waits if not wait.dormancy and (nested or wait.until in exposed)}
    sure, known = set[int](), -1
    while known < len(sure):
        known = len(sure)
        struck = {event for trigger, fails, p in tree.dependencies if p == 1 and trigger in sure for event in fails}
        sure |= (mortal | struck) - _held_back(wiring, sure)
        for at, gate in wiring.gates.items():
            needed = {GateKind.VOTE: gate.needed, GateKind.SPARE: len(gate.inputs)}.get(gate.kind)
            if needed and sum(each in sure for each in gate.inputs) >= needed:
                sure.add(at)
    return tree.top in sure


def _held_back(wiring: Wiring, failed: set[int]) -> set[int]:
    """What the restrictions may still forbid when these have failed."""
    inputs: list[int] = []
    for members, exclusive in wiring.restrictions.values():
        first_open = next((at for at, each in enumerate(members) if each not in failed), len(members))
        inputs += members if exclusive else members[first_open + 1 :]
    return wiring.below(*inputs)


def _has_survivor(node: Node, seed: int, work: float) -> bool:
    for chance in _CHANCES:
        # An age is a condition on the original law, so what has one stays as it is.
        stream = Stream(node.rewritten(partial(_evened, chance), lambda part: not part.age), seed, purpose=0)
        try:
            with quiet():
                if np.isinf(stream.sampler(0, work / len(_CHANCES)).lives(stream.node, _HISTORIES)).any():
                    return True
        except OverBudgetError:
            break
    return False


def _evened(chance: float, node: Node) -> Node:
    def draw(probability: float) -> float:
        return chance if 0 < probability < 1 else probability

    body = node.body
    if isinstance(body, _ANY_TIME) and body.support.positive:
        body = _SCATTERED
    elif isinstance(body, Probability) and body.failure and body.success:
        body = Probability(chance, 1 - chance)
    elif isinstance(body, DynamicTree):
        dependencies = tuple(each._replace(probability=draw(each.probability)) for each in body.dependencies)
        body = replace(body, dependencies=dependencies)
    return replace(node, body=body, start_failure=draw(node.start_failure))
