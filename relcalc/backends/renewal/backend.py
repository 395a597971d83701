"""The renewal back end: the first failure of a structure whose parts are repaired independently, with any laws."""

from collections import Counter
from dataclasses import replace
from functools import cache

from relcalc.backends.protocol import Backend, Context, Question
from relcalc.errors import UnsolvableError
from relcalc.lifetimes.base import Lifetime
from relcalc.lifetimes.families.lookup import from_law
from relcalc.lifetimes.transforms.mixture import mixture
from relcalc.lifetimes.transforms.shifted import Shifted
from relcalc.lifetimes.transforms.timing import timed
from relcalc.model.groups import Voting
from relcalc.model.laws import Law
from relcalc.model.node import Node
from relcalc.model.queries.coupling import (
    PERFECT,
    independent_sets,
    is_coupled,
    is_repaired_independently,
    is_series,
    without_fatal_parts,
)
from relcalc.numerics.arrays import quiet

_USELESS = 0.3  # relative error of the mean, past which the terms that were left out are no longer small


class Renewal(Backend):
    name = "renewal"
    asymptotic = applies_timing = True

    def claims(self, node: Node, question: Question) -> bool:
        """Parts whose failure alone is fatal, and members of a series, are first taken apart by the other back ends."""
        if question is not Question.FIRST_FAILURE or not is_repaired_independently(node):
            return False
        node = _on_its_own_clock(node)
        return all(part == PERFECT for part, _ in without_fatal_parts(node)[0]) and len(independent_sets(node)) == 1

    def first_failure(self, node: Node, context: Context) -> Lifetime:
        from relcalc.backends.renewal.draws import outcomes
        from relcalc.backends.renewal.lifetime import FirstOfCluster

        group = _with_ages_on_parts(_on_its_own_clock(node))
        if list(drawn := outcomes(group)) != [group]:
            return timed(node, mixture([(chance, context.lifetime(each)) for each, chance in drawn.items()]))
        _check_members(group)
        with quiet():
            availability = context.availability(group, over_time=True)
            if availability.statistical:
                raise UnsolvableError("the availability of its members can only be simulated")
            if not availability.long_run.frequency > 0:
                raise UnsolvableError(
                    "in the long run it stays up or stays down, so it has no steady rate of failures",
                    hint="use --method auto",
                )
            lifetime = FirstOfCluster(availability, node.age, _lives(group))
        if not lifetime.moments.mean_error < _USELESS * lifetime.moments.mean:
            raise UnsolvableError(
                "its failures are not rare and separate enough for the renewal method", hint="use --method auto"
            )
        return Shifted(lifetime, node.installed_at) if node.installed_at else lifetime


def _on_its_own_clock(node: Node) -> Node:
    return replace(node, age=0.0, installed_at=0.0, shared=None)


def _with_ages_on_parts(root: Node) -> Node:
    """A series has lasted to its age if each of its members has."""

    def passed_down(node: Node) -> Node:
        body = node.body
        if not (node.age and node.has_repair and isinstance(body, Voting) and is_series(node)):
            return node
        if is_coupled(node) or any(member.installed_at or member.shared_items for member, _ in node.members):
            return node
        return replace(
            node, age=0.0, body=body.mapped(lambda each: passed_down(replace(each, age=each.age + node.age)))
        )

    return root.rewritten(passed_down, lambda node: node.has_repair)


def _lives(root: Node) -> list[tuple[Lifetime, bool, int]]:
    """The laws of the components that are sure to fail, each with whether it is repaired and its copies."""

    @cache
    def count(node: Node) -> Counter[tuple[Law, bool]]:
        if isinstance(node.body, Law):
            return Counter([] if node.body.restores_itself else [(node.body, node.has_repair)])
        found = Counter[tuple[Law, bool]]()
        for member, copies in node.members:
            found.update({kind: copies * each for kind, each in count(member).items()})
        return found

    lives = ((from_law(law), repaired, copies) for (law, repaired), copies in count(root).items())
    return [each for each in lives if not each[0].never]


def _check_members(root: Node) -> None:
    """A group whose availability needs a chain must be able to have one, or it would be simulated in vain."""
    from relcalc.lifetimes.markov.phases import Phases

    for group in root.walk():
        if group.members and group.has_repair and (group.age or is_coupled(group)):
            laws = [law for part in group.walk() for law in (part.body, part.repair) if isinstance(law, Law)]
            if not all(law.restores_itself or Phases.of(law) for law in laws):
                message = f"{group.label} has members that act on each other, or an age, and laws that no chain holds"
                raise UnsolvableError(message, group.place, "use --method auto")


RENEWAL = Renewal()
