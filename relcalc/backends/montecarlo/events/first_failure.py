"""The first failure of a group with repair.

The independent members of a series race: they take turns, and each drops a history once another has ended it.
So a member that seldom fails is followed no further than the series lives.
"""

from collections.abc import Iterator, Mapping
from itertools import count

import numpy as np

from relcalc.backends.montecarlo.events.cycle_skipping import CycleSkipper
from relcalc.backends.montecarlo.events.machine import machine_of
from relcalc.backends.montecarlo.events.state import FAR
from relcalc.backends.montecarlo.events.work_forecast import WorkForecast
from relcalc.backends.montecarlo.sampler import Extent, Sampler
from relcalc.model.groups import Member, Voting
from relcalc.model.node import Node
from relcalc.numerics.arrays import Array

_LONGEST_TURN = 7  # events between two looks at which histories are over
_AFTER_SKIP = 3  # events: a second failure and two repairs


def first_failure(sampler: Sampler, node: Node, n: int) -> Array:
    ends = np.full(n, np.inf)
    runners = []
    for member in in_series(sampler.extents, node):
        if sampler.extents[member.node].eventful:
            runners.append(_run(sampler, member, ends))
        else:
            np.minimum(ends, sampler.copies(member, n).min(axis=0), out=ends)
    while runners:
        runners = [runner for runner in runners if next(runner, False)]
    return ends


def in_series(extents: Mapping[Node, Extent], node: Node, copies: int = 1) -> Iterator[Member]:
    """The independent nodes of which the first to fail ends this one."""
    body = node.body
    splits = isinstance(body, Voting) and body.is_series and body.crews is None and not body.has_common_cause
    acts_as_one = node.has_repeated_events or node.age or node.installed_at or node.replacement
    if splits and extents[node].eventful and not acts_as_one:
        for member in node.members:
            yield from in_series(extents, member.node, copies * member.copies)
    else:
        yield Member(node, copies)


def _run(sampler: Sampler, member: Member, ends: Array) -> Iterator[bool]:
    """Lower `ends` to the member's first failures, one turn at a time."""
    machine = machine_of(member.node)
    owners = np.tile(np.arange(len(ends)), member.copies)
    state = machine.start(sampler, len(owners))
    forecast, skipper = WorkForecast(sampler, len(owners)), CycleSkipper(sampler, machine)
    for turn in count():
        events = _AFTER_SKIP if skipper.skip(state) else min(1 + turn // 4, _LONGEST_TURN)
        until, failed_at = np.minimum(ends[owners], FAR), np.where(state.up[machine.root], np.inf, state.now)
        for _ in range(events):
            _, over = machine.step(sampler, state, until)
            np.minimum(failed_at, state.now, out=failed_at, where=~state.up[machine.root])
        sampler.spend(len(owners) * (2 + 0.2 * machine.leaves), 20)
        failed = np.flatnonzero(failed_at < np.inf)
        np.minimum.at(ends, owners[failed], failed_at[failed])
        going = np.flatnonzero(~over & (state.now < ends[owners]) & ~machine.lasts(sampler, state))
        if not going.size:
            return
        forecast.review(going.size, state.now, until)
        if going.size < 0.9 * len(owners):
            state, owners = state.take(going), owners[going]
        yield True
