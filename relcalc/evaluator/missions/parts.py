"""Expected failures and preventive replacements of components. A length of infinity asks for long-run rates."""

import math
from collections.abc import Callable, Iterable
from dataclasses import replace
from itertools import groupby

from relcalc.availability.mission import NOTHING, Amount, Counts, PartCounts
from relcalc.availability.scheduled.base import Detail
from relcalc.availability.scheduled.periods import Periods, periods, pushed_down
from relcalc.backends.protocol import Question
from relcalc.errors import UnsolvableError
from relcalc.evaluator.methods import load
from relcalc.evaluator.missions.solver import MissionSolver
from relcalc.evaluator.solution import Solution, SolveContext
from relcalc.model.groups import Choice, Member, SeriesParallel, Standby, Voting
from relcalc.model.laws import Law
from relcalc.model.node import Node
from relcalc.model.queries.coupling import is_coupled
from relcalc.model.queries.sharing import Uses, is_static
from relcalc.numerics.arrays import quiet
from relcalc.numerics.periodic.calendar import Recurrence
from relcalc.numerics.times import Times

_JUST_BEFORE = 1 - 1e-12  # a factor on a time that is too far from 1 to be taken for rounding
_MOST_SUMS = 24  # components of a cold standby group; more are counted by a chain, or simulated

Tally = dict[Node, Counts]  # by `kind_of` component


def kind_of(component: Node) -> Node:
    """The component without the settings that a replacement or a delay around it strips off."""
    kept = None if component.renewed_every else component.replacement
    return replace(component, age=0.0, installed_at=0.0, replacement=kept)


def component_counts(node: Node, *, drawn: bool = True) -> dict[Node, float]:
    """The physical components of each kind in the node. If `drawn`, a choice's paths count by their weights."""
    found: dict[Node, float] = {}
    for part, number in _opened(node, lambda _: True, drawn=drawn):
        found[kind_of(part)] = found.get(kind_of(part), 0.0) + number
    return found


def leaves_members_alone(node: Node) -> bool:
    """Whether each member fails as often as it would with no group around it."""
    body = node.body
    if node.age or node.installed_at or node.renewed_every or not node.members:
        return False
    if isinstance(body, Voting) and not node.has_repair and not body.load_sharing:
        return True  # a common cause takes its share out of each member's own hazard
    return is_static(node) and not is_coupled(node)


