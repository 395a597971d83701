"""The availability of a node that holds tests or replacements."""

from dataclasses import replace

from relcalc.availability.base import Availability
from relcalc.availability.lockstep import holds_periodic
from relcalc.availability.scheduled.adapters import scheduled
from relcalc.availability.scheduled.chain import ChainAvailability
from relcalc.availability.scheduled.periods import periods, pushed_down
from relcalc.availability.scheduled.renewed import RenewedAvailability
from relcalc.availability.scheduled.structured import ScheduledStructure
from relcalc.availability.transforms import Unrepaired
from relcalc.backends.protocol import Context
from relcalc.backends.service.chain import availability_chain
from relcalc.backends.service.component import of_component
from relcalc.backends.service.structures import structure_of
from relcalc.errors import UnsolvableError
from relcalc.lifetimes.families.probability import Probability
from relcalc.model.node import Node
from relcalc.model.queries.coupling import is_coupled
from relcalc.model.queries.sharing import is_static


def availability(node: Node, context: Context) -> Availability:
    if cycle := periods(node):
        new = scheduled(context.availability(cycle.new, over_time=True))
        first = new if cycle.first == cycle.new else scheduled(context.availability(cycle.first, over_time=True))
        return RenewedAvailability(first, new, cycle.length)
    if not node.members:
        return of_component(node, context)
    if is_static(node) and not is_coupled(node) and (members := pushed_down(node) if node.renewed_every else node):
        return _of_structure(members, context)
    return ChainAvailability(availability_chain(node))


def _of_structure(node: Node, context: Context) -> Availability:
    structure = structure_of(node)
    if isinstance(structure, bool):
        return Unrepaired(Probability(float(not structure), float(structure)))
    function, parts, copies, trips = structure
    if sum(copies) > 1 and (regular := next((part for part in parts if _keeps_own_time(part)), None)):
        raise UnsolvableError(f"the set lives and repair times in {regular.label} may keep in step with the calendar")
    members = [scheduled(context.availability(part)) for part in parts]
    return ScheduledStructure(function, members, copies, trips)


def _keeps_own_time(node: Node) -> bool:
    return any(holds_periodic(replace(part, replacement=None)) for part in node.walk() if part.repair and not part.test)
