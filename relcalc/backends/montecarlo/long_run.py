"""Long-run availability and failure frequency, from independent histories that are each watched for one window."""

import math
from fractions import Fraction
from functools import partial
from typing import NamedTuple

import numpy as np

from relcalc import limits
from relcalc.backends.montecarlo import intervals, refusals
from relcalc.backends.montecarlo.events.machine import Machine, machine_of
from relcalc.backends.montecarlo.events.spares import SparesGate
from relcalc.backends.montecarlo.events.state import FAR, State
from relcalc.backends.montecarlo.events.stationary_start import cycles, settled
from relcalc.backends.montecarlo.sampler import Sampler
from relcalc.backends.montecarlo.sampling_plan import DEFAULT_SAMPLES, SamplingPlan, Stream, pilot_size
from relcalc.backends.montecarlo.source import OverBudgetError
from relcalc.backends.protocol import Context, Sampling
from relcalc.model.laws import Fixed
from relcalc.model.node import Node
from relcalc.numerics.arrays import Array

_PROBE_EVENTS = 200
_WARM_UP_EVENTS = 60  # at least
_WARM_UP_CYCLES = 10  # of the slowest component, where components affect each other
_WINDOW = 3  # warm-ups
_FEWEST_HISTORIES = 400
_FEWEST_FAILING = 50  # histories; with fewer, the intervals cannot be trusted
_DRIFT = 2  # half-widths between the two halves of the window, past which the start has not been forgotten

# A history is summed up by these, in this order: 1, whether it saw a failure, and for each half of the window
# the share of it spent down and the number of failures.
_FAILING, _DOWN, _FAILURES, _DOWN_DRIFT, _FAILURES_DRIFT = np.array(
    [
        [0, 1, 0, 0, 0, 0],
        [0, 0, 0.5, 0, 0.5, 0],
        [0, 0, 0, 1, 0, 1],
        [0, 0, 1, 0, -1, 0],
        [0, 0, 0, 1, 0, -1],
    ]
)


class LongRun(NamedTuple):
    unavailability: float
    mtbf: float
    mttr: float
    availability_error: float
    mtbf_error: float
    mttr_error: float
    reached_at: float  # from this time on, point availability has its long-run value


class _Probe(NamedTuple):
    """The time scales of the system, from a short trial."""

    event_rate: float  # in the busiest history
    failure_rate: float
    most_events: float  # for one history, within the budget
    warm_up: float  # enough to forget a settled start
    slowest_cycle: float  # of any component
    interacting: bool  # the components affect each other, so a settled start is only near the long run
    memory: float  # enough to forget the true start


class _Sums(NamedTuple):
    """Sums over histories of the products of their values, from which any linear combination has its interval."""

    products: Array

    @property
    def histories(self) -> int:
        return int(self.products[0, 0])

    def mean(self, weights: Array) -> float:
        return float((self.products[0] * weights).sum() / self.histories)

    def error(self, weights: Array) -> float:
        n = self.histories
        variance = float((self.products * np.outer(weights, weights)).sum() / n) - self.mean(weights) ** 2
        return intervals.of_mean(variance, n)

    @property
    def drifts(self) -> bool:
        halves = (_DOWN_DRIFT, _FAILURES_DRIFT)
        return any(abs(self.mean(change)) > _DRIFT * self.error(change) + 1e-12 for change in halves)


def long_run(node: Node, sampling: Sampling, context: Context) -> LongRun:
    """`sampling.samples` is the number of failures to aim for."""
    stream = Stream(node, sampling.seed, purpose=1)
    try:
        probe = _probe(stream.sampler(0, limits.SIMULATION_BUDGET), node, stream.extents.parts(node))
    except OverBudgetError:
        raise refusals.too_much_work(node) from None
    longest = max(probe.most_events / (_WINDOW + 2), _WARM_UP_EVENTS) / probe.event_rate
    warm_up = min(probe.warm_up, longest)
    sums = _watch(node, sampling, probe, warm_up, purpose=2)
    if sums.drifts and 2 * warm_up < longest:
        warm_up = longest
        sums = _watch(node, sampling, probe, warm_up, purpose=3)
    if sums.histories * sums.mean(_FAILING) < _FEWEST_FAILING:
        raise refusals.too_rare(node)
    window, down, failures = _WINDOW * warm_up, sums.mean(_DOWN), sums.mean(_FAILURES)
    is_unsettled = sums.drifts or (probe.interacting and warm_up < probe.slowest_cycle)
    if is_unsettled or sums.histories * window < _FEWEST_FAILING * probe.slowest_cycle:
        context.warn(
            f"Parts of {node.label} change too slowly for the simulation's work limit, "
            "so its long-run figures may be off by more than their intervals."
        )
    mtbf = window / failures
    # The error of a ratio of means x / y is that of the mean of x - (x / y) y, over y.
    mttr_error = mtbf * sums.error(_DOWN - down / failures * _FAILURES)
    mtbf_error = mtbf * sums.error(_FAILURES) / failures
    reached_at = math.inf if sums.drifts else max(probe.memory, 4 * warm_up)
    return LongRun(down, mtbf, down * mtbf, sums.error(_DOWN), mtbf_error, mttr_error, reached_at)


