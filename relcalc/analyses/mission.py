"""`--mission`, and the long-run amounts of failures, downtime and parts."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any

from relcalc.analyses import result_warnings, sil
from relcalc.analyses.results import LongRunAmounts, MissionResult, NodeResult, Result
from relcalc.analyses.tree import listed_nodes
from relcalc.availability.mission import NOTHING, Amount, Counts
from relcalc.errors import UnsolvableError
from relcalc.evaluator.missions.parts import PartCounter, component_counts, leaves_members_alone
from relcalc.evaluator.missions.solver import MissionSolver, reason
from relcalc.evaluator.solution import Solution
from relcalc.evaluator.walk import Evaluator
from relcalc.model.groups import Choice
from relcalc.model.measures import Term
from relcalc.model.node import Node
from relcalc.model.queries.service import has_tests
from relcalc.model.service_level import part_without_failure_rate

_TARGET = 1e-6  # relative
_OF_PARTS = ("part_failures", "replacements")


def with_missions(
    result: Result, system: Node, length: float | None, terms: Sequence[Term], evaluator: Evaluator
) -> tuple[Result, list[MissionResult]]:
    """The result with its own mission and long-run amounts, and the other missions that the terms need."""
    missions, asked = _Missions(system, result.time_unit, evaluator), [each for each in terms if each.measure.is_amount]
    counted = {each.argument for each in asked if each.measure.name in _OF_PARTS}
    if length:
        result = replace(result, mission=missions.over(length, with_parts=True))
        result = replace(result, nodes=result.nodes and tuple(missions.by_node(result.nodes, length)))
    lengths = dict.fromkeys(each.argument for each in asked)
    others = [missions.over(each, with_parts=each in counted) for each in lengths if each and each != length]
    replaced = system.has_service and any(node.replacement for node in system.walk())
    if result.mtbf_basis == "repair" and (replaced or None in lengths):
        result = replace(result, long_run=missions.long_run(result, with_parts=replaced or None in counted))
    return missions.noted(result), others


class _Missions:
    """The missions of one system. `noted` then adds to its result how their figures were found."""

    def __init__(self, system: Node, time_unit: str | None, evaluator: Evaluator) -> None:
        self._system, self._time_unit, self._evaluator = system, time_unit, evaluator
        self._solver = MissionSolver(evaluator)
        self._counter = PartCounter(self._solver)
        self._notes: list[Solution[Any]] = []
        self._warnings: list[str] = []
        self._statistical = False

    def over(self, length: float, *, with_parts: bool) -> MissionResult:
        figures = dict(self._of_system(length)) | (self._parts(self._system, length) if with_parts else {})
        found = MissionResult(length, **self._fields(figures))
        if not has_tests(self._system) or found.mean_unavailability is None:
            return found
        return replace(
            found,
            sil_by_pfd=sil.by_pfd(found.mean_unavailability, found.mean_unavailability_error),
            sil_by_pfh=sil.by_pfh(found.pfh, found.pfh_error, self._time_unit),
        )

    def _of_system(self, length: float) -> Iterator[tuple[str, Amount | None]]:
        try:
            solution = self._solver.mission(self._system, length)
        except UnsolvableError as refusal:
            if not self._evaluator.method.allows_partial_result:
                raise
            self._warnings.append(f"The figures of the mission are left out: {reason(refusal)}.")
            return
        self._notes.append(solution)
        downtime, peak, failures, dangerous, statistical = solution.answer
        self._statistical |= statistical
        mean = downtime.times(1 / length)
        yield from {"mean_unavailability": mean, "peak_unavailability": peak, "downtime": downtime}.items()
        yield from {"failures": failures, "pfh": dangerous and dangerous.times(1 / length)}.items()
        if not statistical and not solution.approximate:
            for name, amount in ("mean unavailability", mean), ("number of failures", failures):
                if amount and amount.error > _TARGET * amount.value + 1e-200:
                    self._warnings.append(f"The mission's {name} is known only to within {amount.error:.1e}.")

    def long_run(self, result: Result, *, with_parts: bool) -> LongRunAmounts:
        """For a system that is restored for ever."""
        figures = self._parts(self._system, math.inf) if with_parts else {}
        mtbf, mtbf_error, error = result.mtbf, result.accuracy.mtbf_error, result.accuracy.availability_error
        if mtbf:
            figures["failures"] = Amount(1 / mtbf, (mtbf_error or 0.0) / mtbf / mtbf)
        if result.unavailability is not None:
            figures["downtime"] = Amount(result.unavailability, error or 0.0)
        return LongRunAmounts(**self._fields(figures))

    def _parts(self, node: Node, length: float) -> dict[str, Amount | None]:
        if part_without_failure_rate(node):
            return {}
        try:
            return _summed(self._counter.tally(node, length).values())
        except UnsolvableError as refusal:
            if node is self._system:
                self._warnings.append(f"The failures and replacements of parts are left out: {reason(refusal)}.")
            return {}

    def by_node(self, rows: Sequence[NodeResult], length: float) -> Iterator[NodeResult]:
        """The counts of one copy of each node, where it stands in the system."""
        holders: list[Node | None] = []  # for each depth, the outermost group above that has a say in the counts
        for row, (node, _, depth, _) in zip(rows, listed_nodes(self._system), strict=True):
            del holders[depth:]
            holder = holders[-1] if holders else None
            alone = leaves_members_alone(node) and not isinstance(node.body, Choice) and not self._solver.only_simulates
            holders.append(holder or (None if alone else node))
            figures = self._parts(node, length) if holder is None else self._share(node, holder, length)
            yield replace(row, **self._fields(figures))

    def _share(self, node: Node, holder: Node, length: float) -> dict[str, Amount | None]:
        """A group's counts are by kind of component, so a kind that stands at several places in it gives its mean."""
        if not self._parts(holder, length):
            return {}
        tally, everywhere, none = (
            self._counter.tally(holder, length),
            component_counts(holder),
            Counts(NOTHING, NOTHING),
        )
        shares = [
            (kind, number / everywhere[kind]) for kind, number in component_counts(node).items() if everywhere.get(kind)
        ]
        return _summed([none.plus(tally.get(kind, none), share) for kind, share in shares])

    def _fields(self, figures: dict[str, Amount | None]) -> dict[str, Any]:
        found = {name: amount for name, amount in figures.items() if amount is not None}
        errors = {f"{name}_error": amount.error for name, amount in found.items() if self._errors_known}
        return {name: amount.value for name, amount in found.items()} | errors

    @property
    def _errors_known(self) -> bool:
        return not any(each.approximate for each in self._notes)

    def noted(self, result: Result) -> Result:
        notes = [*self._notes, *self._counter.notes]
        told = [each for note in notes for each in note.warnings if each not in result.warnings]
        warnings = result_warnings.few(list(dict.fromkeys([*told, *self._warnings])))
        backends = dict.fromkeys((*result.backends, *(each for note in notes for each in note.backends)))
        result = replace(result, backends=tuple(backends), warnings=(*result.warnings, *warnings))
        if (self._statistical or self._counter.statistical) and result.accuracy.kind == "numerical":
            seed = self._evaluator.sampling.seed
            return replace(result, accuracy=replace(result.accuracy, kind="statistical", seed=seed))
        return result


def _summed(counts: Iterable[Counts]) -> dict[str, Amount | None]:
    total = Counts(NOTHING, NOTHING)
    for each in counts:
        total = total.plus(each, 1)
    return {"part_failures": total.failures, "replacements": total.replacements}
