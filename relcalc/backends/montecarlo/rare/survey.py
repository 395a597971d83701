"""One window, simulated in independent batches until its figures are as close as is aimed for, or the budget is spent.

A pilot chooses the method and the size of a batch. Chunks of batches have random streams of their own and are joined in
order, so the result is the same to the last bit wherever they run.
"""

import math
import zlib
from collections.abc import Iterable
from functools import partial
from typing import NamedTuple

import numpy as np

from relcalc import limits
from relcalc.backends.montecarlo import intervals, refusals
from relcalc.backends.montecarlo.events.machine import Machine, machine_of
from relcalc.backends.montecarlo.events.negation import NotGate
from relcalc.backends.montecarlo.rare.branches import Search
from relcalc.backends.montecarlo.rare.guide import Guide
from relcalc.backends.montecarlo.rare.time_scales import time_scales_of
from relcalc.backends.montecarlo.rare.trunk import Forks, Walked, branch_scores, walk
from relcalc.backends.montecarlo.rare.window import DOWN, DOWNTIME, ENDED, FAILURES, UNSAFE, Target, Window
from relcalc.backends.montecarlo.sampler import CELLS, Sampler
from relcalc.backends.montecarlo.sampling_plan import Stream
from relcalc.backends.montecarlo.source import OverBudgetError
from relcalc.backends.protocol import Sampling
from relcalc.model.node import Node
from relcalc.model.recursion import allow_deep_trees
from relcalc.numerics.arrays import Array, quiet

AIM = 0.016  # relative half-width; it is judged from a first round, so it leaves room below the 2% that users are told
_FIRST_ROUND = 20  # batches: enough to judge their spread
_MOST_BATCHES = 2000  # past this, batches grow instead
_BATCH_CELLS = 60_000  # leaves in all the branches of a batch: its arrays stay in the processor's cache
_BRANCHES = 128, 4096  # in a batch, the fewest and the most
_PILOT_BRANCHES = 256
_PILOT_STEPS = 30_000
_TRUNK_STEPS = 8  # of plain histories, for each branch, at the most: about as much work as the branches take
_WIDTH = 2048  # histories that are worth stepping together
_ORDINARY = 0.97  # of the time is spent in the states that count as ordinary
_COMMON = 0.03  # if this share of the steps, or of the time, sees the system fail, nothing needs forcing


class Survey(NamedTuple):
    scores: Array  # for one history: by row, batch and edge
    histories: int  # the plain ones
    samples: int  # the branches, if there are any
    is_forced: bool


class _Design(NamedTuple):
    search: Search
    histories: int  # in a batch
    keep: float  # as `walk` takes it; 0 without branches
    branches: int
    work: float  # of a batch, roughly


def survey(node: Node, window: Window, sampling: Sampling, budget: float, aim: float = AIM) -> Survey:
    """`sampling.samples`, if given, is the number of branches or histories, whatever that costs or achieves."""
    stream = Stream(node, sampling.seed, zlib.crc32(repr((window.target.name, window.times)).encode()))
    try:
        with quiet():
            design = _designed(stream, window, sampling.samples, budget)
    except OverBudgetError:
        raise refusals.too_many_events(node, window.end) from None
    size = design.branches or design.histories
    wanted = max(math.ceil((sampling.samples or 0) / size), _FIRST_ROUND)
    if wanted * design.work > limits.SIMULATION_WORK:
        raise refusals.too_many_samples(node, int(size * limits.SIMULATION_WORK / design.work))
    pooled = math.ceil(wanted / _MOST_BATCHES)
    scores, spent = _round(stream, design, sampling, 1, math.ceil(wanted / pooled), pooled)
    done = _FIRST_ROUND
    while sampling.samples is None:
        wanted = math.ceil(min(done * (_widest(window, scores) / aim) ** 2, done * budget / spent, _MOST_BATCHES))
        if wanted <= 1.2 * done:
            break
        more, work = _round(stream, design, sampling, 1 + done, wanted - done, 1)
        scores, spent, done = np.concatenate([scores, more], axis=1), spent + work, wanted
    batches = scores.shape[1] * pooled
    return Survey(scores, batches * design.histories, batches * size, bool(design.keep))


@quiet()
def _widest(window: Window, scores: Array) -> float:
    """The greatest relative error of the figures that are wanted."""
    checked = list(window.checked)
    if window.target is Target.POINTS:
        figures = scores[DOWN][:, checked]
        figures = np.where(figures.mean(axis=0) > 0.5, 1 - figures, figures)
    else:
        rows = [FAILURES] if window.target is Target.FIRST_FAILURE else [FAILURES, UNSAFE, DOWNTIME]
        figures = np.concatenate([np.cumsum(scores[row], axis=1)[:, checked] for row in rows], axis=1)
    return float(np.fmax.reduce(intervals.of_batches(figures) / figures.mean(axis=0), initial=0.0))


