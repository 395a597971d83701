"""A node's `age` and `installed_at`, applied to its life."""

from relcalc.lifetimes.base import Lifetime, integrable
from relcalc.lifetimes.transforms.shifted import Shifted
from relcalc.model.node import Node


def timed(node: Node, lifetime: Lifetime) -> Lifetime:
    if node.age:
        from relcalc.lifetimes.transforms.aged import aged

        lifetime = aged(integrable(lifetime), node.age)
    return Shifted(lifetime, node.installed_at) if node.installed_at else lifetime