def _probe(sampler: Sampler, node: Node, parts: float) -> _Probe:
    machine, n = machine_of(node), pilot_size(parts)
    state, alone = settled(sampler, machine, n), cycles(sampler, machine)
    failures, before = np.zeros(state.up.shape), sampler.spent
    for _ in range(_PROBE_EVENTS):
        was_up = state.up.copy()
        machine.step(sampler, state, FAR)
        failures += was_up & ~state.up
    busy = (state.now > 0) & (state.now < FAR / 2)
    if not busy.any():
        raise refusals.too_rare(node)
    rates = (failures[:, busy] / state.now[busy]).sum(axis=1) / n
    event_rate = _PROBE_EVENTS / float(state.now[busy].min())
    most_events = 0.8 * limits.SIMULATION_BUDGET * _PROBE_EVENTS / (sampler.spent - before)

    # Waiting, or an added hazard, changes how long a component's cycle takes.
    seen = {leaf: float(1 / rates[leaf]) if rates[leaf] else cycle.mean for leaf, cycle in alone.items()}
    cycling = [leaf for leaf, length in seen.items() if length < math.inf]
    slowest = max((min(seen[leaf], alone[leaf].mean) for leaf in cycling), default=0.0)
    layout = machine.layout
    interacting = bool(layout.crews or layout.hazards) or any(isinstance(gate, SparesGate) for gate in layout.gates)
    warm_up, memory = _WARM_UP_EVENTS / event_rate, math.inf
    if interacting and cycling:
        warm_up = max(warm_up, _WARM_UP_CYCLES * max(seen[leaf] for leaf in cycling))
    if pattern := _common_period(machine):
        slowest, warm_up, interacting = max(slowest, pattern), max(warm_up, _WARM_UP_CYCLES * pattern), True
    if len(alone) == machine.leaves and not layout.switches:
        memory = max(seen[leaf] * (4 * _WARM_UP_CYCLES + cycle.regularity) for leaf, cycle in alone.items())
    return _Probe(event_rate, float(rates[machine.root]), most_events, warm_up, slowest, interacting, memory)


def _common_period(machine: Machine) -> float:
    """The time after which components with fixed lives and repairs are in step again; 0 if they always are."""
    periods = sorted({a.time + b.time for a, b in machine.banks if isinstance(a, Fixed) and isinstance(b, Fixed)} - {0})
    if len(periods) < 2:
        return 0.0
    multiples = math.lcm(*(Fraction(period / periods[0]).limit_denominator(10**12).numerator for period in periods))
    return periods[0] * min(multiples, 10**18)


def _watch(node: Node, sampling: Sampling, probe: _Probe, warm_up: float, purpose: int) -> _Sums:
    wanted = sampling.samples or DEFAULT_SAMPLES
    each = max(probe.failure_rate * _WINDOW * warm_up, wanted / limits.SAMPLES)
    budget = min(limits.SIMULATION_BUDGET * max(wanted / DEFAULT_SAMPLES, 1), limits.SIMULATION_WORK)
    # A part that seldom fails may stay down for long, so each part should be seen to fail often.
    for_slowest = min(_FEWEST_HISTORIES * probe.slowest_cycle / (_WINDOW * warm_up), limits.SAMPLES)
    histories = math.ceil(max(wanted / each, for_slowest, _FEWEST_HISTORIES))
    plan = SamplingPlan(Stream(node, sampling.seed, purpose), sampling, histories, budget, by_events=True)
    return _Sums(plan.total(partial(_windows, warm_up)))


def _windows(warm_up: float, sampler: Sampler, node: Node, n: int) -> Array:
    machine, half = machine_of(node), _WINDOW * warm_up / 2
    state = settled(sampler, machine, n)
    # Windows open at random, so that they do not all catch a periodic system at one phase.
    opening = warm_up * sampler.random.triangular(1.0, 1.25, 1.5, n)
    _run_to(sampler, machine, state, opening)
    early_down, early_failures = _run_to(sampler, machine, state, opening + half)
    late_down, late_failures = _run_to(sampler, machine, state, opening + 2 * half)
    failing = early_failures + late_failures > 0
    values = np.array([np.ones(n), failing, early_down / half, early_failures, late_down / half, late_failures])
    return np.asarray((values[:, None] * values).sum(axis=2))


def _run_to(sampler: Sampler, machine: Machine, state: State, until: Array) -> tuple[Array, Array]:
    """The time spent down on the way, and the number of failures."""
    down_time, failures = np.zeros(state.histories), np.zeros(state.histories)
    while True:
        was_up = state.up[machine.root].copy()
        passed, over = machine.step(sampler, state, until)
        down_time += passed * ~was_up
        failures += was_up > state.up[machine.root]
        if over.all():
            return down_time, failures
