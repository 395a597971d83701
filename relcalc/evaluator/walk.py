"""The bottom-up walk that picks a back end for each node. Back ends are imported when they are first needed."""

from dataclasses import replace

from relcalc.backends import exact
from relcalc.backends.context import Context, Sampling
from relcalc.backends.odds import with_weights
from relcalc.backends.solution import Solution, SolveContext
from relcalc.errors import HopelessError, InputError, UnsolvableError
from relcalc.lifetimes.base import Lifetime
from relcalc.lifetimes.families.lookup import on_whole_line
from relcalc.lifetimes.transforms.clamped import clamped
from relcalc.lifetimes.transforms.shifted import Shifted
from relcalc.model import groups
from relcalc.model.methods import METHODS
from relcalc.model.node import Node
from relcalc.model.queries import sharing
from relcalc.model.recursion import allow_deep_trees

__all__ = ["METHODS", "Evaluator", "Solution"]

_GENERATION = 2000  # solutions kept from one model to the next, at the least


class Evaluator:
    """Solves each distinct node once, also across the models of a sweep."""

    def __init__(self, method: str = "auto", sampling: Sampling | None = None) -> None:
        if method not in METHODS:
            raise InputError(f"unknown method '{method}'; the methods are {', '.join(METHODS)}")
        self.method, self.sampling = method, sampling or Sampling()
        self._solved: dict[str, Solution] = {}
        self._earlier: dict[str, Solution] = {}
        allow_deep_trees()

    def prepared(self, system: Node, times: tuple[float, ...] | None = None) -> Node:
        """Start on a model that will be asked about these times. The result is the tree to solve."""
        sharing.check(system)
        if times is not None and times != self.sampling.times:  # a simulation counts failures at set times
            self.sampling = replace(self.sampling, times=times)
            self._earlier = {}
            self._solved = {key: known for key, known in self._solved.items() if not known.lifetime.statistical}
        if len(self._solved) > _GENERATION:
            self._earlier, self._solved = self._solved, {}
        if system.has_odds:
            judge = self if self.method in ("auto", "exact") else Evaluator("auto", self.sampling)
            return with_weights(system, judge.lifetime)
        return system

    def lifetime(self, node: Node) -> Lifetime:
        return self.solve(node).lifetime

    def solve(self, node: Node) -> Solution:
        try:
            return self._solve(node)
        except HopelessError as refusal:
            if refusal.problem.place == node.place or not self._may_simulate(node):
                raise
            # A part that fails too rarely to simulate alone may be outlived by the rest of the system.
            try:
                self._solved[node.fingerprint] = self._simulated(node, "a part of it cannot be solved alone")
            except UnsolvableError:
                raise refusal from None
            return self._solved[node.fingerprint]

    def _solve(self, node: Node) -> Solution:
        key = node.fingerprint
        self._solved[key] = solution = self._solved.get(key) or self._earlier.get(key) or self._first_time(node)
        return solution

    def _first_time(self, node: Node) -> Solution:
        if self.method == "montecarlo":
            return self._simulated(node)
        try:
            return self._by_moments(node) if self.method == "pearson" else self._calculated(node)
        except UnsolvableError as error:
            message, place, hint, _ = error.problem
            refusal = (
                error if place or node.label in message else type(error)(f"{node.label}: {message}", node.place, hint)
            )
        if isinstance(refusal, HopelessError) or not self._may_simulate(node):
            raise refusal
        try:
            return self._simulated(node, message)
        except UnsolvableError as also:
            text = f"{refusal.problem.message.rstrip('.')}; and simulation: {also.problem.message}"
            raise HopelessError(text, node.place, also.problem.hint or hint) from None

    def _may_simulate(self, node: Node) -> bool:
        if self.method == "radner":  # a simulation would draw the finite order, where the limit was asked for
            return not any(isinstance(part.body, groups.SeriesParallel) for part in node.walk())
        return self.method == "auto"

    def _calculated(self, node: Node) -> Solution:
        context = SolveContext(self._solve)
        backend, lifetime = self._dispatch(node, context)
        if isinstance(node.body, (groups.Standby, groups.ColdSpare)):
            _ = lifetime.breaks  # too many are refused now, while simulation can still step in
        approximate = backend == "radner" and self.method == "radner"
        return context.solution(_timed(node, lifetime), backend, approximate)

    def _dispatch(self, node: Node, context: Context) -> tuple[str, Lifetime]:
        body = node.body
        if self.method == "phasetype" or _may_need_chain(node):
            from relcalc.backends.phasetype import backend as phasetype

            if self.method == "phasetype" or phasetype.needs_state_space(node):
                return "phasetype", phasetype.solve(node, context, fit=self.method == "phasetype")
        if (
            node.has_repeated_events
            or isinstance(body, groups.Network)
            or (isinstance(body, groups.Voting) and body.beta)
        ):
            from relcalc.backends.diagram import backend as diagram

            return "exact", diagram.solve(node, context)
        if isinstance(body, groups.SeriesParallel):
            from relcalc.backends.radner import backend as radner

            return "radner", radner.solve(node, context, limit=self.method == "radner")
        return "exact", exact.solve(node, context)

    def _by_moments(self, node: Node) -> Solution:
        from relcalc.backends import pearson

        pearson.require_independence(node)
        context = SolveContext(self._solve, positive=pearson.needs_positive_lives(node))
        if isinstance(node.body, groups.Group):
            backend, lifetime = self._dispatch(node, context)
        else:
            backend, lifetime = "exact", on_whole_line(node.body)
        fitted = pearson.refit(node, _timed(node, clamped(lifetime) if node.age else lifetime), context)
        return context.solution(fitted, "pearson" if backend == "exact" else backend, approximate=True)

    def _simulated(self, node: Node, reason: str | None = None) -> Solution:
        from relcalc.backends import montecarlo

        context = SolveContext(self._solve)
        if reason:
            context.warn(f"Simulated {node.label}, which no other method solves: {reason.rstrip('.')}.")
        return context.solution(montecarlo.simulate(node, self.sampling, context), "montecarlo", approximate=False)


def _may_need_chain(node: Node) -> bool:
    """Whether the members affect each other, which only a Markov chain (or simulation) can follow."""
    body = node.body
    if isinstance(body, groups.Voting):
        return node.has_repair or bool(body.load_sharing)
    return (
        isinstance(body, groups.PriorityStandby)
        or (node.has_repair and isinstance(body, groups.Group))
        or (isinstance(body, groups.ColdSpare) and body.at_once)
    )


def _timed(node: Node, lifetime: Lifetime) -> Lifetime:
    if node.age:
        from relcalc.lifetimes.transforms.aged import aged

        lifetime = aged(exact.integrable(lifetime), node.age)
    return Shifted(lifetime, node.installed_at) if node.installed_at else lifetime
