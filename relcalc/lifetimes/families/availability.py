"""A part known only by its service level has no lifetime."""

from relcalc.errors import HopelessError
from relcalc.lifetimes.base import Lifetime
from relcalc.model.service_level import NEEDS_MTTR, ServiceLevel


def lifetime(law: ServiceLevel) -> Lifetime:
    raise HopelessError("it has no failure rate, and so no time to first failure", hint=NEEDS_MTTR)
