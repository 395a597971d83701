"""Where in a phased mission the risk lies."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from relcalc.analyses.results import PhaseResult, Result
from relcalc.evaluator.walk import Evaluator
from relcalc.lifetimes.base import Lifetime
from relcalc.model.groups import Group, Phases
from relcalc.model.groups.phases import JUST_BEFORE
from relcalc.model.node import Node
from relcalc.model.queries.phases import the_mission
from relcalc.numerics.arrays import quiet
from relcalc.numerics.times import Times

_ROUNDING = 1e-13  # relative: two diagrams may give one probability with this difference


class _State(NamedTuple):
    reliability: float
    unreliability: float
    error: float


def sampled_times(mission: Phases | None) -> tuple[float, ...]:
    """The times at which a simulation must count failures."""
    return (*mission.bounds[:-1], *(end * JUST_BEFORE for end in mission.bounds[1:])) if mission else ()


def with_phases(result: Result, system: Node, evaluator: Evaluator) -> Result:
    """The result with a row for each phase.

    The end of a phase leaves out the first moment of the next, so its figures are those of the mission cut short there.
    """
    if result.mttf is None or (mission := the_mission(system)) is None:
        return result
    life = evaluator.lifetime(system)
    starts = _states(life, mission.bounds[:-1])
    if life.statistical:
        ends = _states(life, [end * JUST_BEFORE for end in mission.bounds[1:]])
    else:
        lives = (evaluator.lifetime(_cut_short(system, mission, count)) for count in range(1, len(starts) + 1))
        ends = [_states(each, [end])[0] for each, end in zip(lives, mission.bounds[1:], strict=True)]
    before = [_State(1.0, 0.0, 0.0), *ends]
    known = result.accuracy.kind != "approximation"
    rows = (
        PhaseResult(
            name=phase.name,
            end=end,
            unreliability=last.unreliability,
            reliability=last.reliability,
            error=last.error if known else None,
            risk=_rise(earlier, last),
            risk_at_start=_rise(earlier, first),
            risk_error=earlier.error + last.error if known else None,
        )
        for phase, end, earlier, first, last in zip(
            mission.phases, mission.bounds[1:], before, starts, ends, strict=False
        )
    )
    return replace(result, phases=tuple(rows))


@quiet()
def _states(life: Lifetime, times: Sequence[float]) -> list[_State]:
    return list(map(_State._make, np.array(life.error_estimate(Times.of(times))).T.tolist()))


def _cut_short(system: Node, mission: Phases, count: int) -> Node:
    short = mission.needing([needs for needs, _ in mission.members[:count]])
    done: dict[int, Node] = {}

    def visit(node: Node) -> Node:
        if node.body is mission:
            return replace(node, body=short)
        if id(node) not in done and isinstance(node.body, Group) and node.body.static:
            done[id(node)] = replace(node, body=node.body.mapped(visit))
        return done.get(id(node), node)

    return visit(system)


def _rise(earlier: _State, later: _State) -> float:
    """The rise of F, found from the smaller tails. A rise within their rounding counts as 0."""
    if later.unreliability < 0.5:
        rise = later.unreliability - earlier.unreliability
    else:
        rise = earlier.reliability - later.reliability
    return rise if rise > _ROUNDING * min(later.unreliability, later.reliability) else 0.0
