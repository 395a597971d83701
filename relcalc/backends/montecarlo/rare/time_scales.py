"""How fast things happen in a system with repair, and how long it takes to forget how it started."""

import math
from functools import cache, cached_property, lru_cache, partial
from itertools import pairwise

import numpy as np

from relcalc import limits
from relcalc.backends.montecarlo import refusals
from relcalc.backends.montecarlo.events.diagram import DiagramGate, transitions_of
from relcalc.backends.montecarlo.events.gates import ChoiceGate
from relcalc.backends.montecarlo.events.machine import machine_of
from relcalc.backends.montecarlo.events.state import FAR
from relcalc.backends.montecarlo.events.triggers import Shock
from relcalc.backends.montecarlo.rare.calendars import Calendars
from relcalc.backends.montecarlo.rare.cumulative_hazards import cumulative_hazard
from relcalc.backends.montecarlo.rare.guide import Guide, assess
from relcalc.backends.montecarlo.rare.late_start import Wearing
from relcalc.backends.montecarlo.rare.spell_summary import (
    FORGOTTEN,
    SURELY_OVER,
    Spell,
    failure_rate,
    memory_of_diagram,
    replaced_by_age,
    summary_of,
)
from relcalc.backends.montecarlo.rare.turns import turns_of
from relcalc.backends.montecarlo.rare.window import Target
from relcalc.backends.montecarlo.sampling_plan import Stream
from relcalc.backends.montecarlo.source import OverBudgetError
from relcalc.model.laws import Exponential, Law, Probability
from relcalc.model.node import Node
from relcalc.model.service import ProofTest
from relcalc.model.state_diagram import StateDiagram
from relcalc.numerics.arrays import Array, quiet

_BUSY = 0.5  # crews that work less of the time than this have queues that are soon forgotten


@lru_cache(maxsize=32)
@quiet()
def time_scales_of(node: Node) -> "TimeScales":
    try:
        return TimeScales(node)
    except OverBudgetError:
        raise refusals.too_much_work(node) from None


