"""`importance`: what each component's failure, or its perfection, would mean to the system."""

import math
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np

from relcalc.analyses import result_warnings
from relcalc.analyses.importance import downtime
from relcalc.analyses.importance.downtime import Effects
from relcalc.analyses.importance.fussell_vesely import cut_set_unions
from relcalc.analyses.importance.gain import Gain, gains
from relcalc.analyses.importance.planning import NOISE, Plan
from relcalc.analyses.importance.sites import Basis, Site
from relcalc.analyses.importance.sources import Unreliability
from relcalc.analyses.importance.steps import Effect
from relcalc.analyses.measured_data import contradictions
from relcalc.analyses.results import FORMAT, OPTIONAL, plain
from relcalc.analyses.tree import without_installation
from relcalc.errors import InputError, UnsolvableError
from relcalc.evaluator.walk import Evaluator
from relcalc.model.node import Node
from relcalc.model.system import Model
from relcalc.numerics.arrays import TINY, quiet

__all__ = ["Component", "Importance", "importance", "importance_of_unavailability"]

Kind = Literal["numerical", "statistical", "approximation"]

_TARGET = 1e-6  # relative; a figure less sure than this gets a warning
_RENEWAL_TARGET = 1e-2  # in its place under the renewal method, whose figures have 3 digits and their differences 2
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
    kind: Kind
    unreliability_error: float | None
    unavailability_error: float | None = field(default=None, metadata=OPTIONAL)


@dataclass(frozen=True)
class Importance:
    name: str | None
    time_unit: str | None
    time: float | None  # None over a mission, and in the long run
    unreliability: float | None  # None if the unavailability is ranked
    components: tuple[Component, ...]  # by falling criticality
    accuracy: ImportanceAccuracy
    warnings: tuple[str, ...]
    unavailability: float | None = field(default=None, metadata=OPTIONAL)
    mission: float | None = field(default=None, metadata=OPTIONAL)

    def to_dict(self) -> dict[str, Any]:
        """The JSON document, as Python data."""
        return {"format": FORMAT, **plain(self)}


@quiet()
def importance(model: Model, time: float, evaluator: Evaluator) -> Importance:
    """The components ranked by their importance to the unreliability at a time."""
    system = _prepared(model, time, evaluator)
    plan, chance, _ = found = downtime.at_one_time(Plan(system, Unreliability(evaluator)), time)
    # As in `evaluate`, the MTTF leaves out installation times unless there is repair.
    installed = system.has_installation and not system.has_repair
    life = Plan(without_installation(system), Unreliability(evaluator)) if installed else plan
    added, remarks = None, ["The MTTF gains are left out: they are not found under `test` or `replace`."]
    if not system.has_service:
        added = {} if life.solution.answer.never > 0 else gains(life)
        remarks = ["The MTTF gains are left out: too many components start or end at times of their own."] * (
            added is None
        )
    unions, more = cut_set_unions(system, time, evaluator)
    rows, kind, warnings = _ranked(model, found, "unreliability", added or {}, unions)
    accuracy = ImportanceAccuracy(kind, None if kind == "approximation" else chance.error)
    return Importance(model.name, model.time_unit, time, chance.value, rows, accuracy, (*warnings, *remarks, *more))


@quiet()
def importance_of_unavailability(
    model: Model, time: float | None, mission: float | None, evaluator: Evaluator
) -> Importance:
    """The components ranked by unavailability: at a time, over a mission or, with neither, in the long run."""
    system = _prepared(model, time or 0.0, evaluator)
    if time is not None:
        found = downtime.at_a_time(system, time, evaluator)
    elif mission is not None:
        found = downtime.over_a_mission(system, mission, evaluator)
    else:
        found = downtime.in_the_long_run(system, evaluator)
    unions, remarks = dict[str, float](), list[str]()
    if time is not None or not (mission or system.has_service):  # a union's mean is not that of the events' means
        unions, remarks = cut_set_unions(system, math.inf if time is None else time, evaluator, repaired=True)
    rows, kind, warnings = _ranked(model, found, "unavailability", {}, unions)
    warnings += tuple(remarks)
    accuracy = ImportanceAccuracy(kind, None, None if kind == "approximation" else found.chance.error)
    return Importance(model.name, model.time_unit, time, None, rows, accuracy, warnings, found.chance.value, mission)


