"""The kinds of group: their keys, and the conditions between them."""

from dataclasses import replace

from relcalc.formats.problems import Fault
from relcalc.formats.yaml.grammar.data import PARTS
from relcalc.formats.yaml.grammar.dynamic import DYNAMIC
from relcalc.formats.yaml.grammar.forms import (
    CHANCE,
    COUNT,
    COUNT_OR_ZERO,
    EXACT_CHANCE,
    RATE,
    TIME,
    Given,
    Key,
    List,
    Plain,
    Table,
    Words,
)
from relcalc.formats.yaml.grammar.members import UNREADABLE, entries, present, size, weights, with_values
from relcalc.formats.yaml.grammar.negation import NEGATION
from relcalc.formats.yaml.grammar.network import NETWORK
from relcalc.formats.yaml.grammar.phases import PHASES
from relcalc.formats.yaml.grammar.series_parallel import SERIES_PARALLEL
from relcalc.model.groups import Choice, ColdSpare, Member, PriorityStandby, Standby, Voting
from relcalc.model.node import Node

_MEMBERS = {
    "of": Key(Plain.MEMBERS, "The members: a list of nodes, or one node with n.", required=True),
    "n": Key(COUNT, "The number of copies of the one node in `of`."),
}
_K = {"k": Key(COUNT, "How many members must work.", required=True)}
_CREWS = {
    "crews": Key(
        COUNT._replace(hint="for no limit, leave crews out"),
        "The most repairs at once, first come first served; no limit by default.",
    )
}
_COMMON_CAUSE = Table(
    "common_cause",
    "The beta-factor model.",
    {
        "beta": Key(CHANCE, "The share of a member's cumulative hazard that strikes all at once.", required=True),
        "beta_detected": Key(CHANCE, "The same share of the failures that diagnostics detect; beta by default."),
    },
    lambda given: (given["beta"], given.get("beta_detected")),
)
_REDUNDANCY = {
    "load_sharing": Key(
        List(RATE, or_one=True),
        "Added to each working member's hazard for every failed member: one rate, or one for each member.",
    ),
    "repair_assist": Key(RATE, "Added to each repair's rate for every working member."),
    **_CREWS,
    "common_cause": Key(_COMMON_CAUSE, "Failures that strike all of the identical members at once."),
}


def _voting(given: Given, k: int | None) -> Voting:
    written = entries(given)
    members, load_sharing = (
        with_values(written, given, "load_sharing") if "load_sharing" in given else (present(written), ())
    )
    n = size(members)
    _check_k(k or n, n)
    if "common_cause" in given:
        _check_alike(members)
    beta, beta_detected = given.get("common_cause", (0.0, None))
    if beta_detected is not None and not any(node.test or node is UNREADABLE for node, _ in members):
        raise Fault("beta_detected needs members that have test", "give beta alone", "common_cause")
    _warn_without_repair(given, members)
    return Voting(
        members,
        k or n,
        load_sharing if any(load_sharing) else (),
        given.get("repair_assist", 0.0),
        given.get("crews"),
        beta,
        None if beta_detected == beta else beta_detected,
    )


def _series(given: Given) -> Voting:
    if "parts" in given:
        given["of"] = given["parts"]
    return _voting(given, None)


def _standby(given: Given) -> Standby:
    members, dormancy = with_values(entries(given), given, "dormancy")
    _warn_without_repair(given, members)
    first, copies = members[0]
    if first.start_failure and copies == 1 and (first.repair is None or given.get("switch_back")):
        given.warnings.append(("of", f"start has no effect on {first.label}, which is first and so never waits"))
    return Standby(members, dormancy, given.get("switch", 1.0), given.get("crews"), given.get("switch_back", False))


def _cold_spare(given: Given) -> ColdSpare:
    k, unit = given["k"], given["of"]
    n = given.get("n", k)
    _check_k(k, n)
    spares, at_once = given.get("spares", 1), given.get("switch_in") == "at_once"
    return ColdSpare(k, n, spares, unit, given.get("spare", unit), at_once, given.get("switch", 1.0) if spares else 1.0)


def _choice(given: Given) -> Choice:
    members = entries(given)
    if "odds_at" not in given:
        return Choice(present(members), weights(members, given))
    if "weights" in given:
        raise Fault("choice has both weights and odds_at", "odds_at sets the weights, so give one of them", "odds_at")
    return Choice(present(members), (), given["odds_at"])


def _priority_standby(given: Given) -> PriorityStandby:
    return PriorityStandby(present(entries(given)), given["active_rate"])


