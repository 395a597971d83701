"""From a component's law to its distribution.

Each law has a module here, named by the law's keyword, whose function `lifetime` takes the law.
"""

from collections.abc import Callable
from functools import cache
from importlib import import_module
from importlib.util import find_spec

from relcalc.errors import UnsolvableError
from relcalc.lifetimes.base import Lifetime
from relcalc.lifetimes.transforms.clamped import clamped
from relcalc.model.laws import Law


def from_law(law: Law) -> Lifetime:
    """The law's distribution, with any mass below zero failed at zero."""
    lifetime = on_whole_line(law)
    return clamped(lifetime) if law.support.below_zero else lifetime


def on_whole_line(law: Law) -> Lifetime:
    return _constructor(law.keyword)(law)


@cache
def _constructor(keyword: str) -> Callable[[Law], Lifetime]:
    module = f"{__package__}.{keyword}"
    if find_spec(module) is None:
        raise UnsolvableError(f"the exact back end has no formula for the {keyword} law")
    constructor: Callable[[Law], Lifetime] = import_module(module).lifetime
    return constructor
