"""The bottom-up walk for availability: formulas where repairs are independent, and a chain where they are not."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np

from relcalc.analyses.availability import component
from relcalc.analyses.availability.lockstep import holds_periodic, is_in_lockstep
from relcalc.analyses.availability.values import LongRun, Points, Standing
from relcalc.backends import exact
from relcalc.backends.context import Fit
from relcalc.errors import UnsolvableError
from relcalc.evaluator.walk import Evaluator
from relcalc.model import groups
from relcalc.model.node import Node
from relcalc.model.queries.coupling import is_coupled
from relcalc.model.queries.mass_at_infinity import may_be_infinite
from relcalc.numerics.arrays import Array
from relcalc.numerics.times import Times

_TARGET = 1e-8  # relative, in the long run


@dataclass
class Notes:
    """What went into the figures. The dictionaries serve as ordered sets."""

    backends: dict[str, None] = field(default_factory=dict)
    warnings: dict[str, None] = field(default_factory=dict)
    fits: dict[Fit, None] = field(default_factory=dict)
    points_lost: bool = False
    approximate: bool = False

    def warn(self, message: str) -> None:
        self.warnings[message] = None


class Walk:
    """A back end's Context, whose lifetimes are standings at `times`. A time below 0 is before installation."""

    def __init__(self, times: Array, evaluator: Evaluator, notes: Notes) -> None:
        self._times, self._evaluator, self._notes = times, evaluator, notes
        self._known: dict[Node, Standing] = {}

    def whole(self, system: Node) -> Standing:
        return self._simulated(system) if self._evaluator.method == "montecarlo" else self.lifetime(system)

    def lifetime(self, node: Node) -> Standing:
        if node not in self._known:
            self._known[node] = self._standing(node)
        return self._known[node]

    def warn(self, message: str) -> None:
        self._notes.warn(message)

    def fitted(self, fit: Fit) -> None:
        self._notes.fits[fit] = None

    def _standing(self, node: Node) -> Standing:
        if not node.has_repair:
            return self._unrepaired(node)
        if node.installed_at:
            later = Walk(Times.of(self._times).since(node.installed_at), self._evaluator, self._notes)
            return later.lifetime(replace(node, installed_at=0.0))
        if not isinstance(node.body, groups.Group):
            points = self._points(lambda times: component.at(node, times))
            return Standing.of(points, component.in_the_long_run(node))
        try:
            return self._by_chain(node) if node.age or is_coupled(node) else self._combined(node)
        except UnsolvableError as refusal:
            if node.age and _cycles_plainly(node) and not holds_periodic(node):
                return self._aged(node, refusal)
            if not self._may_simulate(node) or isinstance(refusal, _SimulationRefusedError):
                raise
            reason = _reason(refusal)
        self.warn(f"Simulated the availability of {node.label}: {reason}.")
        try:
            return self._simulated(node)
        except _SimulationRefusedError as also:
            raise _SimulationRefusedError(f"{reason}; and simulation: {also.problem.message}", node.place) from None

    def _may_simulate(self, node: Node) -> bool:
        if self._evaluator.method == "radner":  # a simulation would draw the finite order
            return not any(isinstance(part.body, groups.SeriesParallel) for part in node.walk())
        return self._evaluator.method == "auto"

    def _aged(self, node: Node, refusal: UnsolvableError) -> Standing:
        """The long run forgets the age, so only the points need simulating."""
        from relcalc.backends import montecarlo

        def simulated(times: Array) -> Points:
            if not self._may_simulate(node):
                raise refusal
            found = montecarlo.points(node, sorted(set(times.tolist())), self._evaluator.sampling)
            self._notes.backends["montecarlo"] = None
            self.warn(f"Simulated the availability of {node.label} at the times asked for: {_reason(refusal)}.")
            return Points(*np.array([found[time] for time in times.tolist()]).T)

        points = self._points(simulated)
        later = Walk(np.empty(0), self._evaluator, self._notes).lifetime(replace(node, age=0.0))
        statistical = later.statistical or bool(points.error.any())
        return Standing.of(points, later.long_run(), statistical=statistical)

    def _unrepaired(self, node: Node) -> Standing:
        if not self._times.size and _cycles_plainly(node, repaired=False):
            return Standing.of(self._points(_always_up), LongRun(0.0, 1.0, 0.0, 0.0, 0.0))
        solution = self._evaluator.solve(node)
        self._notes.backends |= dict.fromkeys(solution.backends)
        self._notes.warnings |= dict.fromkeys(solution.warnings)
        self._notes.fits |= dict.fromkeys(solution.fits)
        self._notes.approximate |= solution.approximate
        return Standing.of_lifetime(solution.lifetime, self._times)

    def _combined(self, node: Node) -> Standing:
        if is_in_lockstep(node):
            message = f"{node.label} has components with set lives and repair times, whose outages keep in step"
            raise UnsolvableError(message, node.place, "use --method montecarlo")
        if isinstance(node.body, groups.SeriesParallel):
            return self._by_stages(node, node.body)
        if node.has_repeated_events or isinstance(node.body, groups.Network):
            from relcalc.backends.diagram import backend as diagram

            return Standing.of_lifetime(diagram.solve(node, self), self._times)
        return Standing.of_lifetime(exact.solve(node, self), self._times)

    def _by_stages(self, node: Node, system: groups.SeriesParallel) -> Standing:
        from relcalc.analyses.availability.stages import through_stages

        if self._evaluator.method == "radner":
            raise UnsolvableError(f"the limit of {node.label} is known only for parts without repair", node.place)
        self._notes.backends["radner"] = None
        return through_stages(node, [self.lifetime(part) for part, _ in system.members])

    def _by_chain(self, node: Node) -> Standing:
        from relcalc.backends.phasetype.availability import AvailabilityChain

        chain = AvailabilityChain(node, fit=self._evaluator.method == "phasetype")
        readings, error = chain.in_the_long_run()
        up, down, frequency = readings.tolist()
        if chain.shortened and error > _TARGET:
            self.warn(
                f"The availability figures of {node.label} leave out queues of more than {chain.shortened.length} "
                f"for its crews, so they are good only to {error:.0e} of their size."
            )
        self._notes.backends["phasetype"] = None
        self._notes.fits |= dict.fromkeys(chain.fits)
        points = self._points(lambda times: component.relative(*chain.at(times)))
        smaller = down if chain.shortened else min(up, down)
        return Standing.of(points, LongRun(up, down, frequency, error * smaller, error * frequency))

    def _points(self, find: Callable[[Array], Points]) -> Points:
        """If they cannot be found, the long run is still worth having."""
        points, started = np.array(_always_up(self._times)), self._times >= 0
        if started.any() and not self._notes.points_lost:
            try:
                points[:, started] = find(self._times[started])
            except UnsolvableError as refusal:
                self._lose_points(refusal)
        return Points(*points)

    def _lose_points(self, refusal: UnsolvableError) -> None:
        if self._times.size and not self._notes.points_lost:
            self._notes.points_lost = True
            self.warn(f"The availability at the times asked for is left out: {refusal}")

    def _simulated(self, node: Node) -> Standing:
        from relcalc.backends import montecarlo

        times = [] if self._notes.points_lost else self._times.tolist()
        try:
            found = montecarlo.availability(node, times, self._evaluator.sampling, self)
        except UnsolvableError as refusal:
            if not times:
                raise _SimulationRefusedError(*refusal.problem[:3]) from None
            self._lose_points(refusal)
            return self._simulated(node)
        if found is None:
            raise UnsolvableError(
                f"{node.label} may stay up or down for good, so its long run has no one value", node.place
            )
        self._notes.backends["montecarlo"] = None
        points = Points(*np.array(found.points).T) if times else _always_up(self._times)
        errors = found.availability_error, found.mtbf_error / found.mtbf**2
        long_run = LongRun(found.availability, found.unavailability, 1 / found.mtbf, *errors)
        standing = Standing.of(points, long_run, statistical=True)
        standing.mttr_error = found.mttr_error
        return standing


class _SimulationRefusedError(UnsolvableError):
    """The node's parents need not each try again."""


def _reason(refusal: UnsolvableError) -> str:
    return refusal.problem.message.rstrip(".")


def _always_up(times: Array) -> Points:
    return Points(np.ones_like(times), np.zeros_like(times), np.zeros_like(times))


def _cycles_plainly(node: Node, *, repaired: bool = True) -> bool:
    """Whether every life is sure to end and (if `repaired`) to be renewed, with no draw or switch that lasts."""
    for each in node.walk():
        body = each.body
        if not isinstance(body, groups.Group):
            if may_be_infinite(body) or (repaired and each.repair is None):
                return False
        elif isinstance(body, groups.Choice | groups.SeriesParallel) or getattr(body, "switch", 1) < 1:
            return False
    return True
