"""How many histories to run, and in which chunks.

A pilot measures the work of a history. The chunks follow from that alone, each has a random stream of its own,
and their outcomes are added in order, so the result is the same to the last bit wherever they run.
"""

import math
import operator
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property, partial, reduce
from typing import NamedTuple, TypeVar

import numpy as np

from relcalc import limits
from relcalc.backends.montecarlo import refusals
from relcalc.backends.montecarlo.extent import Extents
from relcalc.backends.montecarlo.sampler import CELLS, Sampler
from relcalc.backends.montecarlo.source import OverBudgetError
from relcalc.backends.montecarlo.tree_sampler import TreeSampler
from relcalc.backends.protocol import Sampling
from relcalc.model.node import Node
from relcalc.model.recursion import allow_deep_trees
from relcalc.numerics.arrays import quiet

Outcome = TypeVar("Outcome")
# Runs so many histories of the node. It must pickle, and its outcomes must add with +.
Measure = Callable[[Sampler, Node, int], Outcome]

DEFAULT_SAMPLES = 100_000
_PILOT = 100, 1000  # the fewest histories, and the most
_PILOT_PARTS = 8192
_LONGEST_PILOT = 2.5, 15  # budgets, when its end is in sight: by default, and with a number of samples named
_BLOCK = 2**15  # histories drawn together: their arrays stay in the processor's cache
_CHUNK_WORK = 2e7  # enough to be worth sending to a worker


class _Chunk(NamedTuple):
    number: int
    histories: int
    block: int
    allowance: float
    ceiling: float


@dataclass(frozen=True)
class Stream:
    """The random numbers for one question about one node."""

    node: Node
    seed: int
    purpose: int

    @cached_property
    def extents(self) -> Extents:
        return Extents()

    def __reduce__(self) -> tuple[type["Stream"], tuple[Node, int, int]]:
        return Stream, (self.node, self.seed, self.purpose)

    def sampler(self, chunk: int, allowance: float) -> Sampler:
        key = (int(self.node.fingerprint, 16), self.purpose, chunk)
        return TreeSampler(np.random.SeedSequence(self.seed, spawn_key=key), allowance, self.extents)


