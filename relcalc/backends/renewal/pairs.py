"""A structure at two times: how much likelier it is to be down, or to fail, at both than if they were independent.

When failures are rare, a structure is down through one minimal cut set. At two times it is down through the same
one, or through one in which members have been exchanged for others. The first kind is the structure function of the
members' chances of being down at both times. The second comes from adding, to each member's chance, that of its being
down at the first time and an outsider at the second. What is left out is smaller by the members' unavailability.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from relcalc.backends.renewal.parts import Block, Part
from relcalc.numerics.arrays import TINY, Array
from relcalc.numerics.tails import Tails
from relcalc.structure.function import StructureFunction

_STEP = 1e-5  # relative, of the finite difference for a second derivative


class State(NamedTuple):
    """At one time: the unavailability and the failure intensity."""

    down: Array
    rate: Array


class Joint(NamedTuple):
    """At the earlier and the later time. Each `fails` is for a unit of time."""

    down_down: Array
    fails_down: Array
    down_fails: Array
    fails_fails: Array


class Pair(NamedTuple):
    earlier: State
    later: State
    joint: Joint

    @property
    def independent(self) -> Joint:
        (down, rate), (then_down, then_rate) = self.earlier, self.later
        return Joint(down * then_down, rate * then_down, down * then_rate, rate * then_rate)


class Cells(NamedTuple):
    """Each is a later time, and a short stretch of lags back from it."""

    later: Array
    least: Array
    most: Array


def excess(system: Block, cells: Cells) -> tuple[Array, Array]:
    """The joint intensity of failures less the product of the two intensities: a low and a high estimate."""
    found: dict[Block | Part, tuple[Pair, Pair]] = {}
    for each in system.inner_first:
        if isinstance(each, Part):
            found[each] = (_of_part(each, cells),) * 2
            continue
        low, high = zip(*(found[member] for member in each.members), strict=True)
        fewest = _of_block(each, low, most=False)
        is_exact = each.quorum and (len(low) == 1 or each.quorum.failures in (1, sum(each.quorum.copies)))
        same = is_exact and all(one is other for one, other in zip(low, high, strict=True))
        found[each] = fewest, fewest if same else _of_block(each, high, most=True)
    one, other = (pair.joint.fails_fails - pair.independent.fails_fails for pair in found[system])
    return one, other


def _of_part(part: Part, cells: Cells) -> Pair:
    lag, after, long_run = (cells.least + cells.most) / 2, part.tables.aftermath, part.tables.long_run
    earlier, later = (
        State(points.down, intensity.value)
        for points, intensity in (part.tables.at(cells.later - part.delay - back) for back in (lag, 0.0))
    )
    # The intensity after a failure may have poles, so it is averaged over the cell.
    extra = np.interp(cells.most, after.lags, after.extra_failures) - np.interp(
        cells.least, after.lags, after.extra_failures
    )
    return Pair(
        earlier,
        later,
        Joint(
            earlier.down * np.interp(lag, after.lags, after.down_after_down, right=long_run.down),
            earlier.rate * np.interp(lag, after.lags, after.down_after_failure, right=long_run.down),
            earlier.down * np.interp(lag, after.lags, after.rate_after_down, right=long_run.frequency),
            earlier.rate * np.maximum(long_run.frequency + extra / (cells.most - cells.least), 0.0),
        ),
    )


def _of_block(block: Block, members: Sequence[Pair], *, most: bool) -> Pair:
    if block.quorum == (1, (1,)):
        return members[0]
    earlier = _combined(block.function, [member.earlier for member in members])
    later = _combined(block.function, [member.later for member in members])
    apart = [member._replace(joint=member.independent) for member in members]
    together, alone = (
        np.array(_through_cuts(block.function, _exchanged(block, each, most))) for each in (members, apart)
    )
    joint = np.array(Pair(earlier, later, members[0].joint).independent) + together - alone
    return Pair(earlier, later, Joint(*np.maximum(joint, 0.0)))


def _combined(function: StructureFunction, members: Sequence[State]) -> State:
    return State(*function.combine([Tails(1 - down, down, rate) for down, rate in members])[1:])


def _exchanged(block: Block, members: Sequence[Pair], most: bool) -> list[Joint]:
    """Each member's joint values, with those of its being up again while one outside the cut set takes its place."""
    anew = [(each.later.down - each.joint.down_down, each.later.rate - each.joint.down_fails) for each in members]
    outsiders = _outsiders(block, np.maximum(anew, 0.0), most)
    joints = []
    for (earlier, _, joint), (down, rate) in zip(members, outsiders, strict=True):
        was_down, failed = np.maximum([earlier.down - joint.down_down, earlier.rate - joint.fails_down], 0.0)
        joints.append(Joint(*np.add(joint, [was_down * down, failed * down, was_down * rate, failed * rate])))
    return joints


def _outsiders(block: Block, values: Array, most: bool) -> Array:
    """For each member: the least (or the most) that the values can add up to, over those who can take its place."""
    if block.quorum is None:
        return np.asarray((values.sum(axis=0) - values) * most)
    failures, copies = block.quorum
    others = np.tensordot(np.array(copies, dtype=np.float64), values, 1) - values
    smallest, largest, outside = values.min(axis=0), values.max(axis=0), sum(copies) - failures
    if most:
        return np.asarray(np.minimum(others - (failures - 1) * smallest, outside * largest).clip(min=0.0))
    return np.asarray(np.maximum(others - (failures - 1) * largest, outside * smallest))


def _through_cuts(function: StructureFunction, members: Sequence[Joint]) -> Joint:
    """The structure function of `down_down`, and its derivatives by the earlier time, by the later, and by both."""
    step = _STEP / np.max([each.fails_down / (each.down_down + TINY) for each in members], axis=0).clip(1e-200, 1e200)
    columns = []
    for down, fails_down, down_fails, fails_fails in members:
        downs = np.minimum(np.concatenate([down, down, down, down + step * fails_down]), 1.0)
        columns.append(Tails(1 - downs, downs, np.concatenate([fails_down, down_fails, fails_fails, down_fails])))
    _, downs, rates = function.combine(columns)
    fails_down, down_fails, fails_fails, moved = rates.reshape(4, -1)
    return Joint(downs[: step.size], fails_down, down_fails, fails_fails + (moved - down_fails) / step)
