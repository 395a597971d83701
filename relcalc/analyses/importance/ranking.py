"""`importance`: what each component's failure, or its perfection, would mean to the system."""

import math
from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from relcalc.analyses import result_warnings
from relcalc.analyses.importance.fussell_vesely import cut_set_unions
from relcalc.analyses.importance.gain import Gain, effects_at, gains
from relcalc.analyses.importance.planning import NOISE, Plan
from relcalc.analyses.importance.sites import Basis, Site
from relcalc.analyses.importance.steps import Effect, Sweep
from relcalc.analyses.results import FORMAT, plain
from relcalc.analyses.tree import without_installation
from relcalc.errors import InputError, UnsolvableError
from relcalc.evaluator.walk import Evaluator
from relcalc.model.system import Model
from relcalc.numerics.arrays import TINY, quiet
from relcalc.numerics.times import Times

__all__ = ["Component", "Importance", "importance"]

_TARGET = 1e-6  # relative; a figure less sure than this gets a warning
_REFUSED = {
    "montecarlo": NOISE,
    "pearson": "Pearson's curves have no components, and their tails are not the system's",
    "phasetype": "one chain for the whole tree has no components",
}


@dataclass(frozen=True)
class Component:
    """One row. None is undefined."""

    path: str
    name: str | None
    birnbaum: float
    criticality: float | None
    raw: float | None
    rrw: float | None
    fussell_vesely: float | None
    mttf_gain: float | None
    kind: str
    copies: int  # the row is that of one among so many
    basis: Basis


@dataclass(frozen=True)
class ImportanceAccuracy:
    kind: Literal["numerical", "statistical", "approximation"]
    unreliability_error: float | None


@dataclass(frozen=True)
class Importance:
    name: str | None
    time_unit: str | None
    time: float
    unreliability: float
    components: tuple[Component, ...]  # by falling criticality
    accuracy: ImportanceAccuracy
    warnings: tuple[str, ...]

    def to_dict(self) -> dict[str, Any]:
        """The JSON document, as Python data."""
        return {"format": FORMAT, **plain(self)}


@quiet()
def importance(model: Model, time: float, evaluator: Evaluator) -> Importance:
    if evaluator.method.name in _REFUSED:
        raise UnsolvableError(
            f"importance cannot use --method {evaluator.method.name}: {_REFUSED[evaluator.method.name]}",
            hint="use --method auto",
        )
    if not 0 <= time < math.inf:
        raise InputError(f"importance needs a finite time that is not negative, not {time:g}")
    if model.system.has_service:
        raise UnsolvableError("importance does not rank the unreliability of a model with `test` or `replace`")
    system = evaluator.prepared(model.system, (time,))
    plan = Plan(system, evaluator)
    _, unreliability, error = (float(each[0]) for each in plan.solution.answer.error_estimate(Times.of(time)))
    found = {effect.site: effect for effect in effects_at(plan, Sweep(Times.of(time)), floors=True)}
    effects = [found.get(site) or _no_effect(site, unreliability) for site in plan.rows()]

    warnings = [
        *model.warnings,
        *result_warnings.below_zero(system, kept=False),
        *result_warnings.few(list(plan.solution.warnings)),
    ]
    # As in `evaluate`, the MTTF leaves out installation times unless there is repair.
    life = Plan(without_installation(system), evaluator) if system.has_installation and not system.has_repair else plan
    added = {} if life.solution.answer.never > 0 else gains(life)
    if added is None:
        added = {}
        warnings.append("The MTTF gains are left out: too many components start or end at times of their own.")
    warnings += _warnings(plan, effects, added, unreliability)
    unions, remarks = cut_set_unions(system, time, evaluator)
    warnings += remarks
    rows = [_row(effect, added.get(effect.site.key), unions.get(effect.site.path)) for effect in effects]
    # Rounded, so that equal components keep the order of the file.
    rows.sort(key=lambda row: (-float(f"{row.criticality or 0.0:.11e}"), -float(f"{row.birnbaum:.11e}")))
    if plan.solution.approximate:
        accuracy = ImportanceAccuracy("approximation", None)
    else:
        accuracy = ImportanceAccuracy("statistical" if plan.solution.answer.statistical else "numerical", error)
    return Importance(model.name, model.time_unit, time, unreliability, tuple(rows), accuracy, tuple(warnings))


def _no_effect(site: Site, unreliability: float) -> Effect:
    """Of a site that the pass does not reach: a dead end of a network, or a part that others always outweigh."""
    nothing = np.zeros(1)
    return Effect(site, site.basis, nothing, nothing, unreliability, nothing, nothing)


def _row(effect: Effect, gain: Gain | None, union: float | None) -> Component:
    site, share = effect.site, 1 / effect.site.alternatives
    birnbaum, saved = share * float(effect.birnbaum[0]), float(effect.saved[0])
    perfect = (effect.perfect or 0.0) + (1 - share) * saved
    unreliability = perfect + share * saved  # from the row's own terms, so that rounding keeps the ratios in range
    return Component(
        path=site.path,
        name=site.node.name,
        birnbaum=birnbaum,
        criticality=_ratio(share * saved, unreliability),
        raw=_ratio(perfect + birnbaum, unreliability),
        rrw=_ratio(unreliability, perfect),
        fussell_vesely=None if union is None else _ratio(union, unreliability),
        mttf_gain=share * gain.value if gain else None,
        kind=site.node.kind,
        copies=site.copies,
        basis=effect.basis,
    )


def _ratio(top: float, bottom: float) -> float | None:
    return top / bottom if bottom else math.inf if top else None


def _warnings(plan: Plan, effects: list[Effect], added: dict[Hashable, Gain], unreliability: float) -> list[str]:
    general = [f"{site.path} is ranked as a whole: {why.rstrip('.')}." for site, why in plan.whole.items()]
    if unreliability < TINY:
        general.append("The unreliability is 0 at this time, or below 1e-300, so the ratios to it say nothing.")
    if plan.solution.answer.statistical:
        general.append("A part of the system is simulated, so every figure carries its sampling error.")
    unsure = []
    for effect in effects:
        gain = added.get(effect.site.key, Gain(0.0, 0.0))
        figures = {
            "Birnbaum importance": (effect.birnbaum[0], effect.birnbaum_noise[0], 1.0),
            "criticality": (effect.saved[0], effect.saved_noise[0], max(unreliability, TINY)),
            "MTTF gain": (gain.value, 0.0 if plan.solution.answer.statistical else gain.error, 1.0),
        }
        for what, (value, error, unit) in figures.items():
            if error > _TARGET * abs(value) + TINY:
                unsure.append(f"The {what} of {effect.site.path} is only good to {error / unit:.1e}.")
    return [*result_warnings.few(general), *result_warnings.few(unsure)]
