"""A group's members, and the values that are given for each of them."""

from collections.abc import Sequence
from decimal import Decimal
from itertools import groupby, islice
from operator import attrgetter

from relcalc.formats.problems import Fault
from relcalc.formats.yaml.grammar.chances import ROUNDING, complement, normalised, sum_to_one, total
from relcalc.formats.yaml.grammar.forms import Given
from relcalc.model.groups import Member
from relcalc.model.laws import Fixed
from relcalc.model.node import Node

_COPIES = attrgetter("copies")
UNREADABLE = Node("fixed", Fixed(0.0))  # stands in for a node with an error, so that its group can still be checked


def entries(given: Given) -> list[Member]:
    """The entries of `of`, as written: those with `count: 0` are still there."""
    members = _entries(given)
    for node, copies in members:
        if node.shared and copies > 1:
            given.warnings.append(("of", f"{node.shared} is shared, so its {copies} copies are all one item"))
    return members


def _entries(given: Given) -> list[Member]:
    of, n = given["of"], given.get("n")
    if not isinstance(of, list):
        if n is None:
            raise Fault("'of' is one node, so n must say how many copies there are", "add n, or make 'of' a list", "of")
        return [Member(of, n)]
    listed = size(of)
    if listed == 0:
        raise Fault("the group has no members", "give at least one a count above 0", "of")
    if n is not None and n != listed:
        hint = "leave n out with a list" if listed > 1 else "for n copies, write the node after 'of' without a list"
        raise Fault(f"n is {n}, but the list has {listed} member{'s' * (listed != 1)}", hint, "n")
    return of


def size(members: Sequence[Member]) -> int:
    return sum(map(_COPIES, members))


def present(members: Sequence[Member]) -> tuple[Member, ...]:
    return tuple(filter(_COPIES, members))


def with_values(members: list[Member], given: Given, key: str) -> tuple[tuple[Member, ...], tuple[float, ...]]:
    """The members and one value of `key` for each. An entry is split where its copies have different values."""
    values = given.get(key, 0.0)
    if not isinstance(values, list):
        kept = present(members)
        return kept, (values,) * len(kept)
    if len(values) == len(members):
        _refuse_if_ambiguous(members, len(values) == size(members), key)
        return present(members), tuple(value for value, member in zip(values, members, strict=True) if member.copies)
    if len(values) != size(members):
        raise _wrong_length(members, values, key, "give one number for all, or one for each member, the first included")
    remaining = iter(values)
    runs = [
        (Member(node, len(list(run))), value)
        for node, copies in members
        for value, run in groupby(islice(remaining, copies))
    ]
    return tuple(member for member, _ in runs), tuple(value for _, value in runs)


def weights(members: list[Member], given: Given) -> tuple[float, ...]:
    """The weight of each entry that is present, all its copies together."""
    n = size(members)
    if "weights" not in given:
        return tuple(member.copies / n for member in present(members))
    values: list[Decimal] = given["weights"] if isinstance(given["weights"], list) else [given["weights"]]
    if len(values) == len(members) and (sum_to_one(values) or len(values) != n - 1):
        _refuse_if_ambiguous(members, len(values) in (n, n - 1), "weights")
    elif len(values) in (n, n - 1):
        remaining = iter(values if len(values) == n else [*values, _rest(values)])
        values = [total(islice(remaining, member.copies)) for member in members]
    else:
        raise _wrong_length(members, values, "weights", "give one for each path; only the last may be left out")
    kept = [value for value, member in zip(values, members, strict=True) if member.copies]
    return tuple(normalised(kept, "the weights", "leave the last one out, and it takes the rest", "weights"))


def _rest(values: list[Decimal]) -> Decimal:
    rest = complement(values)
    if rest < -ROUNDING:
        message = f"the weights sum to {float(total(values)):.12g}, which leaves nothing for the last path"
        raise Fault(message, "weights sum to 1", "weights")
    return max(rest, Decimal(0))


def _refuse_if_ambiguous(members: list[Member], fits_members: bool, key: str) -> None:
    if fits_members and any(member.copies != 1 for member in members):
        message = f"{key} could be meant for the entries of the list, or for the members that count makes of them"
        raise Fault(message, "write the members out without count", key)


def _wrong_length(members: list[Member], values: Sequence[object], key: str, hint: str) -> Fault:
    return Fault(
        f"{key} has {len(values)} value{'s' * (len(values) != 1)}, but the group has {size(members)} members", hint, key
    )
