"""Splitting a problem into parts that share no free parameter and no item, over which every criterion is a sum.

That holds if the system is a series, and the objective and each requirement is either a sum (of functions of
parameters, and of multiples of measures that add up over a series) or a linear function of one chance, whose
logarithm adds up. It is read from the text of the model, so it holds for every design.
"""

from collections.abc import Hashable, Iterable
from typing import NamedTuple

from relcalc.analyses.optimization.figures import both_chances
from relcalc.analyses.optimization.trials import Problem
from relcalc.formats.problems import Fault
from relcalc.formats.quantities.requirements import sides
from relcalc.formats.quantities.summands import NotASumError, Splitter, Summands
from relcalc.formats.series import SeriesOutline
from relcalc.model.measures import Term

_ADDITIVE = ("hazard", "part_failures", "replacements")


class Part(NamedTuple):
    free: tuple[str, ...]
    members: tuple[int, ...]  # of the series


class Criterion(NamedTuple):
    """The objective, or a requirement."""

    text: str
    groups: frozenset[frozenset[str]]  # of free parameters, one for each summand
    terms: tuple[Term, ...]


class Separation(NamedTuple):
    outline: SeriesOutline
    parts: list[Part]
    criteria: list[Criterion]  # the objective first


def separated(problem: Problem) -> Separation | None:
    outline = problem.template.outline(problem.settings)
    if outline is None:
        return None
    model, objective = problem.posed()
    splitter = Splitter(outline.definitions, problem.axes)
    try:
        criteria = [_criterion(problem.goal.objective, splitter.of_expression(problem.goal.objective), objective.terms)]
        for requirement in model.requirements:
            left, _, right = sides(requirement.text)
            summands = splitter.of_expression(left).plus(splitter.of_expression(right))
            criteria.append(_criterion(requirement.text, summands, requirement.terms))
        uses = [
            {name for used in each.parameters for name in splitter.of_parameter(used).free} for each in outline.members
        ]
    except (NotASumError, Fault):
        return None
    ties: list[Iterable[Hashable]] = [[name] for name in problem.axes]
    ties += [group for criterion in criteria for group in criterion.groups]
    ties += [[at, *uses[at], *((block,) for block in each.shared)] for at, each in enumerate(outline.members)]
    parts = [
        Part(
            tuple(name for name in problem.axes if name in tied),
            tuple(sorted(at for at in tied if isinstance(at, int))),
        )
        for tied in connected(ties)
    ]
    fixed = Part((), tuple(at for part in parts if not part.free for at in part.members))
    return Separation(outline, [fixed, *(part for part in parts if part.free)], criteria)


def _criterion(text: str, summands: Summands, terms: tuple[Term, ...]) -> Criterion:
    terms = tuple(dict.fromkeys(terms))
    is_one_chance = len(terms) == 1 and both_chances(terms[0]) and not summands.groups
    if summands.has_measures != bool(terms) or not (
        is_one_chance or all(each.measure.name in _ADDITIVE for each in terms)
    ):
        raise NotASumError
    return Criterion(text, summands.groups, terms)


def connected(ties: Iterable[Iterable[Hashable]]) -> list[set[Hashable]]:
    """The sets that remain when all that overlap are joined."""
    sets: dict[Hashable, set[Hashable]] = {}
    for tie in ties:
        largest, *others = sorted((sets.setdefault(item, {item}) for item in tie), key=len, reverse=True)
        for other in others:
            if other is not largest:
                largest |= other
                sets.update(dict.fromkeys(other, largest))
    return list({id(each): each for each in sets.values()}.values())