def _designed(stream: Stream, window: Window, samples: int | None, budget: float) -> _Design:
    sampler, machine = stream.sampler(0, limits.SIMULATION_BUDGET), machine_of(stream.node, unfolded=True)
    scales = time_scales_of(stream.node)
    guide = scales.guide(window.end)
    brief = float(guide.outages[guide.outages > 0].min(initial=window.end))
    search = Search(window, guide, brief, min(scales.stride(window.end), window.end))
    steps = 1 + scales.steps(window.end) + 10 * len(window.times) * (window.target is Target.POINTS)
    n = int(np.clip(_PILOT_STEPS / steps / max(machine.leaves / 20, 1), 16, 512))
    pilot = walk(sampler, machine, search, 1, n, min(_PILOT_STEPS / (n * steps * max(machine.leaves / 20, 1)), 1.0))
    step_work, overhead = sampler.bulk / (n * max(pilot.steps, 1)), sampler.overhead
    most = int(np.clip(_BATCH_CELLS / len(machine.layout.leaves), *_BRANCHES))
    size = most if samples is None else int(np.clip(samples / _FIRST_ROUND, 16, most))

    if pilot.forks is None or _is_common(machine, window, pilot, n):
        work = step_work * max(pilot.steps, 1)
        histories = size if samples else int(np.clip(budget / (2 * _FIRST_ROUND * work), 4, size / 2))
        return _Design(search, histories, 0.0, 0, histories * work + overhead * min(histories / _WIDTH, 1))

    search = search._replace(guide=_limited(sampler, machine, guide, pilot.forks))
    bulk, before = sampler.bulk, sampler.overhead
    forks = _thinned(pilot.forks, _PILOT_BRANCHES)
    next(branch_scores(sampler, machine, search, forks, 1, _PILOT_BRANCHES))
    each, fixed = (sampler.bulk - bulk) / _PILOT_BRANCHES + _TRUNK_STEPS * step_work, sampler.overhead - before
    if samples is None:
        size = int(np.clip(max(budget / _FIRST_ROUND - fixed, fixed) / each, _BRANCHES[0], most))
    relevant = max(pilot.relevant_steps, 1e-3)
    histories = math.ceil(max(min(size / relevant, _TRUNK_STEPS * size / pilot.steps), 4))
    work = size * each + fixed + histories * pilot.steps * step_work + overhead * min(histories / _WIDTH, 1)
    return _Design(search, histories, min(size / (histories * relevant), 1.0), size, work)


def _is_common(machine: Machine, window: Window, pilot: Walked, n: int) -> bool:
    if any(isinstance(gate, NotGate) for gate in machine.layout.gates):  # a forced failure may be a remedy
        return True
    scores = pilot.scores[:, 0] / n
    if window.target is Target.POINTS:
        return bool(scores[DOWN, list(window.checked)].min() > 3 * _COMMON)
    failures = np.cumsum(scores[FAILURES])[list(window.checked)].min()
    downtime = scores[DOWNTIME].sum() / (window.end - window.times[0])
    return bool(failures > max(_COMMON * pilot.steps, 3 * _COMMON) or downtime > _COMMON)


def _limited(sampler: Sampler, machine: Machine, guide: Guide, forks: Forks) -> Guide:
    """With the most risk and the most faults of an ordinary state."""
    outlook = guide.outlook(sampler, machine, forks.state)
    weights = (forks.passed + 1e-300) * forks.state.up[machine.root]
    if not weights.any():
        return guide._replace(most_risk=0.0, most_faults=0)
    risk, faults = (
        float(np.quantile(each, _ORDINARY, weights=weights / weights.max(), method="inverted_cdf"))
        for each in (outlook.risk, outlook.faults.astype(np.float64))
    )
    return guide._replace(most_risk=risk, most_faults=faults)


def _thinned(forks: Forks, most: int) -> Forks:
    kept = np.arange(0, len(forks.passed), max(len(forks.passed) // most, 1))
    return Forks(forks.state.take(kept), forks.batches[kept], forks.is_first[kept], forks.passed[kept])


def _round(
    stream: Stream, design: _Design, sampling: Sampling, number: int, batches: int, pooled: int
) -> tuple[Array, float]:
    """The scores of so many batches, each the mean of `pooled`, and the work that they took."""
    leaves = machine_of(stream.node, unfolded=True).leaves
    held = max(design.branches, design.histories) * 8 * leaves
    together = max(min(math.ceil(_WIDTH / design.histories), int(4 * CELLS / held)), 1)
    tasks = [(number + done, min(together, batches - done)) for done in range(0, batches, together)]
    work, workers = partial(_chunk, stream, design, pooled), sampling.workers
    outcomes: Iterable[tuple[Array | None, float]]
    outcomes = workers.map(work, tasks) if workers and len(tasks) > 1 else map(work, tasks)
    found, spent = [], 0.0
    for scores, own in outcomes:
        if scores is None:
            raise refusals.too_many_events(stream.node, design.search.window.end)
        found.append(scores)
        spent += own
        if sampling.progress:
            size = (design.branches or design.histories) * pooled
            sampling.progress(size * sum(each.shape[1] for each in found), size * batches)
    return np.concatenate(found, axis=1), spent


def _chunk(stream: Stream, design: _Design, pooled: int, task: tuple[int, int]) -> tuple[Array | None, float]:
    allow_deep_trees()
    np.empty(CELLS // 2)  # as in `sampling_plan`: the C library then keeps the memory of smaller arrays
    number, batches = task
    sampler = stream.sampler(number, limits.SIMULATION_BUDGET + 10 * design.work * batches * pooled)
    try:
        with quiet():
            machine = machine_of(stream.node, unfolded=True)
            return np.mean([_batches(sampler, machine, design, batches) for _ in range(pooled)], axis=0), sampler.spent
    except OverBudgetError:
        return None, sampler.spent


def _batches(sampler: Sampler, machine: Machine, design: _Design, batches: int) -> Array:
    scores, forks, _, _ = walk(sampler, machine, design.search, batches, design.histories, design.keep)
    if forks is not None:
        ended = scores[ENDED]
        scores = np.stack(list(branch_scores(sampler, machine, design.search, forks, batches, design.branches)), axis=1)
        scores[ENDED] = ended
    return scores / design.histories
