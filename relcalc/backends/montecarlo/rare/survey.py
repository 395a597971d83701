"""One window, simulated in independent batches until its figures are as close as is aimed for, or the budget is spent.

A pilot chooses the method and the size of a batch. Chunks of batches have random streams of their own and are joined in
order, so the result is the same to the last bit wherever they run.
"""

import math
import zlib
from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from relcalc import limits
from relcalc.backends.montecarlo import intervals, refusals
from relcalc.backends.montecarlo.events.machine import Machine, machine_of
from relcalc.backends.montecarlo.events.negation import NotGate
from relcalc.backends.montecarlo.rare.branches import Branches, Search
from relcalc.backends.montecarlo.rare.guide import Guide
from relcalc.backends.montecarlo.rare.time_scales import time_scales_of
from relcalc.backends.montecarlo.rare.trunk import Forks, Walked, walk
from relcalc.backends.montecarlo.rare.window import DOWN, DOWNTIME, ENDED, FAILURES, UNSAFE, Target, Window
from relcalc.backends.montecarlo.sampler import CELLS, Sampler
from relcalc.backends.montecarlo.sampling_plan import Stream
from relcalc.backends.montecarlo.source import OverBudgetError
from relcalc.backends.protocol import Sampling
from relcalc.model.node import Node
from relcalc.model.recursion import allow_deep_trees
from relcalc.numerics.arrays import Array, quiet

AIM = 0.017  # relative half-width; it is judged from a first round, so it leaves room below the 2% that users are told
_BATCHES = 16  # in a chunk
_MOST_CHUNKS = 256  # whose batches are kept apart; past this, several are averaged
_FIRST_ROUND = 0.1  # of the budget: enough to judge the spread by
_GROWTH = 4  # from one round to the next, at the most
_CHUNK_CELLS = 60_000, 1_000_000  # leaves in all its branches: few enough for the processor's cache, and the most
_BRANCHES = 512, 8192  # in a chunk: the fewest, and the most unless its steps are too many for so few
_PILOT_BRANCHES = 256
_PILOT_STEPS = 10_000
_LONG_RUN_PILOT = 150  # steps in each of its histories
_TRUNK_STEPS = 8  # of plain histories, for each branch, at the most: about as much work as the branches take
_ORDINARY = 0.97  # of the time is spent in the states that count as ordinary
_USUAL = 0.7  # likewise for brief faults, which branches follow cheaply
_COMMON = 0.03  # if the system is down for this share of the time, nothing needs forcing
_STEPS_PER_BRANCH = 100  # plain steps cost as much as one branch, so nothing is forced if as many bring a failure


class Survey(NamedTuple):
    scores: Array  # for one history: by row, batch and edge
    histories: int  # the plain ones
    samples: int  # the branches, if there are any
    is_forced: bool


class _Design(NamedTuple):
    search: Search
    histories: int  # in a batch
    keep: float  # as `walk` takes it; 0 without branches
    branches: int  # in a chunk
    work: float  # of a chunk, roughly
    samples: int  # what a chunk counts for: its branches, its histories, or in the long run its failures