def _run_chunk(stream: Stream, measure: Measure[Outcome], chunk: _Chunk) -> tuple[Outcome | None, float, float]:
    """The outcome, or None if it outran its allowance; and the two kinds of work that it took."""
    allow_deep_trees()
    # Once it has freed a large block, the C library keeps the memory of smaller ones instead of mapping it anew.
    np.empty(CELLS // 2)
    sampler = stream.sampler(chunk.number, chunk.allowance)
    sampler.ceiling = chunk.ceiling
    blocks = (min(chunk.block, chunk.histories - done) for done in range(0, chunk.histories, chunk.block))
    try:
        with quiet():
            outcome = reduce(operator.add, (measure(sampler, stream.node, block) for block in blocks))
    except OverBudgetError:
        return None, sampler.bulk, sampler.overhead
    return outcome, sampler.bulk, sampler.overhead


def pilot_size(parts: float) -> int:
    return int(min(max(_PILOT_PARTS / parts, _PILOT[0]), _PILOT[1]))


class SamplingPlan:
    """`wanted` histories. With a `budget`, fewer if they would take more work than that."""

    def __init__(
        self, stream: Stream, sampling: Sampling, wanted: int, budget: float | None, *, by_events: bool = False
    ) -> None:
        self.stream, self.sampling, self.planned, self.budget = stream, sampling, wanted, budget
        self.done = 0
        self._chunks, self._spent = 0, 0.0
        self._bulk = self._overhead = 0.0  # the work of one history, and of one block
        self._parts = stream.extents.parts(stream.node)
        self._pilot = min(pilot_size(self._parts), wanted)
        if self._parts > limits.SIMULATED_PARTS or self._parts * self._pilot > limits.SIMULATION_BUDGET:
            raise refusals.too_large(stream.node, self._parts)
        held = stream.extents[stream.node].held
        if by_events:
            held = max(held, 8 * self._parts)
        self._block = int(min(max(CELLS / held, 1), _BLOCK))

    def pilot(self, measure: Measure[Outcome]) -> Outcome:
        """Run the first histories, and settle how many there will be in all."""
        ceiling, longest = (budgets * limits.SIMULATION_BUDGET for budgets in _LONGEST_PILOT)
        if self.budget is None:
            ceiling = min(max(ceiling, limits.SIMULATION_WORK * self._pilot / self.planned), longest)
        chunk = _Chunk(0, self._pilot, self._block, limits.SIMULATION_BUDGET, ceiling)
        outcome, bulk, overhead = _run_chunk(self.stream, measure, chunk)
        if outcome is None:
            raise refusals.too_much_work(self.stream.node)
        self.done, self._chunks, self._spent = self._pilot, 1, bulk + overhead
        # The longest of a block's histories sets its number of steps, and grows as the logarithm of its size.
        self._bulk, self._overhead = bulk / self._pilot, 1.5 * overhead / math.ceil(self._pilot / self._block)
        if self.budget is None:
            if self._work(self.planned) > limits.SIMULATION_WORK:
                raise refusals.too_many_samples(self.stream.node, self._affordable(limits.SIMULATION_WORK))
        elif self._work(self.planned - self.done) > self.budget - self._spent:
            self.planned = min(self.planned, max(self.done, self._affordable(self.budget - self._spent, self.done)))
        return outcome

    def run(self, measure: Measure[Outcome], up_to: float = math.inf) -> Iterator[Outcome]:
        """The outcomes of the next chunks, until `up_to` histories are done, or all."""
        histories = int(min(up_to, self.planned)) - self.done
        size = self._block * math.ceil(_CHUNK_WORK / self._work(self._block))
        counts = [min(size, histories - done) for done in range(0, histories, size)]
        # The pilot has shown that histories end, so a chunk is stopped only if it meets some that are far longer.
        allowance = 4 * self._work(min(size, histories)) + limits.SIMULATION_BUDGET
        chunks = (
            _Chunk(number, count, self._block, allowance, 2 * allowance)
            for number, count in enumerate(counts, self._chunks)
        )
        self._chunks += len(counts)
        work, workers = partial(_run_chunk, self.stream, measure), self.sampling.workers
        outcomes: Iterable[tuple[Outcome | None, float, float]]
        outcomes = workers.map(work, chunks) if workers and len(counts) > 1 else map(work, chunks)
        for count, (outcome, bulk, overhead) in zip(counts, outcomes, strict=True):
            self._spent += bulk + overhead
            if outcome is None or self._spent > 2 * limits.SIMULATION_WORK:
                raise refusals.too_much_work(self.stream.node)
            self.done += count
            if self.budget is not None and self._spent > 2 * self.budget:  # the pilot was far too hopeful
                self.planned = self.done
            if self.sampling.progress:
                self.sampling.progress(self.done, self.planned)
            yield outcome
            if self.done == self.planned:
                return

    def total(self, measure: Measure[Outcome]) -> Outcome:
        first = self.pilot(measure)
        return reduce(operator.add, self.run(measure), first)

    def _work(self, histories: int) -> float:
        return histories * self._bulk + math.ceil(histories / self._block) * self._overhead

    def _affordable(self, work: float, besides: int = 0) -> int:
        """A round number of histories: those that the work pays for, and some `besides`."""
        blocks, rest = divmod(max(work, 0.0), self._work(self._block))
        histories = besides + int(blocks * self._block + max(rest - self._overhead, 0.0) / self._bulk)
        return histories - histories % int(10 ** max(len(str(histories)) - 2, 0))


def sampling_plan_for(node: Node, sampling: Sampling, purpose: int, *, by_events: bool = False) -> SamplingPlan:
    """As many histories as the user named; or else the default number, as far as the budget goes."""
    stream = Stream(node, sampling.seed, purpose)
    if sampling.samples is None:
        return SamplingPlan(stream, sampling, DEFAULT_SAMPLES, limits.SIMULATION_BUDGET, by_events=by_events)
    if sampling.samples > limits.SAMPLES:
        raise refusals.too_many_samples(node, limits.SAMPLES)
    return SamplingPlan(stream, sampling, sampling.samples, None, by_events=by_events)