def _prepared(model: Model, time: float, evaluator: Evaluator) -> Node:
    if evaluator.method.name in _REFUSED:
        raise UnsolvableError(
            f"importance cannot use --method {evaluator.method.name}: {_REFUSED[evaluator.method.name]}",
            hint="use --method auto",
        )
    if not 0 <= time < math.inf:
        raise InputError(f"importance needs a finite time that is not negative, not {time:g}")
    return evaluator.prepared(model.system, (time,))


def _ranked(
    model: Model, found: Effects, measure: str, added: dict[Hashable, Gain], unions: Mapping[str, float]
) -> tuple[tuple[Component, ...], Kind, tuple[str, ...]]:
    """The rows, the kind of their accuracy, and the warnings."""
    plan, (chance, _), reached = found.plan, found.chance, {effect.site: effect for effect in found.effects}
    effects = [reached.get(site) or _no_effect(site, chance) for site in plan.rows()]
    warnings = (
        *model.warnings,
        *result_warnings.below_zero(model.system, kept=False),
        *result_warnings.few(contradictions(model.system)),
        *result_warnings.few(list(plan.solution.warnings)),
        *_warnings(plan, effects, added, measure, chance),
    )
    rows = [_row(effect, added.get(effect.site.key), unions.get(effect.site.path), chance) for effect in effects]
    # Rounded, so that equal components keep the order of the file.
    rows.sort(key=lambda row: (-float(f"{row.criticality or 0.0:.11e}"), -float(f"{row.birnbaum:.11e}")))
    sampled: Kind = "statistical" if plan.solution.answer.statistical else "numerical"
    return tuple(rows), "approximation" if plan.solution.approximate else sampled, warnings


def _no_effect(site: Site, unreliability: float) -> Effect:
    """The effect of a site that cannot matter: a dead end of a network, or a part that others always outweigh."""
    nothing = np.zeros(1)
    return Effect(site, site.basis, nothing, nothing, unreliability, nothing, nothing)


def _row(effect: Effect, gain: Gain | None, union: float | None, chance: float) -> Component:
    site, share = effect.site, 1 / effect.site.alternatives
    birnbaum, saved = share * float(effect.birnbaum[0]), float(effect.saved[0])
    perfect = (effect.perfect or 0.0) + (1 - share) * saved
    # From the row's own terms, so that rounding keeps the ratios in range. Under `not` those may cancel.
    unreliability = perfect + share * saved if saved >= 0 else chance
    return Component(
        path=site.path,
        name=site.node.name,
        birnbaum=birnbaum,
        criticality=_ratio(share * saved, unreliability),
        raw=_ratio(max(perfect + birnbaum, 0.0), unreliability),
        rrw=_ratio(unreliability, perfect),
        fussell_vesely=None if union is None else _ratio(union, unreliability),
        mttf_gain=share * gain.value if gain else None,
        kind=site.node.kind,
        copies=site.copies,
        basis=effect.basis,
    )


def _ratio(top: float, bottom: float) -> float | None:
    return top / bottom if bottom else math.inf if top else None


def _warnings(plan: Plan, effects: list[Effect], added: dict[Hashable, Gain], measure: str, chance: float) -> list[str]:
    general = [f"{site.path} is ranked as a whole: {why.rstrip('.')}." for site, why in plan.whole.items()]
    if chance < TINY:
        general.append(f"The {measure} is 0 at this time, or below 1e-300, so the ratios to it say nothing.")
    if plan.solution.answer.statistical:
        general.append("A part of the system is simulated, so every figure carries its sampling error.")
    unsure, target = [], _RENEWAL_TARGET if "renewal" in plan.solution.backends else _TARGET
    for effect in effects:
        gain = added.get(effect.site.key, Gain(0.0, 0.0))
        figures = {
            "Birnbaum importance": (effect.birnbaum[0], effect.birnbaum_noise[0], 1.0),
            "criticality": (effect.saved[0], effect.saved_noise[0], max(chance, TINY)),
            "MTTF gain": (gain.value, 0.0 if plan.solution.answer.statistical else gain.error, 1.0),
        }
        if effect.birnbaum[0] < 0 < chance:  # the chance with the site failed is then a difference
            failed = (effect.perfect or 0.0) + effect.birnbaum[0]
            figures["RAW"] = max(failed, chance), effect.birnbaum_noise[0], chance
        for what, (value, error, unit) in figures.items():
            if error > target * abs(value) + TINY:
                unsure.append(f"The {what} of {effect.site.path} is only good to {error / unit:.1e}.")
    return [*result_warnings.few(general), *result_warnings.few(unsure)]
