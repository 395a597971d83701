"""Random small models with shared items, and their answers from a list of every state, in 300 digits."""

import itertools
import math

import mpmath

from relcalc.model.groups import Choice, Member, Network, Voting
from relcalc.model.laws import Exponential, Probability
from relcalc.model.node import Node

exact = mpmath.mp.clone()
exact.dps = 300


def random_model(rng, *, constants=True, most=8):
    """Each component has a name of its own, and there are at most `most` physical ones."""
    while True:
        system = _Maker(rng, constants).group(2)
        listing = Listing(system)
        if len(listing.components) <= most and len(listing.draws) <= 2:
            return system


class _Maker:
    def __init__(self, rng, constants):
        self.rng, self.constants, self.items, self.names = rng, constants, [], itertools.count()

    def node(self, depth):
        rng = self.rng
        if self.items and rng.random() < 0.5:
            return rng.choice(self.items)
        shared = rng.random() < 0.4
        node = self.group(depth - 1, shared) if depth and rng.random() < 0.6 else self.component(shared)
        if shared:
            self.items.append(node)
        return node

    def component(self, shared):
        name, law = f"c{next(self.names)}", Exponential(10 ** self.rng.uniform(-1, 1))
        if self.constants and self.rng.random() < 0.25:
            chance = self.rng.choice([0.3, 1e-3, 1e-25])
            law = Probability(chance, 1 - chance)
        return Node("component", law, name, shared=name if shared else None)

    def group(self, depth, shared=False):
        rng, name = self.rng, f"g{next(self.names)}"
        kind = rng.choice(["series", "parallel", "k_of_n", "k_of_n", "choice", "network"])
        if kind == "network":
            points = "stabc"[: rng.randint(3, 5)]
            ends = tuple(tuple(rng.sample(points, 2)) for _ in range(rng.randint(3, 8)))
            body = Network(tuple(Member(self.node(0)) for _ in ends), ends, "s", "t", rng.random() < 0.4)
        else:
            members = tuple(Member(self.node(depth), rng.choice([1, 1, 1, 2, 3])) for _ in range(rng.randint(1, 3)))
            n, weights = sum(copies for _, copies in members), [rng.random() for _ in members]
            if kind == "choice":
                body = Choice(members, tuple(weight / sum(weights) for weight in weights))
            else:
                body = Voting(members, {"series": n, "parallel": 1}.get(kind) or rng.randint(1, n))
        return Node(kind, body, name, shared=name if shared else None)


class Listing:
    """Every physical component, and a test of whether the system works."""

    def __init__(self, system):
        self.components, self.draws, self._items = [], [], {}
        self.works = self._test(system)

    def _test(self, node):
        if node.shared is None:
            return self._new_test(node)
        if node.shared not in self._items:
            self._items[node.shared] = self._new_test(node)
        return self._items[node.shared]

    def _new_test(self, node):
        body = node.body
        if not node.members:
            index = len(self.components)
            self.components.append(node)
            return lambda up, drawn: up[index]
        tests = [self._test(member) for member, copies in node.members for _ in range(copies)]
        if isinstance(body, Voting):
            return lambda up, drawn: sum(test(up, drawn) for test in tests) >= body.k
        if isinstance(body, Network):
            return lambda up, drawn: _joined(body, [test(up, drawn) for test in tests])
        index = len(self.draws)
        weights = [exact.mpf(w) / n for w, (_, n) in zip(body.weights, body.members, strict=True) for _ in range(n)]
        self.draws.append([weight / sum(weights) for weight in weights])
        return lambda up, drawn: tests[drawn[index]](up, drawn)

    def failing(self):
        """For each state of the components, the chance that the draws make it a failed one."""
        draws = [
            (drawn, math.prod(weights[path] for weights, path in zip(self.draws, drawn, strict=True)))
            for drawn in itertools.product(*(range(len(weights)) for weights in self.draws))
        ]
        states = itertools.product((0, 1), repeat=len(self.components))
        return {up: _total([chance for drawn, chance in draws if not self.works(up, drawn)], draws) for up in states}

    def laws(self, time):
        """Each component's F and density."""
        for law in (node.body for node in self.components):
            if isinstance(law, Probability):
                yield exact.mpf(law.failure), 0
            else:
                survival = exact.exp(-exact.mpf(law.rate) * time)
                yield 1 - survival, law.rate * survival


def _total(chances, draws):
    return 1 if len(chances) == len(draws) else sum(chances)


def unreliability(failing, failures):
    values = [exact.mpf(value) for value in failing.values()]
    for q in reversed(failures):
        values = [
            down if down == up else up + q * (down - up) for down, up in zip(values[::2], values[1::2], strict=True)
        ]
    return values[0]


def with_one_set(failing, failures, index, failure):
    return unreliability(failing, [*failures[:index], failure, *failures[index + 1 :]])


def mean_life(failing, rates):
    """Of exponential components, by following the order in which they fail."""
    mean = {}
    for up, chance in failing.items():  # those with fewer working come first
        exits = [(rate, (*up[:at], 0, *up[at + 1 :])) for at, rate in enumerate(rates) if up[at] and rate]
        if not exits:
            mean[up] = 0 if chance == 1 else exact.inf
        else:
            mean[up] = (1 - chance + sum(rate * mean[to] for rate, to in exits)) / exact.fsum(r for r, _ in exits)
    return mean[(1,) * len(rates)]


def _joined(network, working):
    arcs = [ends for ends, works in zip(network.ends, working, strict=True) if works]
    arcs += [] if network.directed else [(end, start) for start, end in arcs]
    reached = {network.source}
    while more := {end for start, end in arcs if start in reached} - reached:
        reached |= more
    return network.target in reached
