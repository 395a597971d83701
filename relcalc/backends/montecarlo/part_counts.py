"""Expected failures and preventive replacements of each component, by simulation.

A history adds up the hazard that each component has borne, and not its failures. The mean is the same, and it is known
well even for a component that hardly ever fails.
"""

import math
from functools import partial

import numpy as np

from relcalc import limits
from relcalc.availability.mission import Amount, Counts, PartCounts
from relcalc.backends.montecarlo import intervals
from relcalc.backends.montecarlo.events.machine import Machine, machine_of
from relcalc.backends.montecarlo.events.spells import LATE
from relcalc.backends.montecarlo.events.state import State
from relcalc.backends.montecarlo.events.stationary_start import settled
from relcalc.backends.montecarlo.events.triggers import Move, Shock
from relcalc.backends.montecarlo.rare.causes import causes_of
from relcalc.backends.montecarlo.rare.cumulative_hazards import INSTANT
from relcalc.backends.montecarlo.rare.schedule import long_run_span, spans_of
from relcalc.backends.montecarlo.sampler import Sampler
from relcalc.backends.montecarlo.sampling_plan import SamplingPlan, Stream
from relcalc.backends.protocol import Sampling
from relcalc.errors import UnsolvableError
from relcalc.model.node import Node
from relcalc.model.service_level import NEEDS_MTTR, part_without_failure_rate
from relcalc.numerics.arrays import Array

_HISTORIES = 20_000  # by default


def part_counts(node: Node, length: float, sampling: Sampling) -> PartCounts:
    """The counts of each component up to `length`, or their long-run rates if that is infinite."""
    leaves = machine_of(node, unfolded=True).layout.leaves
    if whole := next((leaf.node for leaf in leaves if leaf.node.members), None):
        raise UnsolvableError(f"simulation does not count the failures of the parts inside {whole.label}", whole.place)
    if part := part_without_failure_rate(node):
        raise UnsolvableError(f"{part.label} has no failure rate", part.place, NEEDS_MTTR)
    components = list(dict.fromkeys(leaf.component for leaf in leaves if leaf.component))
    owners = [components.index(leaf.component) if leaf.component else len(components) for leaf in leaves]
    if length == math.inf:
        start, end = long_run_span(node)
        spans = [(start, end, 1 / (end - start))]
    else:
        spans = spans_of(node, length)
    budget = None if sampling.samples else limits.RARE_EVENT_BUDGET / 2
    plan = SamplingPlan(
        Stream(node, sampling.seed, 5), sampling, sampling.samples or _HISTORIES, budget, by_events=True
    )
    sums, squares = plan.total(partial(_sums, spans, owners, length == math.inf)) / plan.done
    errors = np.sqrt(np.maximum(squares - sums**2, 0.0)) * intervals.of_mean(1.0, plan.done) + 1e-6 * sums
    counts = {
        component: Counts(*(Amount(float(sums[row, own]), float(errors[row, own])) for row in (0, 1)))
        for own, component in enumerate(components)
    }
    return PartCounts(counts, statistical=True)


def _sums(
    spans: list[tuple[float, float, float]], owners: list[int], is_long_run: bool, sampler: Sampler, node: Node, n: int
) -> Array:
    """Over histories, of each component's two counts and of their squares."""
    machine = machine_of(node, unfolded=True)
    state = (settled if is_long_run else Machine.start)(machine, sampler, n)
    causes_of(machine).spread_the_start(sampler, state, is_long_run=is_long_run)
    state.replacements = np.zeros((2, machine.leaves, n))
    if spans[0][0]:
        _counted_until(sampler, machine, state, spans[0][0])
    by_leaf = sum(repeats * _counted_until(sampler, machine, state, end) for _, end, repeats in spans)
    by_component = np.zeros((max(owners) + 1, 2, n))
    np.add.at(by_component, owners, np.swapaxes(by_leaf, 0, 1))
    return np.array([by_component.sum(axis=2).T, (by_component**2).sum(axis=2).T])


def _counted_until(sampler: Sampler, machine: Machine, state: State, end: float) -> Array:
    """The failures and the replacements of each leaf in each history."""
    causes, failures = causes_of(machine), np.zeros_like(state.left)
    state.replacements[0] = 0.0
    while True:
        sampler.spend(state.histories * (causes.work + machine.leaves), 30)
        was_up, was_spent = state.up[: machine.leaves].copy(), state.left == 0
        speeds = machine.waits(state)[0] if machine.coupled else None
        exposure = causes.exposure(state, speeds)
        passed, over = machine.step(sampler, state, end * (1 + 2 * LATE) + INSTANT)
        borne = np.zeros_like(failures)
        np.add.at(borne, causes.leaves, causes.gained(exposure, passed))
        for row, trigger in machine.layout.triggers.items():
            if isinstance(trigger, Shock):
                exposed = was_up if speeds is None else was_up & (speeds > 0)
                borne[trigger.leaves] += borne[row] * exposed[trigger.leaves]
            if not (isinstance(trigger, Move) and trigger.fails):
                borne[row] = 0.0
        failures += borne + (was_up & ~state.up[: machine.leaves] & (was_spent | ~causes.forced[:, None]))
        if over.all():
            return np.array([failures, state.replacements[0]])