class PartCounter:
    def __init__(self, solver: MissionSolver) -> None:
        self._solver, self._known = solver, dict[tuple[Node, float], Tally]()
        self.notes: list[Solution[object]] = []  # of the back ends that gave a count
        self.statistical = False

    @quiet()
    def tally(self, node: Node, length: float) -> Tally:
        if (node, length) not in self._known:
            self._known[node, length] = self._count_anew(node, length)
        return self._known[node, length]

    def _count_anew(self, node: Node, length: float) -> Tally:
        refusal = None
        if not self._solver.only_simulates:
            try:
                return self._calculated(node, length)
            except UnsolvableError as error:
                refusal = error
        return self._noted(
            self._solver.simulated(
                node, "failures of the parts", refusal, lambda by, context: by.part_counts(node, length, context)
            )
        )

    def _calculated(self, node: Node, length: float) -> Tally:
        if node.installed_at:
            since = length - node.installed_at
            return self.tally(replace(node, installed_at=0.0), since) if since >= 0 else {}
        if node.has_service and (cycle := periods(node)):
            return self._over_periods(cycle, length)
        if leaves_members_alone(node):
            parts = _opened(node, leaves_members_alone)
            if node.shared_items and not all(map(Uses(node).stands_alone, (part for part, _ in parts))):
                raise UnsolvableError(f"the parts of {node.label} are tied together by shared items")
            return _total((self.tally(part, length), number) for part, number in parts)
        if members := pushed_down(node):
            return self.tally(members, length)
        if not node.members and not node.replacement:
            return {kind_of(node): Counts(self._failures(node, length), NOTHING)}
        if isinstance(node.body, Standby) and _is_plain_and_cold(node, node.body) and not math.isinf(length):
            return self._in_cold_standby(node, node.body, length)
        return self._by_back_end(node, length)

    def _in_cold_standby(self, node: Node, body: Standby, length: float) -> Tally:
        """A part of a spare fails when the members before that spare have, and then its own life is over."""
        members, terms = [member for member, copies in body.members for _ in range(copies)], []
        for place, member in enumerate(members):
            earlier = [Member(each, len(list(run))) for each, run in groupby(members[:place])]
            for part, number in _opened(member, leaves_members_alone):
                chain = replace(node, body=Standby((*earlier, Member(part)), (0.0,) * (len(earlier) + 1)))
                failures = self._failures(chain if earlier else part, length)
                terms.append(({kind_of(part): Counts(failures, NOTHING)}, number * body.switch**place))
        return _total(terms)

    def _failures(self, component: Node, length: float) -> Amount:
        """The expected failures of a component, or of any node without repair."""
        calculator = self._solver.calculator
        if math.isinf(length):
            long_run = calculator.availability(component, over_time=False).answer.long_run
            return Amount(long_run.frequency, long_run.frequency_error)
        if not component.has_repair:
            _, failure, error = calculator.lifetime(component).error_estimate(Times.of(length))
            return Amount(float(failure[0]), float(error[0]))
        return self._solver.integrated(component, length, Detail.FAILURES).answer.failures or NOTHING

    def _over_periods(self, cycle: Periods, length: float) -> Tally:
        first, new, period = cycle
        if math.isinf(length):
            return _total([(self._whole_period(new, period), 1 / period)])
        if not (whole := Recurrence(period, period).count(length)):
            return self.tally(first, length)
        last = self.tally(new, max(length - whole * period, 0.0))
        return _total([(self._whole_period(first, period), 1), (self._whole_period(new, period), whole - 1), (last, 1)])

    def _whole_period(self, node: Node, period: float) -> Tally:
        """The counts in one period of replacement. At its end each component is replaced once, even if due anyway."""
        if any(isinstance(part.body, SeriesParallel) for part in node.walk()):
            raise UnsolvableError("the number of parts in a series_parallel is not fixed")
        inside = self.tally(node, period)
        if any(part.replacement for part in node.walk()):
            earlier = self.tally(node, period * _JUST_BEFORE)
            inside = {kind: Counts(each.failures, earlier[kind].replacements) for kind, each in inside.items()}
        at_the_end = {
            kind: Counts(NOTHING, Amount(number, 0.0)) for kind, number in component_counts(node, drawn=False).items()
        }
        return _total([(inside, 1), (at_the_end, 1)])

    def _by_back_end(self, node: Node, length: float) -> Tally:
        method = self._solver.calculator.method
        counters = (each for each in map(load, method.backends) if each.counts_parts)
        if not (backend := next((each for each in counters if each.follows_service or not node.has_service), None)):
            raise UnsolvableError(f"no back end of --method {method.name} counts the parts of {node.label}")
        context = SolveContext(self._solver.calculator, Question.AVAILABILITY, backend.name)
        return self._noted(context.solution(backend.part_counts(node, length, context)))

    def _noted(self, solution: Solution[PartCounts]) -> Tally:
        self.notes.append(solution._replace(answer=None))  # type: ignore[arg-type]
        self.statistical |= solution.answer.statistical
        return _total(({kind_of(node): counts}, 1) for node, counts in solution.answer.by_component.items())


def _is_plain_and_cold(node: Node, body: Standby) -> bool:
    """Whether it is a cold standby whose members run in turn, with few enough components to count each by a sum."""
    if node.has_repair or node.has_service or node.age or node.shared_items or any(body.dormancy):
        return False
    parts = [(part, copies) for member, copies in body.members for part, _ in _opened(member, leaves_members_alone)]
    if sum(copies for _, copies in parts) > _MOST_SUMS or any(each.start_failure for each, _ in body.members):
        return False
    # A spare that is failed from the start needs no switch-over.
    return all(isinstance(part.body, Law) and (body.switch == 1 or not part.body.may_start_failed) for part, _ in parts)


def _total(terms: Iterable[tuple[Tally, float]]) -> Tally:
    total: Tally = {}
    for tally, times in terms:
        for kind, counts in tally.items():
            total[kind] = total.get(kind, Counts(NOTHING, NOTHING)).plus(counts, times)
    return total


def _opened(root: Node, opens: Callable[[Node], bool], *, drawn: bool = True) -> list[tuple[Node, float]]:
    """The nodes that are left when groups are expanded, each with its expected number. A shared item counts once."""
    numbers, found = {root: 1.0}, []
    for node in sorted(set(root.walk()), key=lambda node: (-node.depth, node.fingerprint)):  # after all that use it
        if node not in numbers:
            continue
        number = 1.0 if node.shared is not None else numbers[node]
        if not node.members or not opens(node):
            found.append((node, number))
            continue
        body = node.body
        copies = body.weights if drawn and isinstance(body, Choice) else [copies for _, copies in node.members]
        for (member, _), each in zip(node.members, copies, strict=True):
            numbers[member] = numbers.get(member, 0.0) + number * each
    return found
