"""The life of a dynamic tree, from its chain."""

import math
from dataclasses import replace
from itertools import islice

from relcalc import limits
from relcalc.backends.dynamic.exploration import Budget, explore
from relcalc.backends.dynamic.lives import Life
from relcalc.backends.dynamic.lumping import lumped
from relcalc.backends.dynamic.machine import Machine
from relcalc.backends.dynamic.orders import chains
from relcalc.backends.protocol import Context
from relcalc.errors import UnsolvableError
from relcalc.lifetimes.base import Lifetime
from relcalc.lifetimes.markov.absorption import absorption
from relcalc.lifetimes.markov.exponential_limit import ExponentialLimit
from relcalc.lifetimes.markov.phases import Phases
from relcalc.model.groups import DynamicTree
from relcalc.model.laws import Law
from relcalc.model.node import Node
from relcalc.model.queries.sharing import Uses
from relcalc.numerics.arrays import Array, quiet
from relcalc.numerics.markov.chain import Chain, TooHardError
from relcalc.numerics.times import Times
from relcalc.structure.dynamic.flattening import flattened
from relcalc.structure.dynamic.wiring import Wiring, open_order

_FEW_PARTS, _FEW_STATES, _LITTLE_WORK = 40, 200, 20_000_000  # up to these a chain is quicker than an integral


def small_chain_lifetime(node: Node) -> Lifetime | None:
    """The life of a group of a few phase-type parts; None for any other."""
    parts = list(islice(node.walk(), _FEW_PARTS + 1))
    if len(parts) > _FEW_PARTS or any(copies > _FEW_PARTS for part in parts for _, copies in part.members):
        return None
    try:
        return _solved(*_Chains(Budget(_FEW_STATES, _LITTLE_WORK)).of_group(node))
    except UnsolvableError:
        return None


def tree_lifetime(node: Node, tree: DynamicTree, context: Context) -> Lifetime:
    budget = Budget(limits.DYNAMIC_STATES, limits.DYNAMIC_WORK)
    lives = [_solved(chain, start) for chain, start in _Chains(budget).of(tree)]
    if len(lives) == 1:
        return lives[0]
    from relcalc.lifetimes.transforms.bracketed import Bracketed

    context.warn(
        f"{open_order(node, tree)}. {_range(lives)}. The figures are for the middle of the range, "
        "and their errors reach its ends."
    )
    return Bracketed(lives)


def _solved(chain: Chain, start: Array) -> Lifetime:
    if chain.size > limits.CHAIN_STATES:
        raise UnsolvableError(f"its Markov chain has {chain.size:,} states; the limit is {limits.CHAIN_STATES:,}")
    try:
        lifetime = absorption(chain, start)
        if isinstance(lifetime, ExponentialLimit):  # which fits only a chain with repair
            raise TooHardError
    except TooHardError:
        raise UnsolvableError(f"solving its Markov chain of {chain.size:,} states passed the work limit") from None
    return lifetime


def _range(lives: list[Lifetime]) -> str:
    means = [life.moments.mean for life in lives]
    what, values = ("MTTF", means)
    if min(means) == math.inf:
        with quiet():
            what, values = "chance of ever failing", [float(life.at(Times.of(math.inf)).failure[0]) for life in lives]
    return f"Its {what} is between {min(values):.9g} and {max(values):.9g}"


class _Chains:
    """An event that is a group is first reduced to its own smallest chain, once for all its copies."""

    def __init__(self, budget: Budget) -> None:
        self._budget = budget
        self._lives: dict[Node, Life] = {}

    def of(self, tree: DynamicTree) -> list[tuple[Chain, Array]]:
        machine = Machine(Wiring(tree), [self._life(event) for event, _ in tree.members])
        return chains(lumped(explore(machine, tree.top, self._budget)))

    def _life(self, event: Node) -> Life:
        if event not in self._lives:
            self._lives[event] = Life.of(*self._chain(event))
        return self._lives[event]

    def _chain(self, event: Node) -> tuple[Chain, Array]:
        body = event.body
        if replace(event, shared=None) != Node(event.kind, body):
            raise _not_a_chain(event, "has an age, an installation time or a replacement")
        if isinstance(body, Law):
            if phases := Phases.of(body):
                return phases.chain()
            raise _not_a_chain(event, "has no exponential, Erlang or phase-type law")
        return self.of_group(event)

    def of_group(self, event: Node) -> tuple[Chain, Array]:
        """Without the group's own age and installation time."""
        body = event.body
        try:
            tree = body if isinstance(body, DynamicTree) else flattened(event, Uses(event), lambda node: node)
        except UnsolvableError:
            raise _not_a_chain(event, "is too large, or of a kind that this chain does not take") from None
        only, *others = self.of(tree)
        if others:
            raise _not_a_chain(event, "depends on an order of failures that is left open")
        return only


def _not_a_chain(event: Node, reason: str) -> UnsolvableError:
    return UnsolvableError(
        f"it needs a Markov chain, but its event {event.label} {reason}", hint="use --method montecarlo"
    )
