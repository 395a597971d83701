"""A mission's figures: integrals of the availability where that is calculated, and a simulation for the rest."""

import copy
from collections.abc import Callable
from typing import TypeVar

from relcalc.availability.mission import Mission
from relcalc.availability.scheduled.base import Detail
from relcalc.availability.scheduled.integration import mission
from relcalc.backends.protocol import Backend, Context, Question
from relcalc.errors import UnsolvableError
from relcalc.evaluator.methods import MONTE_CARLO, load
from relcalc.evaluator.solution import Solution, SolveContext
from relcalc.evaluator.walk import Evaluator
from relcalc.model.node import Node
from relcalc.model.queries.negation import changing_negation
from relcalc.model.service_level import part_without_failure_rate
from relcalc.numerics.arrays import quiet

Answer = TypeVar("Answer")


class MissionSolver:
    def __init__(self, evaluator: Evaluator) -> None:
        self.evaluator = evaluator
        self.only_simulates = MONTE_CARLO in evaluator.method.backends
        # It shares the evaluator's solutions. A simulated availability cannot be integrated, so it starts none.
        self.calculator = copy.copy(evaluator)
        self.calculator.method = evaluator.method._replace(falls_back=False)
        self._integrated: dict[tuple[Node, float, Detail], Solution[Mission]] = {}

    def mission(self, node: Node, length: float) -> Solution[Mission]:
        """The figures of a mission. One that the method cannot find is None, and a warning says why."""
        wanted, refusal = _detail(node), None
        for detail in () if self.only_simulates else reversed(list(Detail)[: wanted + 1]):
            try:
                found = self.integrated(node, length, detail)
            except UnsolvableError as error:
                refusal = refusal or error
                continue
            return found if refusal is None else self._completed(node, length, found, refusal)
        return self.simulated(node, "mission", refusal, lambda backend, context: backend.mission(node, length, context))

    @quiet()
    def integrated(self, node: Node, length: float, detail: Detail) -> Solution[Mission]:
        if (key := (node, length, detail)) not in self._integrated:
            availability, *notes = self.calculator.availability(node, over_time=True)
            self._integrated[key] = Solution(mission(availability, length, detail), *notes)  # type: ignore[arg-type]
        return self._integrated[key]

    def _completed(
        self, node: Node, length: float, part: Solution[Mission], refusal: UnsolvableError
    ) -> Solution[Mission]:
        """The calculated figures, with the expected failures added if they are missing."""
        known = part.answer._replace(dangerous_failures=None)
        what = "PFH" if known.failures else "failures"
        try:
            rest = self.simulated(node, what, refusal, lambda backend, context: backend.mission(node, length, context))
        except UnsolvableError as error:
            return part._replace(
                answer=known, warnings=(*part.warnings, f"The mission's {what}: not found, since {reason(error)}.")
            )
        failures, dangerous = known.failures or rest.answer.failures, rest.answer.dangerous_failures
        return part._replace(
            answer=known._replace(failures=failures, dangerous_failures=dangerous, statistical=True),
            backends=tuple(dict.fromkeys(part.backends + rest.backends)),
            warnings=part.warnings + rest.warnings,
        )

    @quiet()
    def simulated(
        self, node: Node, what: str, refusal: UnsolvableError | None, ask: Callable[[Backend, Context], Answer]
    ) -> Solution[Answer]:
        """The figures by simulation, after a calculation was refused and if the method allows it."""
        backend = load(MONTE_CARLO)
        context = SolveContext(self.evaluator, Question.AVAILABILITY, backend.name)
        if refusal is not None:
            if not self.evaluator.method.may_simulate(node):
                raise refusal
            context.warn(f"Simulated the {what} of {node.label}: {reason(refusal).removeprefix(f'{node.label}: ')}.")
        try:
            return context.solution(ask(backend, context))
        except UnsolvableError as also:
            if refusal is None:
                raise
            raise UnsolvableError(f"{reason(refusal)}. Simulation fails too: {reason(also)}", node.place) from None


def reason(refusal: UnsolvableError) -> str:
    return refusal.problem.message.rstrip(".")


def _detail(node: Node) -> Detail:
    if changing_negation(node) or part_without_failure_rate(node):
        return Detail.POINTS
    detected = node.has_service and any(part.test and part.test.diagnostics for part in node.walk())
    return Detail.TRIPS if detected else Detail.FAILURES
