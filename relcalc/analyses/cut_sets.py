"""`cutsets`: the smallest sets of components whose failure fails the system."""

import math
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal

from relcalc import limits
from relcalc.analyses import result_warnings
from relcalc.analyses.event_chances import Chances, event_chances
from relcalc.analyses.results import FORMAT, plain
from relcalc.errors import InputError, UnsolvableError
from relcalc.evaluator.walk import Evaluator
from relcalc.formats.hints import listed
from relcalc.model.groups import Phases
from relcalc.model.queries.long_run_class import is_restored_for_ever
from relcalc.model.queries.negation import has_negation
from relcalc.model.queries.paths import ROOT
from relcalc.model.queries.phases import the_mission
from relcalc.model.queries.time_independence import is_time_independent
from relcalc.model.system import Model
from relcalc.numerics.arrays import EPSILON, quiet
from relcalc.structure.cutsets.analysis import Families
from relcalc.structure.cutsets.events import Event, Logic
from relcalc.structure.cutsets.ranking import Entry, likeliest

DEFAULT_TOP = 20


@dataclass(frozen=True)
class CutSet:
    """One cut set, or all that differ from it only in which identical copies have failed."""

    components: tuple[str, ...]
    probability: float | None  # of one such set; None if no time is known
    error: float | None
    order: int
    count: int  # the cut sets that it stands for


@dataclass(frozen=True)
class CutSets:
    name: str | None
    time_unit: str | None
    time: float | None  # infinite for the long run
    basis: Literal["unreliability", "unavailability"] | None  # what a component's probability is
    count: int
    by_order: Mapping[str, int]
    single_points: tuple[CutSet, ...]  # the likeliest components whose failure alone fails the system
    cut_sets: tuple[CutSet, ...]
    max_order: int | None  # of those listed; the counts are of all
    groups: tuple[str, ...]  # those that count as one component, as `components` names them
    accuracy: Literal["numerical", "statistical", "approximation"]
    warnings: tuple[str, ...]

    def to_dict(self) -> dict[str, Any]:
        """The JSON document, as Python data."""
        return {"format": FORMAT, **plain(self)}


@quiet()
def cut_sets(
    model: Model, time: float | None, evaluator: Evaluator, *, top: int = DEFAULT_TOP, max_order: int | None = None
) -> CutSets:
    if top > limits.LISTED_CUT_SETS:
        raise InputError(f"at most {limits.LISTED_CUT_SETS:,} cut sets can be listed; all of them are counted")
    time = _own_time(model) if time is None else time
    system = evaluator.prepared(model.system, () if time is None else (time,))
    logic = Logic(system, lambda node: True, loosely=True)
    root, events = Families(logic).root, list(logic.events.values())
    if len(events) == 1 and _is_opaque(events[0]):
        group = events[0].node
        message = f"{group.label} has no cut sets, since its state does not follow from which of its parts have failed"
        raise UnsolvableError(message, group.place, "'relcalc importance' ranks its parts where that can be done")
    known = None
    if time is not None and model.has_probabilities and not any(isinstance(node.body, Phases) for node in logic.loose):
        known = event_chances(events, time, evaluator, repaired=system.has_repair)
    chances = known and {event: float(state.failure[0]) for event, state in known.states.items()}
    warnings = [*model.warnings, *result_warnings.few(list(known.warnings if known else ()))]
    if known and logic.loose:
        known = known._replace(accuracy="approximation")
        loose = listed(dict.fromkeys(node.label for node in logic.loose))
        warnings.append(f"The probabilities take the members of {loose} as independent, and in use from the start.")
    if has_negation(system):
        warnings.append("Negated events are dropped from the cut sets, so their probabilities are upper bounds.")
    if time is not None and model.has_probabilities and known is None:
        warnings.append("A set has no one probability here, since that depends on the phase in which each part fails.")
    names = _names(events)
    place = {event: index for index, event in enumerate(events)}

    def rows(entries: list[Entry]) -> tuple[CutSet, ...]:
        found = [_row(entry, names, place, known) for entry in entries]
        return tuple(sorted(found, key=lambda row: (-float(f"{row.probability or 0.0:.11e}"), row.order)))

    alone = likeliest(root, chances, top + sum(event.is_group for event in events), 1)
    return CutSets(
        name=model.name,
        time_unit=model.time_unit,
        time=time,
        basis=None if known is None else "unavailability" if system.has_repair else "unreliability",
        count=sum(root.orders.values()),
        by_order={str(order): root.orders[order] for order in sorted(root.orders)},
        single_points=rows(
            [each for each in alone if any(e.order for e in each.events) and not any(map(_is_opaque, each.events))][
                :top
            ]
        ),
        cut_sets=rows(likeliest(root, chances, top, max_order)),
        max_order=max_order,
        groups=tuple(names[event.path] for event in events if _is_opaque(event)),
        accuracy=known.accuracy if known else "numerical",
        warnings=tuple(warnings),
    )


def _own_time(model: Model) -> float | None:
    if not model.has_probabilities:
        return 0.0
    if model.at:
        return max(model.at)
    if mission := the_mission(model.system):
        return mission.bounds[-1]
    if is_time_independent(model.system):
        return 0.0
    return math.inf if is_restored_for_ever(model.system) else None


def _is_opaque(event: Event) -> bool:
    return event.is_group and not event.parts


def _names(events: list[Event]) -> dict[str, str]:
    """For each path, its shortest end that tells it from all others."""
    steps: dict[str, list[str]] = {}
    for event in events:
        name = event.node.name
        if name and event.path.endswith(f"/{name}"):  # a name may hold a slash
            steps[event.path] = [*event.path.removesuffix(f"/{name}").split("/"), name]
        else:
            steps[event.path] = [name or event.node.kind] if event.path == ROOT else event.path.split("/")
        steps |= {path: path.split("/") for path in event.parts}
    names: dict[str, str] = {}
    for length in range(1, max(map(len, steps.values()), default=0) + 1):
        ends = {path: "/".join(own[-length:]) for path, own in steps.items() if path not in names}
        uses = Counter(ends.values())
        names |= {path: end for path, end in ends.items() if uses[end] == 1 or length >= len(steps[path])}
    return names


def _row(entry: Entry, names: dict[str, str], place: dict[Event, int], known: Chances | None) -> CutSet:
    failed = sorted(entry.events.items(), key=lambda item: place[item[0]])
    any_copies = entry.sets == math.prod(math.comb(event.copies, copies) for event, copies in failed)
    components = []
    for event, copies in failed:
        for path, each in (event.parts or {event.path: 1}).items():
            if copies == event.copies:
                components.append(f"{copies * each} × {names[path]}" if copies * each > 1 else names[path])
            else:
                some = "any " if any_copies and each == 1 else ""
                components.append(f"{some}{copies * each} of {event.copies * each} × {names[path]}")
    order = sum(event.order * copies for event, copies in failed)
    if known is None:
        return CutSet(tuple(components), None, None, order, entry.sets)
    factors = [(float(known.states[event].failure[0]), known.errors[event], copies) for event, copies in failed]
    probability = math.prod(chance**copies for chance, _, copies in factors)
    if all(chance for chance, _, _ in factors):
        growth = sum(copies * math.log1p(error / chance + EPSILON) for chance, error, copies in factors)
        error = probability * math.expm1(min(growth, 700.0))
    else:
        error = math.prod(min(chance + error, 1.0) ** copies for chance, error, copies in factors)
    return CutSet(
        tuple(components), probability, None if known.accuracy == "approximation" else error, order, entry.sets
    )
