"""The life of a phased mission: independent parts apart, and each of them one phase at a time."""

from functools import lru_cache

from relcalc.backends.diagram.phased_vote import phased_vote
from relcalc.backends.protocol import Context
from relcalc.errors import UnsolvableError
from relcalc.lifetimes.base import Lifetime, integrable
from relcalc.lifetimes.families.probability import Probability
from relcalc.lifetimes.phases.continued import Continued
from relcalc.lifetimes.phases.segment import Segment
from relcalc.lifetimes.phases.stage import Stage
from relcalc.lifetimes.structures.voting import voting
from relcalc.model.groups import Member, Phases
from relcalc.model.node import Node
from relcalc.model.queries.sharing import connected
from relcalc.numerics.arrays import quiet
from relcalc.numerics.tails import Estimate
from relcalc.numerics.times import Times
from relcalc.structure.bdd.decomposition import diagram_of
from relcalc.structure.gates import voting_node
from relcalc.structure.phases import NOTHING, MissionGates, Stretch, series_parts
from relcalc.structure.refusal import TooLargeError

_NEVER = Probability(0.0, 1.0)
_HINT = "--method montecarlo needs no diagram; or make one shared block of items that are always needed together"

Parts = list[tuple[int, Member]]  # each with the phase that needs it


def mission_lifetime(node: Node, body: Phases, context: Context) -> Lifetime:
    """Its smaller missions are asked for as nodes, so the evaluator solves each once, whatever it is a part of."""
    parts = [(phase, part) for phase, needs in enumerate(body.members) for part in series_parts(needs)]
    if not parts:
        return _NEVER
    if len(sets := _independent(parts)) > 1:
        return voting(len(sets), [(context.lifetime(_mission(node, body, each)), 1) for each in sets])
    if node.has_repair:
        raise UnsolvableError("repair within phases has no exact method", hint="use --method auto, which simulates it")
    last = parts[-1][0]
    later, error = phased_vote(node, body, parts, context) or (_by_diagram(node, body, last, context), 0.0)
    before = [each for each in parts if each[0] < last]
    earlier = integrable(context.lifetime(_mission(node, body, before))) if before else _NEVER
    return Continued(earlier, body.bounds[last], later, error)


def _independent(parts: Parts) -> list[Parts]:
    """In sets that share no item. Those that hold none at all are one set."""
    sets = connected(tuple(part for _, part in parts if part.node.shared_items))
    number = {part.node: index for index, members in enumerate(sets) for part in members}
    found: dict[int | None, Parts] = {}
    for phase, part in parts:
        found.setdefault(number.get(part.node), []).append((phase, part))
    return list(found.values())


def _mission(node: Node, body: Phases, parts: Parts) -> Node:
    needs: list[list[Member]] = [[] for _ in range(parts[-1][0] + 1)]
    for phase, part in parts:
        needs[phase].append(part)
    joined = [voting_node(sum(copies for _, copies in each), each, node) if each else NOTHING for each in needs]
    return Node(node.kind, body.needing(joined), node.name, place=node.place)


@quiet()
def _by_diagram(node: Node, body: Phases, last: int, context: Context) -> Lifetime:
    try:
        diagram, variables = diagram_of(MissionGates(node, body).gate)
    except TooLargeError as error:
        raise error.about(node, _HINT) from None
    if not variables:
        return Probability(float(not diagram.always_works), float(diagram.always_works))
    past, running = dict[int, Estimate](), dict[int, Lifetime]()
    for level, variable in enumerate(variables):
        life = integrable(context.lifetime(variable.node))
        if not isinstance(variable, Stretch):  # the draw of a choice
            past[level] = life.error_estimate(Times.of(0.0))
            continue
        phase = variable.phase
        span, aging = (body.bounds[phase], body.bounds[phase + 1]), variable.speed * body.phases[phase].duration
        segment = _segment(life, span, variable.age, aging, variable.survived)
        if phase == last:
            running[level] = segment
        else:
            past[level] = segment.final
    return Stage(diagram, past, running)


_segment = lru_cache(4096)(Segment)  # each phase asks for those of all earlier ones
