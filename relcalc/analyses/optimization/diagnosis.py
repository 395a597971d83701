"""What the designs that were tried say about the requirements: which of them bind, and which cannot be met."""

from collections.abc import Sequence

from relcalc.analyses.optimization.outcome import Unmet
from relcalc.analyses.optimization.search import moved, share_of, steps, value_at
from relcalc.analyses.optimization.trials import ACCURACY, Point, Trial, Trials, shortfall
from relcalc.analyses.sweep import whole_if_it_is
from relcalc.model.system import Requirement

_NEAREST = 30  # designs that are solved for each requirement, of those that were passed over for missing it
_NUDGE = 1e-4  # share of a continuous range
_AT_THE_EDGE = 1e-2  # a margin below this share of what a nudge changes


def named(trials: Trials, point: Point) -> dict[str, float]:
    return dict(zip(trials.problem.axes, map(whole_if_it_is, point), strict=True))


def try_around(trials: Trials, best: Trial) -> None:
    """Solve the designs next to the best, and the nearest of those that miss one requirement on parameters alone."""
    axes = list(trials.problem.axes.values())
    for point in (*steps(best.point, axes), *_nudged(trials, best)):
        trials.screened(point)

    def distance(trial: Trial) -> float:
        places = zip(axes, trial.point, best.point, strict=True)
        return sum(abs(share_of(axis, own) - share_of(axis, other)) for axis, own, other in places)

    unsolved = sorted((trial for trial in trials.values() if not trial.complete and trial.may_beat(best)), key=distance)
    for index in range(len(best.verdicts)):
        alone = [trial for trial in unsolved if [at for at in trial.unmet if trial.verdicts[at]] == [index]]
        for trial in alone[:_NEAREST]:
            if _shows_binding(trials.solved(trial.point), best, index):
                break
    for point in _nudged(trials, best):
        trials.solved(point)


def _nudged(trials: Trials, best: Trial) -> list[Point]:
    return [
        moved(best.point, index, value_at(axis, share_of(axis, best.point[index]) + step))
        for index, axis in enumerate(trials.problem.axes.values())
        for step in ((-_NUDGE, _NUDGE) if axis.continuous else ())
    ]


def binds(trials: Trials, best: Trial, index: int) -> bool:
    """A better design misses only this requirement, or a continuous range has been run up to its edge."""
    if any(_shows_binding(trial, best, index) for trial in trials.values()):
        return True
    nudged = (trials[point] for point in _nudged(trials, best) if point in trials)
    verdicts = (trial.verdicts[index] for trial in (*nudged, best) if trial.verdicts)
    *others, own = (None if found is None else found.margin for found in verdicts)
    return own is not None and any(other is not None and other < 0 and own < -_AT_THE_EDGE * other for other in others)


def _shows_binding(trial: Trial, best: Trial, index: int) -> bool:
    if trial.refusal is not None or trial.unmet != [index] or trial.score is None or best.score is None:
        return False
    return trial.score < best.score - ACCURACY * abs(best.score)


def in_order(requirements: Sequence[Requirement]) -> list[int]:
    """Those on parameters alone come first, since they are known of every design."""
    return sorted(range(len(requirements)), key=lambda index: bool(requirements[index].terms))


def unmet(trials: Trials, requirements: Sequence[Requirement]) -> Unmet | None:
    """The first requirement that no design meets, of those that meet the requirements before it."""
    judged = [trial for trial in trials.values() if trial.verdicts]
    pool, order = judged, in_order(requirements)
    for place, index in enumerate(order):
        if meeting := [trial for trial in pool if index not in trial.unmet]:
            pool = meeting
            continue
        # Those before it are no part of the reason if every design is known to miss it.
        alone = all(trial.verdicts[index] and index in trial.unmet for trial in judged)
        known = [(trial, found) for trial in (judged if alone else pool) if (found := trial.verdicts[index])]
        if not known:
            return None
        closest, found = min(known, key=lambda pair: shortfall(pair[1]))
        others = () if alone else tuple(requirements[earlier].text for earlier in order[:place])
        return Unmet(found.requirement, others, found.value, named(trials, closest.point), found)
    return None
