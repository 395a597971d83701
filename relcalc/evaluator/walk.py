"""The bottom-up walk. It puts a question about a node to the method's back ends, which ask it about the members."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

from relcalc.availability.base import Availability
from relcalc.backends.protocol import Backend, Question, Sampling
from relcalc.errors import HopelessError, InputError, UnsolvableError
from relcalc.evaluator.methods import METHODS, MONTE_CARLO, load
from relcalc.evaluator.odds import with_weights
from relcalc.evaluator.rivals import more_accurate
from relcalc.evaluator.solution import Solution, SolveContext
from relcalc.lifetimes.base import Lifetime
from relcalc.lifetimes.transforms.timing import timed
from relcalc.model.node import Node
from relcalc.model.queries import negation
from relcalc.model.recursion import allow_deep_trees
from relcalc.numerics.arrays import quiet
from relcalc.structure.validation import validated

_KEPT_SOLUTIONS = 2000  # solutions kept from one model to the next, at the least
_FIRST_FAILURE = Question.FIRST_FAILURE

_Solved = dict[str | tuple[str, str], Solution[Any]]


class Evaluator:
    """Solves each distinct node once for each question, also across the models of a sweep."""

    def __init__(self, method: str = "auto", sampling: Sampling | None = None) -> None:
        if method not in METHODS:
            raise InputError(f"unknown method '{method}'; the methods are {', '.join(METHODS)}")
        self.method, self.sampling = METHODS[method], sampling or Sampling()
        self._solved: _Solved = {}
        self._earlier: _Solved = {}
        allow_deep_trees()

    def prepared(self, system: Node, times: tuple[float, ...] | None = None) -> Node:
        """Start on a model that will be asked about these times. The result is the tree to solve."""
        system = validated(system)
        if times is not None and times != self.sampling.times:  # a simulation counts failures at set times
            self.sampling = replace(self.sampling, times=times)
            self._earlier = {}
            self._solved = {key: known for key, known in self._solved.items() if not known.answer.statistical}
        if len(self._solved) > _KEPT_SOLUTIONS:
            self._earlier, self._solved = self._solved, {}
        if system.has_odds:
            judge = self if self.method.prefers_exact else Evaluator("auto", self.sampling)
            return with_weights(system, judge.lifetime)
        return system

    def lifetime(self, node: Node) -> Lifetime:
        return self.solve(node).answer

    def solve(self, node: Node) -> Solution[Lifetime]:
        """The time to first failure of a whole system."""
        negation.require_a_life(node)
        try:
            return self.solution(node, _FIRST_FAILURE)
        except HopelessError as refusal:
            if refusal.problem.place == node.place or not self.method.may_simulate(node):
                raise
            # A part that fails too rarely to simulate alone may be outlived by the rest of the system.
            try:
                found = self._simulated(node, _FIRST_FAILURE, "a part of it cannot be solved alone")
            except UnsolvableError:
                raise refusal from None
            self._solved[node.fingerprint] = found
            return found

    def availability(self, node: Node, *, over_time: bool) -> Solution[Availability]:
        """The node's availability. Without `over_time`, only its long-run values may be read."""
        with quiet():
            return self.solution(node, Question.AVAILABILITY if over_time else Question.LONG_RUN)

    def solution(self, node: Node, question: Question) -> Solution[Any]:
        key = node.fingerprint if question is _FIRST_FAILURE else (node.fingerprint, question.name)
        self._solved[key] = found = self._solved.get(key) or self._earlier.get(key) or self._solve_anew(node, question)
        return found

    def claimants(self, node: Node, question: Question) -> Iterator[Backend]:
        return (backend for backend in map(load, self.method.backends) if _takes(backend, node, question))

    def _solve_anew(self, node: Node, question: Question) -> Solution[Any]:
        if question is not _FIRST_FAILURE:
            from relcalc.evaluator.reductions import reduced

            if simpler := reduced(node, context := SolveContext(self, question, "exact")):
                return context.solution(simpler)
        refusal: UnsolvableError | None = None
        for entry in self.method.backends:
            if _takes(backend := load(entry), node, question):
                try:
                    found = self._by(backend, node, SolveContext(self, question, backend.name))
                    if backend.asymptotic and self.method.may_simulate(node):
                        return more_accurate(found, partial(self._simulated, node, question), self.sampling.times)
                    return found
                except HopelessError as error:
                    raise _located(error, node) from None
                except UnsolvableError as error:
                    refusal = refusal or _located(error, node)
                    if self.method.first_refusal_is_final and question is _FIRST_FAILURE:
                        break
        if refusal is None:
            message = f"no back end of --method {self.method.name} gives the {question.value} of {node.label}"
            message += ", which holds `test` or `replace`" * node.has_service
            refusal = UnsolvableError(message, node.place, "use --method montecarlo")
        return self._after_refusal(node, question, refusal)

    def _by(self, backend: Backend, node: Node, context: SolveContext) -> Solution[Any]:
        if context.question is not _FIRST_FAILURE:
            availability = backend.availability(node, context)
            _ = availability.long_run  # any refusal comes now, while another back end can still step in
            return context.solution(availability)
        lifetime = backend.first_failure(node, context)
        if context.has_range or lifetime.ends:
            from relcalc.evaluator.ranges import ranged

            lifetime = ranged(node, lifetime, backend, context)
        elif (node.age or node.installed_at) and not backend.applies_timing:
            lifetime = timed(node, lifetime)
        return context.solution(lifetime, approximate=backend.approximate)

    def _after_refusal(self, node: Node, question: Question, refusal: UnsolvableError) -> Solution[Any]:
        may_simulate = self.method.may_simulate(node)
        if question is not _FIRST_FAILURE and node.members and MONTE_CARLO not in self.method.backends:
            from relcalc.evaluator.reductions import forgets_its_age, without_age

            if forgets_its_age(node):
                context = SolveContext(self, question, "exact")
                return context.solution(without_age(node, context, refusal, may_simulate=may_simulate))
        if not may_simulate:
            raise refusal
        reason = refusal.problem.message.removeprefix(f"{node.label}: ").rstrip(".")
        try:
            return self._simulated(node, question, reason)
        except UnsolvableError as also:
            text = f"{refusal.problem.message.rstrip('.')}. Simulation fails too: {also.problem.message}"
            raise HopelessError(text, node.place, also.problem.hint or refusal.problem.hint) from None

    def _simulated(self, node: Node, question: Question, reason: str) -> Solution[Any]:
        backend = load(MONTE_CARLO)
        context = SolveContext(self, question, backend.name)
        if question is _FIRST_FAILURE:
            context.warn(f"Simulated {node.label}, which no other method solves: {reason}.")
        else:
            context.warn(f"Simulated the availability of {node.label}: {reason}.")
        return self._by(backend, node, context)


def _takes(backend: Backend, node: Node, question: Question) -> bool:
    return (backend.follows_service or not node.has_service) and backend.claims(node, question)


def _located(error: UnsolvableError, node: Node) -> UnsolvableError:
    """The refusal with the node's name and place, unless it already has a place."""
    message, place, hint, _ = error.problem
    named = message if node.label in message else f"{node.label}: {message}"
    return error if place else type(error)(named, node.place, hint)
