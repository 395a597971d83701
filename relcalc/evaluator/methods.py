"""The back ends behind each `--method`. Each is imported when it is first needed."""

from functools import cache
from importlib import import_module
from typing import NamedTuple

from relcalc.backends.protocol import Backend
from relcalc.model.groups import SeriesParallel
from relcalc.model.node import Node

# A module under relcalc.backends, and a name in it.
_EXACT = "exact:EXACT"
_DIAGRAM = "diagram.backend:DIAGRAM"
_DYNAMIC = "dynamic.backend:DYNAMIC"
_CHAIN = "phasetype.backend:CHAIN"
_FITTED_CHAIN = "phasetype.backend:FITTED_CHAIN"
_FINITE_ORDER = "radner.backend:FINITE"
_LIMIT = "radner.backend:LIMIT"
_SERVICE = "service.backend:SERVICE"
_RENEWAL = "renewal.backend:RENEWAL"
_PEARSON = "pearson:PEARSON"
MONTE_CARLO = "montecarlo.backend:MONTE_CARLO"

_CALCULATED = (_EXACT, _DIAGRAM, _DYNAMIC, _CHAIN, _FINITE_ORDER)


class Method(NamedTuple):
    """A node goes to each of `backends` that claims it, in order, until one solves it."""

    name: str
    backends: tuple[str, ...]
    first_refusal_is_final: bool = False  # if the first back end refuses a first failure, no other is tried
    falls_back: bool = False  # a node that all the back ends refuse is simulated
    allows_partial_result: bool = False  # a figure that cannot be found is left out, with a warning
    prefers_exact: bool = False  # it never puts an approximation in place of an exact formula
    takes_limit: bool = False  # a series_parallel is of infinite order
    keeps_negative_times: bool = False  # mass below zero is not moved to zero

    def may_simulate(self, node: Node) -> bool:
        # A simulation would draw the finite order, where the limit was asked for.
        return self.falls_back and not (
            self.takes_limit and any(isinstance(part.body, SeriesParallel) for part in node.walk())
        )


_ALL = (
    Method("auto", (*_CALCULATED, _SERVICE, _RENEWAL), falls_back=True, allows_partial_result=True, prefers_exact=True),
    Method("exact", (*_CALCULATED, _SERVICE), prefers_exact=True),
    Method("renewal", (_RENEWAL, *_CALCULATED, _SERVICE), first_refusal_is_final=True),
    Method("pearson", (_PEARSON, *_CALCULATED), first_refusal_is_final=True, keeps_negative_times=True),
    Method(
        "phasetype", (_DYNAMIC, _FITTED_CHAIN, _EXACT, _DIAGRAM, _FINITE_ORDER, _SERVICE), first_refusal_is_final=True
    ),
    Method("radner", (_EXACT, _DIAGRAM, _DYNAMIC, _CHAIN, _LIMIT, _SERVICE), falls_back=True, takes_limit=True),
    Method("montecarlo", (MONTE_CARLO,)),
)
METHODS = {method.name: method for method in _ALL}


@cache
def load(entry: str) -> Backend:
    module, name = entry.split(":")
    backend: Backend = getattr(import_module(f"relcalc.backends.{module}"), name)
    return backend
