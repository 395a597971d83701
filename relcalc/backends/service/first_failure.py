"""The time to first failure of a node that holds tests or replacements."""

from dataclasses import replace

from relcalc import limits
from relcalc.availability.scheduled.periods import periods, pushed_down
from relcalc.backends.protocol import Context
from relcalc.backends.service.chain import first_failure_chain
from relcalc.backends.service.plant import is_memoryless
from relcalc.backends.service.structures import structure_of
from relcalc.errors import UnsolvableError
from relcalc.lifetimes.base import Lifetime, integrable
from relcalc.lifetimes.families.lookup import from_law
from relcalc.lifetimes.families.probability import Probability
from relcalc.lifetimes.markov.phases import Phases
from relcalc.lifetimes.periodic.absorption import PeriodicAbsorption
from relcalc.lifetimes.periodic.base import WithCalendar, recurrences_of
from relcalc.lifetimes.periodic.renewed import Renewed
from relcalc.lifetimes.structures.structured import Structured
from relcalc.lifetimes.structures.voting import voting
from relcalc.lifetimes.transforms.hazard_share import hazard_share
from relcalc.lifetimes.transforms.shifted import Shifted
from relcalc.lifetimes.transforms.timing import timed
from relcalc.model.groups import Choice, Member, Voting
from relcalc.model.laws import Law
from relcalc.model.node import Node
from relcalc.model.queries.coupling import without_fatal_parts
from relcalc.model.queries.crews import crews_bind
from relcalc.model.queries.sharing import is_static
from relcalc.numerics.periodic.calendar import Recurrence, cycle_of


def first_failure(node: Node, context: Context) -> Lifetime:
    if node.installed_at:
        inner = context.lifetime(replace(node, installed_at=0.0))
        return _with_calendar(
            Shifted(inner, node.installed_at), [each.later(node.installed_at) for each in recurrences_of(inner)]
        )
    if isinstance(node.body, Law):
        return of_component(node, node.body)
    if cycle := periods(node):
        first, new = (integrable(context.lifetime(each)) for each in (cycle.first, cycle.new))
        return _checked(Renewed(first, cycle.length, new, cycle.length))
    if _ends_with_its_members(node) and (members := pushed_down(node) if node.renewed_every else node):
        return _of_structure(members, context)
    if isinstance(node.body, Voting) and node.body.beta and not node.has_repair and not node.body.load_sharing:
        return _with_common_cause(node.body, context)
    if node.has_repeated_events and all(_is_plain(part) for part in node.walk() if part.members):
        fatal, rest = without_fatal_parts(node)
        if rest != node:
            return _of_series([*fatal, Member(rest)], context)
    return _checked(PeriodicAbsorption(first_failure_chain(node)))


def of_component(node: Node, law: Law) -> Lifetime:
    """A component's first failure. Tests and repairs come after it, so only replacement has an effect."""
    new = from_law(law)
    period = node.renewed_every or node.renewed_at_age
    if not period or is_memoryless(Phases.of(law)):
        return timed(node, new)
    left = period - node.age if node.renewed_at_age else period
    if left <= 0:  # it is overdue at the start
        return Renewed(new, period, new, period)
    return Renewed(timed(node, new), left, new, period)


def _ends_with_its_members(node: Node) -> bool:
    """Whether the first failures of its independent parts decide its own."""
    body = node.body
    if not is_static(node):
        return False
    if not replace(node, replacement=None).has_repair:
        return not node.renewed_every or _is_series(node)
    return not node.has_repeated_events and not crews_bind(node) and (_is_series(node) or isinstance(body, Choice))


def _is_series(node: Node) -> bool:
    return isinstance(node.body, Voting) and node.body.is_series


def _is_plain(group: Node) -> bool:
    return is_static(group) and not group.renewed_every and not crews_bind(group)


def _of_structure(node: Node, context: Context) -> Lifetime:
    if isinstance(node.body, Voting) and node.body.is_series and not node.has_repeated_events:
        return _of_series(list(node.members), context)
    structure = structure_of(node)
    if isinstance(structure, bool):
        return Probability(float(not structure), float(structure))
    members = [context.lifetime(part) for part in structure.parts]
    return _with_calendar(Structured(structure.function, members), _recurrences(members))


def _of_series(members: list[Member], context: Context) -> Lifetime:
    lives = [(context.lifetime(node), copies) for node, copies in members]
    if len(lives) == 1 and lives[0][1] == 1:
        return lives[0][0]
    return _with_calendar(voting(sum(copies for _, copies in lives), lives), _recurrences([life for life, _ in lives]))


def _with_common_cause(group: Voting, context: Context) -> Lifetime:
    """Members that are only replaced by age stay equally old, so the shock takes its share of their one hazard."""
    member = context.lifetime(group.members[0].node)
    if group.beta == 1 or group.n == 1:
        return member
    alone = voting(group.k, [(hazard_share(member, 1 - group.beta), group.n)])
    return _with_calendar(voting(2, [(hazard_share(member, group.beta), 1), (alone, 1)]), _recurrences([member]))


def _recurrences(members: list[Lifetime]) -> list[Recurrence]:
    return list(dict.fromkeys(each for member in members for each in recurrences_of(member)))


def _with_calendar(lifetime: Lifetime, recurrences: list[Recurrence]) -> Lifetime:
    """Beside a sample's noise, the kinks of the other members do not count."""
    return _checked(WithCalendar(lifetime, recurrences)) if recurrences and not lifetime.statistical else lifetime


def _checked(lifetime: Lifetime) -> Lifetime:
    """Refuse now what its moments would take too long for, while simulation can still step in."""
    if cycle_of(recurrences_of(lifetime), 1).size > limits.TESTS_IN_A_PERIOD:
        raise UnsolvableError(
            f"over {limits.TESTS_IN_A_PERIOD:,} tests and replacements fall within its longest interval"
        )
    return lifetime
