"""How long a life or a repair lasts, in a few rough figures."""

import math
from typing import NamedTuple

import numpy as np

from relcalc.backends.montecarlo import laws
from relcalc.backends.montecarlo.events.spells import Leaf
from relcalc.backends.montecarlo.rare.cumulative_hazards import INSTANT, cumulative_hazard
from relcalc.backends.montecarlo.sampler import Sampler
from relcalc.model.laws import Law, Probability
from relcalc.model.node import Node
from relcalc.model.state_diagram import StateDiagram

_DRAWS = 2048  # from which the mean and spread of a spell are judged
FORGOTTEN = 7.0  # what is left of the start after this many time constants, 0.1%, is far below any interval
SURELY_OVER = 16.0  # the cumulative hazard past which a spell is taken as over: one in ten million is not


class Spell(NamedTuple):
    """The figures are those of the spells that end."""

    mean: float
    variance: float
    long: float  # at a cumulative hazard of `FORGOTTEN`
    longest: float  # at `SURELY_OVER`
    is_long_tailed: bool = False


ENDLESS = Spell(math.inf, 0.0, math.inf, math.inf)


def summary_of(sampler: Sampler, of: Law | Node) -> Spell:
    """Of a law, or of the life of a group without repair."""
    law = Probability(0.0, 1.0) if isinstance(of, Law) and not of.may_be_finite else of
    draws = laws.draw(sampler, law, _DRAWS) if isinstance(law, Law) else sampler.lives(law, _DRAWS)
    finite = draws[draws < np.inf]
    if not finite.size:
        return ENDLESS
    longest, variance = float(finite.max()), float(np.var(finite - finite[0]))
    mean = float(finite.mean()) if variance else longest
    if isinstance(of, Law) and (hazard := cumulative_hazard(of)):
        long, longest = np.maximum(hazard.time_of(np.array([FORGOTTEN, SURELY_OVER])), 0.0).tolist()
        return Spell(mean, variance, long, longest, hazard.is_long_tailed)
    return Spell(mean, variance, longest, longest + 10 * math.sqrt(variance))


def replaced_by_age(leaf: Leaf, life: Spell) -> Spell:
    """The time from one failure to the next, which is about geometric."""
    age, hazard = leaf.node.renewed_at_age or 0.0, cumulative_hazard(leaf.life)
    if hazard is None:
        return life if life.mean <= age else ENDLESS
    mean = min(age, life.mean) / -np.expm1(-hazard.at(np.array([age]))[0])
    return Spell(mean, mean**2, FORGOTTEN * mean, SURELY_OVER * mean)


def failure_rate(leaf: Leaf, life: Spell, repair: Spell, end: float) -> float:
    """Roughly, up to this time."""
    law, node = leaf.node.body, leaf.node
    span = min(max(end, INSTANT), leaf.renewed_every, node.renewed_at_age or math.inf)
    if isinstance(law, Probability) and law.success:
        return law.failure / span
    is_restored = leaf.life.may_be_finite
    hazard = cumulative_hazard(law) if isinstance(law, Law) else None
    if hazard is None:
        cycle = life.mean + repair.mean if is_restored and repair.mean < math.inf else max(span, life.mean)
        return 1 / (min(cycle, max(leaf.renewed_every, life.mean)) or span)
    start, stop = hazard.at(np.array([node.age, node.age + span]))
    gained = float(np.nan_to_num(stop - start, nan=1.0))
    return max(min(gained, 1.0) / span, is_restored * (gained > 1) / max(life.mean, 1e-300))


def memory_of_diagram(diagram: StateDiagram, *, ends_at_failure: bool) -> float:
    """From the gap between the slowest rate of decay, which lasts, and the next."""
    generator = np.zeros((len(diagram.states),) * 2)
    for source, target, rate in diagram.transitions:
        generator[source, target] += rate
        generator[source, source] -= rate
    kept = [state for state in range(len(generator)) if not (ends_at_failure and state in diagram.down)]
    rates = np.sort(-np.linalg.eigvals(generator[np.ix_(kept, kept)]).real)
    if len(rates) < 2:
        return 0.0
    gap = max(rates[1] - rates[0], rates[0] / 2)
    return float(SURELY_OVER / gap) if gap > 1e-15 * rates[-1] else math.inf
