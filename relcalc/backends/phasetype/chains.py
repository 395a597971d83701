"""A node's Markov chain, with fitted laws if asked, or a refusal that says how large it is."""

from collections.abc import Iterator
from contextlib import contextmanager

from relcalc import limits
from relcalc.backends.phasetype.exploration import Space, explore
from relcalc.backends.phasetype.laws import Fitted, Laws, NotPhaseTypeError, StandIns, refusal
from relcalc.backends.phasetype.part import Budget, TooLargeError
from relcalc.backends.phasetype.translation import Translation
from relcalc.backends.protocol import Fit
from relcalc.errors import UnsolvableError
from relcalc.model.node import Node
from relcalc.model.recursion import allow_deep_trees
from relcalc.numerics.arrays import quiet
from relcalc.numerics.markov.chain import TooHardError

_PHASES = (2, 3, 4, 6, 8, 12, 16, 24, 32)
_SMALLER = "identical members cost far fewer states than unlike ones; or use --method montecarlo"


def chain_of(node: Node, *, until_failure: bool, fit: bool) -> tuple[Space, list[Fit]]:
    allow_deep_trees()
    with refusals(node, until_failure=until_failure):
        return _fitted(node, until_failure) if fit else (_space(node, Laws(), limits.CHAIN_STATES, until_failure), [])


@contextmanager
def refusals(node: Node, *, until_failure: bool) -> Iterator[None]:
    """Turns a failure to build or to solve the node's chain into a refusal by name."""
    purpose = "its first failure" if until_failure else "its availability"
    try:
        with quiet():
            yield
    except TooLargeError as error:
        size = f"more than {limits.CHAIN_TRANSITIONS:,} transitions, or as much work to list them"
        if error.states is not None:
            count = f"{error.states:,.0f}" if error.states < 1e15 else f"{0.999 * error.states:.2e}"
            size = f"at least {count} states; the limit is {limits.CHAIN_STATES:,}"
        raise refusal(node, f"needs for {purpose} a Markov chain of {size}", _SMALLER) from None
    except NotPhaseTypeError as error:
        message, place, hint, _ = error.problem
        raise UnsolvableError(f"{node.label} needs for {purpose} a Markov chain, but {message}", place, hint) from None
    except TooHardError:
        raise refusal(node, f"has for {purpose} a Markov chain too large and too stiff to solve", _SMALLER) from None


def _space(node: Node, laws: Laws, states: int, until_failure: bool) -> Space:
    return explore(Translation(node, laws, Budget(states), final=until_failure).part, until_failure=until_failure)


def _fitted(node: Node, until_failure: bool) -> tuple[Space, list[Fit]]:
    """As many phases as keep the chain quick; or two, or at worst one, if they keep it possible."""
    phases = _PHASES[0]
    for count in _PHASES:
        laws = StandIns(count)
        try:
            space = _space(node, laws, limits.FITTED_STATES, until_failure)
        except TooLargeError:
            break
        if not laws.used:
            return space, []
        phases = count
    while True:
        fitted = Fitted(phases)
        try:
            return _space(node, fitted, limits.CHAIN_STATES, until_failure), fitted.fits
        except TooLargeError:
            if phases == 1 or not fitted.fits:
                raise
            phases //= 2
