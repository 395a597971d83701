"""What `importance` is asked to rank, with the defaults that the model gives."""

from collections.abc import Sequence

from relcalc.analyses.importance.ranking import Importance, importance, importance_of_unavailability
from relcalc.errors import InputError, Problem
from relcalc.evaluator.walk import Evaluator
from relcalc.model.queries.long_run_class import is_restored_for_ever
from relcalc.model.queries.negation import changing_negation
from relcalc.model.queries.phases import the_mission
from relcalc.model.queries.time_independence import is_time_independent
from relcalc.model.service_level import part_without_failure_rate
from relcalc.model.system import Model


def rankings(
    model: Model, of: str | None, times: Sequence[float], mission: float | None, evaluator: Evaluator
) -> list[Importance]:
    """A ranking for each time. A system that has no life, and a mission, can only be ranked by unavailability."""
    system = model.system
    lifeless = bool(changing_negation(system) or part_without_failure_rate(system))
    if of not in (None, "unreliability", "unavailability"):
        raise InputError(f"importance is of unreliability or of unavailability, not of {of!r}")
    if mission and (times or of == "unreliability"):
        hint = "give --mission for the mean unavailability, or --at for a figure at one time"
        raise InputError([Problem("a mission ranks by mean unavailability, and by nothing else", hint=hint)])
    if of == "unreliability" or (of is None and not lifeless and not mission):
        return [importance(model, time, evaluator) for time in times or [_default_time(model)]]
    if not times and not mission and not is_restored_for_ever(system) and not part_without_failure_rate(system):
        mission = model.mission
        times = [] if mission else [_default_time(model, "it is not restored for ever, so ")]
    if not times:
        return [importance_of_unavailability(model, None, mission, evaluator)]
    return [importance_of_unavailability(model, time, None, evaluator) for time in times]


def _default_time(model: Model, why: str = "") -> float:
    if model.at:
        return max(model.at)
    if phased := the_mission(model.system):
        return phased.bounds[-1]
    if is_time_independent(model.system):
        return 0.0
    hint = "give it with --at, such as --at 5"
    if not why and is_restored_for_ever(model.system):
        hint += "; or rank the long run with --of unavailability"
    raise InputError([Problem(f"{why}importance depends on the mission time", hint=hint)])
