"""The kinds of group whose lives are drawn without events. Any other is refused by name."""

from collections.abc import Callable
from typing import Any, NamedTuple

from relcalc.backends.montecarlo.direct import (
    dynamic_tree,
    loads,
    negation,
    phases,
    priority,
    series_parallel,
    spares,
    static,
)
from relcalc.backends.montecarlo.sampler import Sampler, Shared
from relcalc.errors import UnsolvableError
from relcalc.model import groups
from relcalc.model.node import Group, Node
from relcalc.numerics.arrays import Array


def _all_members(group: Group) -> float:
    return 2.0 * sum(copies for _, copies in group.members)


def _one_entry(group: Group) -> float:
    return 1.0 + max(copies for _, copies in group.members)


def _voting_rows(group: groups.Voting) -> float:
    return _one_entry(group) if static.is_folded(group) else _all_members(group)


class Rule(NamedTuple):
    """`lives(sampler, group, n, shared)` draws n lives of the group, without its own `age` and `installed_at`."""

    lives: Callable[[Sampler, Any, int, Shared | None], Array]
    rows: Callable[[Any], float] = _all_members  # the numbers that it holds at once for one history
    repeats: Callable[[Any], float] | None = None  # how often a history holds its list of members, if not once
    follows_one_member: bool = False  # a history's life is one member's, whatever repair that member holds
    follows_repair: bool = False  # it needs no event simulator for the repair below it


_RULES: dict[type, Rule] = {
    groups.Voting: Rule(static.voting, _voting_rows),
    groups.Choice: Rule(static.choice, lambda _: 2.0, follows_one_member=True),
    groups.Negation: Rule(negation.negation),
    groups.Phases: Rule(phases.phases, phases.rows, follows_repair=True),
    groups.Network: Rule(static.network),
    groups.Standby: Rule(spares.standby, _one_entry),
    groups.ColdSpare: Rule(spares.cold_spare),
    groups.PriorityStandby: Rule(loads.priority_standby),
    groups.Priority: Rule(priority.priority),
    groups.DynamicTree: Rule(dynamic_tree.dynamic_tree, dynamic_tree.rows),
    groups.SeriesParallel: Rule(
        series_parallel.series_parallel, series_parallel.mean_parts, series_parallel.mean_parts
    ),
}


def rule_for(node: Node) -> Rule:
    if (rule := _RULES.get(type(node.body))) is None:
        raise UnsolvableError(f"simulation has no rule for {node.label}", node.place, "use --method exact")
    return rule
