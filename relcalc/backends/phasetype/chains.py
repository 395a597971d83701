"""A node's Markov chain, with fitted laws if asked, or a refusal that says how large it is."""

from collections.abc import Iterator
from contextlib import contextmanager

from relcalc import limits
from relcalc.backends.phasetype.exploration import Space, explore
from relcalc.backends.phasetype.laws import Fitted, Laws, NotPhaseTypeError, StandIns, refusal
from relcalc.backends.phasetype.part import Budget, Purpose, TooLargeError
from relcalc.backends.phasetype.translation import Translation
from relcalc.backends.protocol import Fit
from relcalc.errors import UnsolvableError
from relcalc.model.node import Node
from relcalc.model.queries.crews import crews_bind
from relcalc.model.recursion import allow_deep_trees
from relcalc.numerics.arrays import quiet
from relcalc.numerics.markov.chain import TooHardError

_PHASES = (2, 3, 4, 6, 8, 12, 16, 24, 32)
_ONE_BY_ONE = 2500  # states; more are quicker to list in bulk
# Chains of up to so many states are listed whole. Queues for crews cost more to list, and gain more from truncation.
_FEW, _FEW_WITH_QUEUES = 20_000, 500
_SMALLER = "identical members cost far fewer states than unlike ones; or use --method montecarlo"


def chain_of(node: Node, purpose: Purpose, *, fit: bool) -> tuple[Space, list[Fit]]:
    with refusals(node, purpose):
        try:
            return exact_chain(node, purpose), []
        except NotPhaseTypeError:
            if not fit:
                raise
        return _fitted(node, purpose)


@contextmanager
def refusals(node: Node, purpose: Purpose) -> Iterator[None]:
    """Turns a failure to build or to solve the node's chain into a refusal by name."""
    try:
        with quiet():
            yield
    except TooLargeError as error:
        size = f"more than {limits.CHAIN_TRANSITIONS:,} transitions, or as much work to list them"
        if error.states is not None:
            count = f"{error.states:,.0f}" if error.states < 1e15 else f"{0.999 * error.states:.2e}"
            size = f"at least {count} states; the limit is {limits.CHAIN_STATES:,}"
        raise refusal(node, f"needs a Markov chain for {purpose.value}, and that has {size}", _SMALLER) from None
    except NotPhaseTypeError as error:
        message, place, hint, _ = error.problem
        raise UnsolvableError(
            f"{node.label} needs a Markov chain for {purpose.value}, but {message}", place, hint
        ) from None
    except TooHardError:
        raise refusal(
            node, f"needs a Markov chain for {purpose.value}, and that is too large and too stiff to solve", _SMALLER
        ) from None


def _space(node: Node, laws: Laws, states: int, purpose: Purpose) -> Space:
    part = Translation(node, laws, Budget(states), purpose).part
    return explore(part, until_failure=purpose is Purpose.FIRST_FAILURE)


def exact_chain(node: Node, purpose: Purpose) -> Space:
    """A small chain is listed state by state, and a larger one in bulk: whole if need be, or its likeliest states."""
    allow_deep_trees()
    queues = node.has_repair and any(map(crews_bind, node.walk()))
    exact_states = min(_FEW_WITH_QUEUES if queues else _FEW, limits.CHAIN_STATES)
    try:
        return _space(node, Laws(), min(exact_states, _ONE_BY_ONE), purpose)
    except TooLargeError as error:
        known = error if (error.states or 0) > limits.CHAIN_STATES else None
    from relcalc.backends.phasetype.search.columns import TooNarrowError
    from relcalc.backends.phasetype.search.likeliest import Search, whole
    from relcalc.backends.phasetype.truncation import may_be_truncated

    until_failure = purpose is Purpose.FIRST_FAILURE
    truncates = may_be_truncated(node, until_failure=until_failure)
    root = Translation(node, Laws(), Budget(limits.CHAIN_STATES), purpose, whole=not truncates).part
    try:
        if truncates:
            return Search(node, root, exact_states, until_failure=until_failure).space()
        return whole(root, until_failure=until_failure)
    except TooNarrowError:
        return _space(node, Laws(), limits.CHAIN_STATES, purpose)
    except TooLargeError as error:
        raise known or error from None


def _fitted(node: Node, purpose: Purpose) -> tuple[Space, list[Fit]]:
    """Fit as many phases as keep the chain quick to solve. Failing that, two or even one, to keep it possible."""
    phases = _PHASES[0]
    for count in _PHASES:
        try:
            _space(node, StandIns(count), limits.FITTED_STATES, purpose)
        except TooLargeError:
            break
        phases = count
    while True:
        fitted = Fitted(phases)
        try:
            return _space(node, fitted, limits.CHAIN_STATES, purpose), fitted.fits
        except TooLargeError:
            if phases == 1 or not fitted.fits:
                raise
            phases //= 2