class TimeScales:
    """Its draws have a seed of their own, so it is the same for every seed of the simulation."""

    def __init__(self, node: Node) -> None:
        self._machine = machine = machine_of(node, unfolded=True)
        self._layout, self._leaves = machine.layout, machine.layout.leaves
        self._sampler = Stream(node, 0, purpose=1).sampler(0, limits.SIMULATION_BUDGET)
        summary = cache(partial(summary_of, self._sampler))
        self._lives = [
            summary(leaf.node.body if isinstance(leaf.node.body, Law) else leaf.node) for leaf in self._leaves
        ]
        self._repairs = [summary(leaf.repair) for leaf in self._leaves]
        self.calendars = Calendars(machine, self._lives, self._repairs)
        self._added, self._slowness = np.zeros(machine.leaves), np.ones(machine.leaves)
        for hazard in self._layout.hazards:
            self._added[hazard.leaves] += hazard.harms * hazard.rates[:, 0]
        self._diagrams = [gate for gate in self._layout.gates if isinstance(gate, DiagramGate)]
        self._in_diagram = np.zeros(machine.leaves, dtype=bool)
        self._outages, self._known, self._longest = np.array([self._outage(row) for row in range(machine.leaves)]).T
        for gate in self._diagrams:
            self._in_diagram[gate.members] = True
            sources, targets, rates = zip(*transitions_of(gate.diagram), strict=True)
            self._outages[gate.members] = 1 / np.bincount(sources, rates, len(gate.diagram.states))[list(targets)]
        for row, trigger in self._layout.triggers.items():
            if isinstance(trigger, Shock):
                self._outages[row], _, self._longest[row] = self._outage(int(trigger.leaves[0]), trigger.test)
        self._is_coupled, self._rounds = self._added > 0, list[float]()
        if self._layout.spares:
            self._take_turns()
        self._queueing = np.zeros(machine.leaves)
        for size, queued in self._layout.crews:
            load = sum(self._repairs[row].mean / max(self._lives[row].mean, 1e-300) for row in queued)
            if load < _BUSY * size:  # the relaxation time of a queue, in mean repairs
                self._queueing[queued] = 1 / (1 - math.sqrt(load / size)) ** 2
            else:
                self._is_coupled[queued] = True
        # The rows of State.up whose failure fails the system, whatever else works.
        slopes = assess(self._sampler, machine, machine.start(self._sampler, 1), np.zeros((machine.leaves, 1)))[1]
        self._is_critical = (slopes[:, 0] > 0.999) & (not self.has_choices)

    def _take_turns(self) -> None:
        machine, lives = self._machine, np.array([life.mean for life in self._lives])
        usual = np.nan_to_num(np.minimum(self._outages / lives, 1.0))[:, None]
        chances = assess(self._sampler, machine, machine.start(self._sampler, 1), usual)[0][:, 0]
        for gate, bounds, is_uniform in self._layout.spares:
            members = [slice(*pair) for pair in pairwise(bounds)]
            outages = np.array([np.max(self._outages[own], initial=0.0) for own in members])
            # A member that is a group lives about as long as its outage over its unavailability.
            of_groups = np.fmax(outages / chances[gate.members] * (outages < np.inf), 0.0)
            shortest = np.array([np.min(lives[own], initial=np.inf) for own in members])
            turns = turns_of(gate, np.fmax(of_groups, shortest), outages)
            for own, slowness in zip(members, turns.slowness, strict=True):
                self._slowness[own] *= slowness
            below = self._leaves[bounds[0] : bounds[-1]]
            if not (is_uniform and all(isinstance(leaf.node.body, Exponential) for leaf in below)):
                self._is_coupled[bounds[0] : bounds[-1]] |= not gate.switch_back
                self._rounds.append(min(turns.round, below[0].renewed_every) if below else 0.0)

    def guide(self, end: float) -> Guide:
        outages, repairs, longest = (np.minimum(each, end) for each in (self._outages, self._known, self._longest))
        rates = self._rates(end) + self._added * np.minimum(self._rates(end).max() * outages, 1.0)
        tail = max((repair.long for repair in self._repairs if repair.is_long_tailed), default=0.0)
        return Guide(rates, outages, repairs, np.maximum(longest, outages), tail)

    def stride(self, end: float) -> float:
        """About the time from one failure of a leaf to the next."""
        rates = (self._rates(end) / self._slowness)[self._machine.spells.is_part].sum()
        rates += sum(_exit_rate(gate.diagram) for gate in self._diagrams)
        rates += sum(self._rates(end)[row] for row, each in self._layout.triggers.items() if isinstance(each, Shock))
        return float(1 / rates) if rates else math.inf

    def steps(self, end: float) -> float:
        """Roughly how many a history takes to reach this time."""
        periods = [self._lives[row].mean for row in self._layout.timers]
        periods += [age for leaf in self._leaves if (age := leaf.node.renewed_at_age)]
        return end * (3 / self.stride(end) + sum(1 / period for period in periods))

    @property
    def longest_outage(self) -> float:
        """The greatest mean time that a failure keeps a leaf down, of those that come back."""
        return float(self._outages[self._outages < np.inf].max(initial=0.0))

    @property
    def has_ages(self) -> bool:
        """Whether the chance that some repaired leaf fails depends on its age."""
        return any(
            leaf.node.repair and not isinstance(leaf.life, Exponential) and cumulative_hazard(leaf.life)
            for leaf in self._leaves
        )

    @cached_property
    def has_choices(self) -> bool:
        return any(isinstance(gate, ChoiceGate) and not gate.is_drawn_again for gate in self._layout.gates)

    @cached_property
    def has_lasting_draws(self) -> bool:
        """Whether histories that have not failed may differ for ever, so that no one failure rate holds for all."""
        return self.has_choices or any(
            leaf.renewed_every == math.inf and not is_critical and _may_or_may_not_end(leaf.node)
            for leaf, is_critical in zip(self._leaves, self._is_critical, strict=False)
        )

    @quiet()
    def memory(self, target: Target, *, starts_late: bool = False) -> float:
        """The time after which the chances no longer depend on how the histories started, but for the calendar.

        With `starts_late`, the `wearing` leaves have their proper ages from the start.
        """
        is_first = target is Target.FIRST_FAILURE
        aged = {row for each in self.wearing for row in each.rows} if starts_late else set()
        times = [
            min(
                self._memory_of_leaf(row, target, has_its_age=row in aged),
                leaf.renewed_every + self._outages[row] * bool(leaf.node.test),
            )
            for row, leaf in enumerate(self._leaves)
            if not self._in_diagram[row]
        ]
        for row, gate in enumerate(self._layout.gates, 1):
            ends_it = is_first and self._is_critical[-row]
            if isinstance(gate, DiagramGate):
                renewal = self._leaves[np.arange(len(self._leaves))[gate.members][0]].renewed_every
                times.append(min(memory_of_diagram(gate.diagram, ends_at_failure=ends_it), renewal))
        times += [FORGOTTEN * each for each in self._rounds]
        for spares, bounds, _ in self._layout.spares:
            leaves = slice(bounds[0], bounds[-1])
            is_critical = self._is_critical[-1 - self._layout.gates.index(spares)]
            if spares.switch < 1 and target is not Target.LONG_RUN and not (is_first and is_critical):
                life = max((each.mean for each in self._lives[leaves] if each.mean < math.inf), default=0.0)
                times.append(min(SURELY_OVER * life / (1 - spares.switch), self._leaves[leaves.start].renewed_every))
        first_tests = [leaf.node.test.first for leaf in self._leaves if leaf.node.test]
        return float(self._layout.delay + max(first_tests, default=0.0) + max(times, default=0.0)) or 1.0

    @cached_property
    @quiet()
    def wearing(self) -> tuple[Wearing, ...]:
        """The repaired leaves whose age matters, and which age and are renewed much as they would be alone."""
        if self._layout.aged:
            return ()
        rows: dict[Node, list[int]] = {}
        for row, leaf in enumerate(self._leaves):
            node = leaf.node
            is_alone = not (leaf.clock or node.has_service or self._is_coupled[row] or self._is_critical[row])
            wears = node.repair and not isinstance(leaf.life, Exponential) and cumulative_hazard(leaf.life)
            is_endless = leaf.life.may_be_infinite or leaf.repair.may_be_infinite
            if wears and is_alone and not is_endless and leaf.renewed_every == math.inf:
                rows.setdefault(node, []).append(row)
        return tuple(
            Wearing(
                self._leaves[own[0]],
                tuple(own),
                self._lives[own[0]].mean + self._repairs[own[0]].mean,
                self._memory_of_leaf(own[0], Target.FIRST_FAILURE),
            )
            for own in rows.values()
        )

    def within_reach(self, time: float) -> float:
        """The time, or an earlier one if histories would take too many steps to get there."""
        time = min(time, FAR / 1e10)
        while (steps := min(self.steps(time), FAR)) > limits.SIMULATED_STEPS:
            time *= 0.95 * limits.SIMULATED_STEPS / steps
        return time

    def _memory_of_leaf(self, row: int, target: Target, *, has_its_age: bool = False) -> float:
        leaf, life, repair = self._leaves[row], self._lives[row], self._repairs[row]
        node, slowness = leaf.node, float(self._slowness[row])
        if not leaf.is_part:
            return life.mean if row in self._layout.timers else 0.0
        if life.mean == math.inf and not (self._added[row] or self._layout.triggers or node.start_failure):
            return 0.0
        is_memoryless = isinstance(node.body, Exponential | Probability) and not self._is_coupled[row]
        if target is Target.FIRST_FAILURE and self._is_critical[row]:
            return 0.0 if is_memoryless else min(life.longest, node.renewed_at_age or math.inf)
        if node.renewed_at_age and not is_memoryless:
            life = replaced_by_age(leaf, life)
        if life.mean == math.inf:  # only other leaves can fail it
            mean = 1 / self._added[row] if self._added[row] else 0.0
            life = Spell(mean, mean**2, FORGOTTEN * mean, SURELY_OVER * mean)
        if repair.mean == math.inf:  # the long run starts with it lost already
            return 0.0 if target is Target.LONG_RUN else slowness * life.longest
        if node.test and not node.test.finds_all:
            return 0.0 if target is Target.LONG_RUN else slowness * SURELY_OVER * life.long / node.test.shares[2]
        outage = max(repair.longest + 4 * repair.mean, float(self._queueing[row]) * repair.long)
        if repair.is_long_tailed:  # the longest repairs count for far more than their chance
            outage *= math.sqrt(repair.longest / repair.long)
        outage += max(node.test.every, node.test.full_every or 0.0) if node.test else 0.0
        starts_settled = target is Target.LONG_RUN and not (node.test or node.renewed_at_age)
        if is_memoryless or has_its_age or (starts_settled and slowness == 1 and not self._is_coupled[row]):
            return outage
        cycle = life.mean + repair.mean
        # The nth harmonic of a nearly regular cycle fades as exp(-2 pi^2 n^2 variance / cycle^2) in each cycle.
        spread = (life.variance + repair.variance) / cycle**2 if cycle else 0.0
        cycles = FORGOTTEN / (2 * math.pi**2 * spread) if spread and not starts_settled else 0.0
        return outage + slowness * max(life.long, (3 + cycles) * cycle)

    def _outage(self, row: int, test: ProofTest | None = None) -> tuple[float, float, float]:
        """The mean time that a failure keeps the leaf down; that once it is known; and the longest wait for a test."""
        leaf, repair = self._leaves[row], self._repairs[row].mean
        mean, longest = repair, 0.0
        if test := test or leaf.node.test:
            _, found, missed = test.shares
            longest = (test.full_every or math.inf) if missed else max(test.every, test.first)
            mean += found * test.every / 2 + (missed * longest / 2 if missed else 0.0)
        if not leaf.is_part:
            return 0.0, 0.0, 0.0
        return min(mean, leaf.renewed_every / 2), min(repair, leaf.renewed_every / 2), min(longest, leaf.renewed_every)

    @lru_cache(maxsize=16)  # noqa: B019 (instances are cached too)
    @quiet()
    def _rates(self, end: float) -> Array:
        """Of each leaf's failures up to this time, roughly."""
        known: dict[tuple[Node, float], float] = {}
        for leaf, life, repair in zip(self._leaves, self._lives, self._repairs, strict=True):
            if (key := (leaf.node, leaf.renewed_every)) not in known:
                known[key] = failure_rate(leaf, life, repair, end)
        return np.array([known[leaf.node, leaf.renewed_every] for leaf in self._leaves])


def _may_or_may_not_end(node: Node) -> bool:
    return any(
        part.body.may_be_infinite and part.body.may_be_finite if isinstance(part.body, Law) else False
        for part in node.walk()
    )


def _exit_rate(diagram: StateDiagram) -> float:
    return sum(rate for source, _, rate in diagram.transitions if source == diagram.initial)