def survey(node: Node, window: Window, sampling: Sampling, budget: float, aim: float = AIM) -> Survey:
    """`sampling.samples`, if given, is the number of branches or histories, whatever that costs or achieves."""
    question = window.target.name, window.times, *(window.late_start or ())
    stream = Stream(node, sampling.seed, zlib.crc32(repr(question).encode()))
    try:
        with quiet():
            design = _designed(stream, window, sampling.samples, budget)
    except OverBudgetError:
        raise refusals.too_many_events(node, window.end) from None
    size = design.samples
    wanted = max(math.ceil(sampling.samples / size if sampling.samples else _FIRST_ROUND * budget / design.work), 1)
    if wanted * design.work > limits.SIMULATION_WORK:
        raise refusals.too_many_samples(node, int(size * limits.SIMULATION_WORK / design.work))
    pooled = math.ceil(wanted / _MOST_CHUNKS)
    done = math.ceil(wanted / pooled)
    scores, spent = _round(stream, design, sampling, range(1, 1 + done), pooled)
    while sampling.samples is None:
        growth = min((_widest(window, scores) / aim) ** 2, budget / spent, _GROWTH)
        if growth <= 1.1 or (wanted := min(round(done * growth + 0.3), _MOST_CHUNKS)) <= done:
            break
        more, work = _round(stream, design, sampling, range(1 + done, 1 + wanted), pooled)
        scores, spent, done = np.concatenate([scores, more], axis=1), spent + work, wanted
    is_forced = bool(design.keep) or machine_of(node, unfolded=True).has_rare_paths
    return Survey(scores, done * pooled * _BATCHES * design.histories, done * pooled * size, is_forced)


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
    guide = scales.guide(window.latest)
    brief = float(guide.outages[guide.outages > 0].min(initial=window.end))
    if window.target is not Target.POINTS:  # short steps would lose the long repairs among the rest
        brief = max(brief, 10 * guide.tail)
    wearing = scales.wearing if window.late_start else ()
    search = Search(window, guide, brief, min(scales.stride(window.latest), window.end), wearing)
    steps = 1 + scales.steps(window.latest) * (window.end / window.latest)
    steps += 10 * len(window.times) * (window.target is Target.POINTS)
    # Histories that start near their long run show in a part of the window what all of it is like.
    part = min(_LONG_RUN_PILOT / steps, 1.0) if window.target is Target.LONG_RUN else 1.0
    tried = replace(window, times=tuple(part * time for time in window.times))
    forks_wanted = _PILOT_STEPS / max(machine.leaves / 20, 1)
    n = int(np.clip(forks_wanted / (part * steps), 16, 256))
    pilot = walk(sampler, machine, search._replace(window=tried), 1, n, min(forks_wanted / (n * part * steps), 1.0))
    is_common = _is_common(machine, tried, pilot, n)
    failures = max(pilot.scores[FAILURES].sum() / (n * part), 1.0) if window.target is Target.LONG_RUN else 1.0
    step_work, overhead = sampler.bulk / (n * max(pilot.steps, 1)), sampler.overhead / part
    pilot = pilot._replace(steps=pilot.steps / part, relevant_steps=pilot.relevant_steps / part)
    sampler.overhead = overhead
    cached, most = (max(cells // machine.leaves, _BRANCHES[0]) for cells in _CHUNK_CELLS)

    def sized(each: float, fixed: float, samples: float | None) -> int:
        """So that the work which does not grow with a chunk is a small part of it, but the chunk fits the budget."""
        size = min(max(min(cached, _BRANCHES[1]), 4 * fixed / each), most, samples or max(budget / 2, fixed) / each)
        return int(max(samples if samples and samples <= cached else size, 4 * _BATCHES))

    if pilot.forks is None or is_common:
        each = step_work * max(pilot.steps, 1)
        histories = math.ceil(sized(each, overhead, samples and samples / failures) / _BATCHES)
        return _Design(
            search,
            histories,
            0.0,
            0,
            _BATCHES * histories * each + overhead,
            math.ceil(_BATCHES * histories * failures),
        )

    search = search._replace(guide=_limited(sampler, machine, guide, pilot.forks))
    bulk, (state, batches, is_first, _) = sampler.bulk, _thinned(pilot.forks, _PILOT_BRANCHES)
    if samples is None or samples > cached:  # else they are one chunk, whatever it costs
        Branches(sampler, machine, search._replace(window=tried), 1, _PILOT_BRANCHES).scores(state, batches, is_first)
    relevant = max(pilot.relevant_steps, 1e-3)
    # Plain histories for each branch: more if they differ in their faults, which then last through many steps.
    per_branch = min(1.0 if search.guide.most_faults else 1 / relevant, _TRUNK_STEPS / pilot.steps)
    each = (sampler.bulk - bulk) / _PILOT_BRANCHES + per_branch * pilot.steps * step_work
    size = sized(each, sampler.overhead, samples)
    nearly_free = int(
        np.clip(overhead / (2 * _BATCHES * pilot.steps * step_work), 2, 16)
    )  # beside the cost of the calls
    histories = max(math.ceil(size * per_branch / _BATCHES), nearly_free)
    keep = min(size / (_BATCHES * histories * relevant), 1.0)
    work = size * each + nearly_free * _BATCHES * pilot.steps * step_work + sampler.overhead
    return _Design(search, histories, keep, size, work, size)


def _is_common(machine: Machine, window: Window, pilot: Walked, n: int) -> bool:
    if any(isinstance(gate, NotGate) for gate in machine.layout.gates):  # a forced failure may be a remedy
        return True
    scores = pilot.scores[:, 0] / n
    if window.target is Target.POINTS:
        return bool(scores[DOWN, list(window.checked)].min() > 3 * _COMMON)
    failures = np.cumsum(scores[FAILURES])[list(window.checked)].min()
    downtime = scores[DOWNTIME].sum() / (window.end - window.times[0])
    return bool(failures > max(pilot.steps / _STEPS_PER_BRANCH, 3 * _COMMON) or downtime > _COMMON)


def _limited(sampler: Sampler, machine: Machine, guide: Guide, forks: Forks) -> Guide:
    """With the most risk and the most faults of an ordinary state."""
    estimate = guide.estimate_risk(sampler, machine, forks.state)
    weights = (forks.passed + 1e-300) * forks.state.up[machine.root]
    if not weights.any():
        return guide._replace(most_risk=0.0, most_faults=0)
    risk, faults, brief = (
        float(np.quantile(each.astype(np.float64), share, weights=weights / weights.max(), method="inverted_cdf"))
        for each, share in ((estimate.risk, _ORDINARY), (estimate.faults, _ORDINARY), (estimate.brief_faults, _USUAL))
    )
    return guide._replace(most_risk=risk, most_faults=faults, most_brief_faults=brief)


def _thinned(forks: Forks, most: int) -> Forks:
    kept = np.arange(0, len(forks.passed), max(len(forks.passed) // most, 1))
    return Forks(forks.state.take(kept), forks.batches[kept], forks.is_first[kept], forks.passed[kept])


def _round(stream: Stream, design: _Design, sampling: Sampling, numbers: range, pooled: int) -> tuple[Array, float]:
    """The scores of these chunks, each the mean of `pooled`, and the work that they took."""
    work, workers = partial(_chunk, stream, design, pooled), sampling.workers
    outcomes: Iterable[tuple[Array | None, float]]
    outcomes = workers.map(work, numbers) if workers and len(numbers) > 1 else map(work, numbers)
    found, spent, size = [], 0.0, design.samples * pooled
    for number, (scores, own) in zip(numbers, outcomes, strict=True):
        if scores is None:
            raise refusals.too_many_events(stream.node, design.search.window.end)
        found.append(scores)
        spent += own
        if sampling.progress:
            sampling.progress(size * number, size * numbers[-1])
    return np.concatenate(found, axis=1), spent


def _chunk(stream: Stream, design: _Design, pooled: int, number: int) -> tuple[Array | None, float]:
    allow_deep_trees()
    np.empty(CELLS // 2)  # as in `sampling_plan`: the C library then keeps the memory of smaller arrays
    sampler = stream.sampler(number, 3 * limits.SIMULATION_BUDGET + 5 * design.work * pooled)
    try:
        with quiet():
            machine = machine_of(stream.node, unfolded=True)
            return sum(_batches(sampler, machine, design) for _ in range(pooled)) / np.array(pooled), sampler.spent
    except OverBudgetError:
        return None, sampler.spent


def _batches(sampler: Sampler, machine: Machine, design: _Design) -> Array:
    scores, forks, _, _ = walk(sampler, machine, design.search, _BATCHES, design.histories, design.keep)
    if forks is not None:
        ended, branches = scores[ENDED], Branches(sampler, machine, design.search, _BATCHES, design.branches)
        scores = branches.scores(forks.state, forks.batches, forks.is_first)
        scores[ENDED] = ended
    return scores / design.histories