def _check_k(k: int, n: int) -> None:
    if k > n:
        raise Fault(
            f"k is {k}, but the group has only {n} member{'s' * (n != 1)}",
            "k counts the members that must work, so it is at most n",
            "k",
        )


def _check_alike(members: tuple[Member, ...]) -> None:
    first, *others = (member.node for member in members)
    if any(node is UNREADABLE for node in (first, *others)):
        return
    if other := next((node for node in others if node != first and not _differ_in_test_times(node, first)), None):
        where = [f"{node.label} on line {node.place.line}" if node.place else node.label for node in (first, other)]
        hint = "for unlike members, put a shared block for the common cause in series with each"
        raise Fault(
            f"common_cause needs identical members, but {where[0]} differs from {where[1]}", hint, "common_cause"
        )


def _differ_in_test_times(one: Node, other: Node) -> bool:
    """Whether that is all that they differ in. Such members fail alike, so they can have a common cause."""
    if not one.test or not other.test or one.test.shares != other.test.shares:
        return False
    return replace(one, test=other.test) == other


def _warn_without_repair(given: Given, members: tuple[Member, ...]) -> None:
    for key in ("crews", "repair_assist", "switch_back"):
        if given.get(key) and not any(member.node.has_repair for member in members):
            given.warnings.append((key, f"{key} has no effect, since nothing in the group has repair"))
        elif key == "repair_assist" and given.get(key) and not any(member.node.repair for member in members):
            given.warnings.append((key, f"{key} has no effect, since it speeds only the repair of direct members"))


_TABLES = (
    Table(
        "series",
        "Works while all members work.",
        {**_MEMBERS, "of": _MEMBERS["of"]._replace(required=False), "parts": Key(PARTS, PARTS.meaning), **_CREWS},
        _series,
        either=("of", "parts"),
        short_for="of",
    ),
    Table(
        "parallel",
        "Works while one member works.",
        _MEMBERS | _REDUNDANCY,
        lambda given: _voting(given, 1),
        short_for="of",
    ),
    Table(
        "k_of_n",
        "Works while at least k members work.",
        _K | _MEMBERS | _REDUNDANCY,
        lambda given: _voting(given, given["k"]),
    ),
    Table(
        "standby",
        "One member runs, and the rest wait in order.",
        {
            **_MEMBERS,
            "switch": Key(CHANCE, "The chance that a switch-over succeeds; 1 by default."),
            "dormancy": Key(
                List(CHANCE._replace(hint="it runs from 0 for a cold spare to 1 for a hot one"), or_one=True),
                "How fast a waiting member ages, from 0 (cold, the default) to 1 (hot): for all, or for each member.",
            ),
            "switch_back": Key(Plain.FLAG, "The first working member always runs: once repaired, it takes over again."),
            **_CREWS,
        },
        _standby,
        short_for="of",
    ),
    Table(
        "cold_spare",
        "n units run, k must work, and cold spares replace failed ones.",
        {
            **_K,
            "n": Key(COUNT, "How many units run at the start; k by default."),
            "spares": Key(COUNT_OR_ZERO, "The number of spares; 1 by default."),
            "of": Key(Plain.NODE, "The unit.", required=True),
            "spare": Key(Plain.NODE, "The spare; by default the same as the unit."),
            "switch": Key(CHANCE, "The chance that a switch-over succeeds; 1 by default. A failed one ends the group."),
            "switch_in": Key(
                Words(("when_needed", "at_once")),
                "Start a spare only when fewer than k would work (the default), or at every failure.",
            ),
        },
        _cold_spare,
    ),
    Table(
        "choice",
        "One path is drawn at the start, and there is no fail-over.",
        {
            **_MEMBERS,
            "weights": Key(
                List(EXACT_CHANCE, or_one=True),
                "The chance of each path; equal by default. If the last is left out, it takes the rest.",
            ),
            "odds_at": Key(TIME, "Make each weight proportional to the path's R(t) / F(t) at this time."),
        },
        _choice,
        short_for="of",
    ),
    Table(
        "priority_standby",
        "Works while one member works. All age, and the first working one carries the load.",
        {**_MEMBERS, "active_rate": Key(RATE, "Added to the hazard of the first working member.", required=True)},
        _priority_standby,
    ),
    SERIES_PARALLEL,
    NETWORK,
    *DYNAMIC,
    NEGATION,
    PHASES,
)
GROUPS = {table.name: table for table in _TABLES}
