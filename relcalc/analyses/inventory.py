"""What a system holds, counted without expanding it."""

from collections import Counter
from typing import Any, NamedTuple

from relcalc.model.groups import SeriesParallel
from relcalc.model.node import Node
from relcalc.model.system import Model


class Inventory(NamedTuple):
    components: int  # physical ones: a shared item counts once
    shared: dict[str, int]  # name -> uses
    copied: dict[str, int]  # name -> independent copies, where there are several
    random: bool  # a series_parallel node holds more than the one component counted for it

    def to_dict(self, model: Model) -> dict[str, Any]:
        """The JSON document of `relcalc check`."""
        from relcalc.analyses.results import FORMAT, plain  # slow to load, beside the rest of `check`

        return {
            "format": FORMAT,
            "name": model.name,
            "time_unit": model.time_unit,
            "parameters": plain(model.parameters),
            "components": None if self.random else _count(self.components),
            "shared": {name: _count(uses) for name, uses in self.shared.items()},
            "copies": {name: _count(copies) for name, copies in self.copied.items()},
            "warnings": list(model.warnings),
        }


def _count(number: int) -> int | str:
    return number if number < 10**308 else "inf"


def inventory(system: Node) -> Inventory:
    # A member is less deep than its group, so this order reaches a node after all that use it.
    nodes = sorted(system.walk(), key=lambda node: -node.depth)
    uses = {id(system): 1}
    components, shared, named = 0, Counter[str](), Counter[tuple[str, Node]]()
    for node in nodes:
        items = uses.get(id(node), 0)
        if node.shared is not None:
            items, shared[node.shared] = int(items > 0 and not shared[node.shared]), shared[node.shared] + items
        elif node.name:
            named[node.name, node] += items
        components += 0 if node.members else items
        for member, copies in node.members:
            uses[id(member)] = uses.get(id(member), 0) + items * copies
    copied = {name: items for (name, _), items in named.items() if items > 1}
    return Inventory(components, dict(shared), copied, any(isinstance(node.body, SeriesParallel) for node in nodes))
