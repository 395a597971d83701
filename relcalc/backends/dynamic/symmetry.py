"""Like parts of a dynamic tree. Sorting their states leaves one state for each count of them."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator
from itertools import pairwise

from relcalc.backends.dynamic.states import Layout, Slot, States
from relcalc.model.groups.dynamic_tree import GateKind
from relcalc.structure.dynamic.wiring import Wiring, has_set_times

_Edge = tuple[Hashable, int]  # what the other element is to this one, and that element
_ROUNDS = 8  # of refining colours. Fewer only offers more exchanges that the check then rejects.


class Symmetry:
    """Each exchange of two parts is guessed from colours, and then checked to map the whole tree onto itself."""

    def __init__(self, wiring: Wiring, layout: Layout) -> None:
        self._edges: list[list[_Edge]] = [[] for _ in range(wiring.size)]
        for label, one, other in _links(wiring):
            self._edges[one].append(((label, "to"), other))
            self._edges[other].append(((label, "from"), one))
        self._colours = _numbered(_own_colours(wiring))
        for _ in range(_ROUNDS):
            around = [
                frozenset(Counter((label, self._colours[to]) for label, to in each).items()) for each in self._edges
            ]
            self._colours, coarser = _numbered(list(zip(self._colours, around, strict=True))), self._colours
            if max(self._colours) == max(coarser):
                break
        families = {frozenset(map(frozenset, blocks)): blocks for blocks in self._families()}
        self._sorted: list[list[list[Slot]]] = [
            [[(row, element) for element in block for row in layout.rows_of[element]] for block in blocks]
            for blocks in sorted(families.values(), key=lambda blocks: len(blocks[0]))  # inner ones first
        ]

    def sort(self, states: States) -> None:
        for blocks in self._sorted:
            pairs = list(pairwise(blocks))
            while sum(_ordered(states.rows, *pair) for pair in pairs) and len(pairs) > 1:
                pairs.reverse()  # a step changes few blocks, and one pass each way puts each in its place

    def _families(self) -> Iterator[list[list[int]]]:
        """Lists of blocks that can be exchanged at will. A block lists its elements in the same order as the others."""
        tried: set[tuple[int, ...]] = set()
        for edges in self._edges:
            for alike in self._grouped(edges).values():
                alike = list(dict.fromkeys(alike))
                if len(alike) > 1 and tuple(alike) not in tried:
                    tried.add(tuple(alike))
                    if len(blocks := self._blocks(alike)) > 1:
                        yield blocks

    def _blocks(self, alike: list[int]) -> list[list[int]]:
        blocks: list[list[int]] = []
        used: set[int] = set()
        for other in alike[1:]:
            image = self._exchange(alike[0], other)
            if image and not blocks:
                blocks, used = [sorted(image)], set(image)
            if image and image.keys() == set(blocks[0]) and used.isdisjoint(image.values()):
                blocks.append([image[element] for element in blocks[0]])
                used.update(image.values())
        return blocks

    def _exchange(self, first: int, second: int) -> dict[int, int] | None:
        """The elements that move with the first, and their images; None unless that leaves the tree as it is."""
        image, swap, stack = {first: second}, {first: second, second: first}, [first]
        while stack:
            one = stack.pop()
            theirs = self._grouped(self._edges[image[one]])
            for key, own in self._grouped(self._edges[one]).items():
                fixed = set(own).intersection(theirs[key])
                left, right = (
                    [each for each in side if each not in fixed and each not in swap] for side in (own, theirs[key])
                )
                for here, there in zip(left, right, strict=False):
                    if here not in swap and there not in swap:
                        image[here] = swap[here] = there
                        swap[there] = here
                        stack.append(here)
        for one, other in swap.items():
            if Counter((label, swap.get(to, to)) for label, to in self._edges[one]) != Counter(self._edges[other]):
                return None
        return image

    def _grouped(self, edges: list[_Edge]) -> dict[Hashable, list[int]]:
        groups = defaultdict[Hashable, list[int]](list)
        for label, to in edges:
            groups[label, self._colours[to]].append(to)
        return groups


def _links(wiring: Wiring) -> Iterator[tuple[Hashable, int, int]]:
    """Inputs whose order does not matter have the same label."""
    for at, gate in wiring.gates.items():
        last = {GateKind.VOTE: 0, GateKind.PRIORITY_OR: 1}.get(gate.kind, len(gate.inputs))
        yield from ((min(place, last), at, each) for place, each in enumerate(gate.inputs))
        if gate.part_of is not None:
            yield "part of", at, gate.part_of
    for at, restriction in wiring.restrictions.items():
        yield from ((0 if restriction.exclusive else place, at, each) for place, each in enumerate(restriction.inputs))
    for at, dependency in wiring.dependencies.items():
        yield "trigger", at, dependency.trigger
        yield from (("fails", at, event) for event in dependency.fails)
    yield from ((("waits", dormancy), event, until) for event, until, dormancy in wiring.tree.waits)


def _own_colours(wiring: Wiring) -> list[Hashable]:
    tree = wiring.tree
    colours: list[Hashable] = [
        *(node.fingerprint for node, _ in tree.members),
        *((gate.kind, gate.needed, gate.strict) for gate in tree.gates),
        *(("dependency", dependency.probability) for dependency in tree.dependencies),
        *(("restriction", restriction.exclusive) for restriction in tree.restrictions),
    ]
    for element in [tree.top, *_racing(wiring)]:
        colours[element] = element
    return colours


def _racing(wiring: Wiring) -> Iterator[int]:
    """Spare gates that may want one spare in the same step. The first of them gets it, so they are not alike."""
    for spare in wiring.pooled:
        rivals = [at for at in wiring.users[spare] if at in wiring.spare_gates]
        inputs = [wiring.below(each) for each in {each for at in rivals for each in wiring.gates[at].inputs}]
        parts = set().union(*inputs)
        events = [wiring.tree.members[each].node for each in parts if each in wiring.events]
        if len(parts) < sum(map(len, inputs)) or (wiring.tree.simultaneous and any(map(has_set_times, events))):
            yield from rivals


def _numbered(values: list[Hashable]) -> list[int]:
    numbers: dict[Hashable, int] = {}
    return [numbers.setdefault(value, len(numbers)) for value in values]


def _ordered(rows: list[list[int]], first: list[Slot], second: list[Slot]) -> bool:
    """Exchange two blocks in the states in which the first is the greater. True if there are any."""
    greater = decided = 0
    differences = [rows[row][one] ^ rows[row][other] for (row, one), (_, other) in zip(first, second, strict=True)]
    for (row, one), difference in zip(first, differences, strict=True):
        if difference:
            greater |= difference & rows[row][one] & ~decided
            decided |= difference
    if greater:
        for (row, one), (_, other), difference in zip(first, second, differences, strict=True):
            rows[row][one] ^= (moved := difference & greater)
            rows[row][other] ^= moved
    return bool(greater)
