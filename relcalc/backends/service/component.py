"""The availability of one component that is tested or replaced."""

from dataclasses import replace

from relcalc.availability.base import Availability, LongRun, Points
from relcalc.availability.scheduled.chain import ChainAvailability
from relcalc.availability.transforms import Assembled
from relcalc.backends.protocol import Context
from relcalc.backends.service.chain import availability_chain
from relcalc.errors import UnsolvableError
from relcalc.lifetimes.families.lookup import from_law
from relcalc.model.node import Node
from relcalc.numerics.arrays import Array


def of_component(node: Node, context: Context) -> Availability:
    if node.test or node.renewed_every or not node.repair:
        return ChainAvailability(availability_chain(node))
    up, down = context.lifetime(replace(node, age=0.0)).moments, from_law(node.repair).moments
    cycle = up.mean + down.mean
    slack = (up.mean_error + down.mean_error) / cycle

    def refused(times: Array) -> Points:
        raise UnsolvableError(f"{node.label} is both repaired and replaced by age")

    error = (up.mean_error * down.mean + down.mean_error * up.mean) / cycle**2
    return Assembled(refused, LongRun(up.mean / cycle, down.mean / cycle, 1 / cycle, error, slack / cycle))
