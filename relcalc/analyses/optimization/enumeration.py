"""Proof by trying every design."""

import math
import random
from itertools import product

from relcalc.analyses.optimization.trials import SMALL_STEPS, Trial, Trials

_SAMPLE = 200  # designs, from which the share that would have to be solved is estimated


def enumerate_designs(trials: Trials) -> None:
    """Where the objective needs no figures, designs are solved from the best down, until one is feasible."""
    problem = trials.problem
    points = product(*(axis.values for axis in problem.axes.values()))
    needs_figures = bool(problem.posed()[1].terms)
    trials.expect((problem.size or 0) * (SMALL_STEPS if needs_figures else 1))
    if needs_figures:
        for point in points:
            trials.tried(point)
        return
    candidates = [trial for trial in map(trials.screened, points) if trial.score is not None]
    trials.expect(len(candidates) * SMALL_STEPS)
    for trial in sorted(candidates, key=lambda each: each.score or 0.0):
        if trials.best is not None and not trial.may_beat(trials.best):
            break
        trials.tried(trial.point)


def is_affordable(trials: Trials) -> bool:
    """Whether the rest of the budget is likely to cover every design that could beat the best so far."""
    size = trials.problem.size or math.inf
    if size - len(trials) > trials.steps_left:
        return False
    draws = random.Random(trials.evaluator.sampling.seed)
    sample = [tuple(draws.choice(axis.values) for axis in trials.problem.axes.values()) for _ in range(_SAMPLE)]
    share = sum(is_open(trials.screened(point), trials.best) for point in sample) / _SAMPLE
    return size * (1 + share * (SMALL_STEPS - 1)) - len(trials) <= trials.steps_left


def is_open(trial: Trial, best: Trial | None) -> bool:
    """Whether the design could be feasible and better than the best."""
    return trial is not best and not trial.is_ruled_out and (best is None or trial.may_beat(best))
