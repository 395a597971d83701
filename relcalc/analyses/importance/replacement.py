"""A group whose members act on each other, written again with one component perfect or failed."""

from dataclasses import replace

from relcalc.analyses.importance.sites import Site
from relcalc.model.groups import Voting
from relcalc.model.laws import Exponential, Probability
from relcalc.model.node import Node
from relcalc.model.queries.substitution import with_one_replaced


def with_site_set(group: Site, site: Site, *, perfect: bool) -> Node:
    """The group with one site made perfect (it never fails, under any load), or failed for good from the start."""
    law = Exponential(0.0) if perfect else Probability(1.0, 0.0)
    node = Node(site.node.kind, law, site.node.name, place=site.node.place, shared=site.node.shared)
    if site.node.renewed_every:  # it changes nothing here, and leaves the group with one calendar
        node = replace(node, replacement=site.node.replacement)
    while site is not group:
        assert site.parent is not None
        if (name := node.shared) is not None:
            return _with_item(group.node, name, node)
        changed = with_one_replaced(site.parent.node, site.node, node)
        assert changed is not None
        site, node = site.parent, changed if node.members else _unloaded(changed, node)
    return node


def _with_item(group: Node, name: str, item: Node) -> Node:
    def change(node: Node) -> Node:
        return item if node.shared == name else _unloaded(node, item) if not item.members else node

    return group.rewritten(change, lambda node: name in node.shared_items)


def _unloaded(group: Node, member: Node) -> Node:
    body = group.body
    if not isinstance(body, Voting) or not body.load_sharing:
        return group
    loads = [0.0 if each is member else load for (each, _), load in zip(body.members, body.load_sharing, strict=True)]
    return replace(group, body=replace(body, load_sharing=tuple(loads) if any(loads) else ()))
