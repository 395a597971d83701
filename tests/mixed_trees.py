"""Seeded random systems that nest every kind and key, and how far a calculation and a simulation disagree on them."""

import json

from random_trees import Trees
from support import run

TIMES = [0.37, 1.13, 2.9]  # none is the time of a test, of a replacement or of a phase's end


class MixedTrees(Trees):
    """Lives are of the order of 1 and repairs of 0.2, so that a plain simulation sees every way to fail."""

    def __init__(self, seed):
        super().__init__(seed, decades=0.3, integrals=1)
        self.blocks = {}

    def one_of(self, *makers):
        return self.random.choice(makers)()

    def component(self):
        scale = self.scale()
        gumbel = {"gumbel": {"location": scale, "scale": scale / self.between(3, 10)}}
        return self.one_of(super().component, super().component, lambda: gumbel, self.diagram)

    def staged(self, scale=1.0):
        """A law that a Markov chain holds."""
        mean = scale * self.scale()
        return self.random.choice([{"exponential": {"mean": mean}}] * 2 + [{"erlang": {"shape": 2, "rate": 2 / mean}}])

    def repaired(self):
        return {**self.staged(), "repair": self.staged(0.2)}

    def diagram(self, restored=False):
        moves = [("new", "worn"), ("worn", "new"), ("worn", "out"), ("new", "out")] + [("out", "worn")] * restored
        transitions = [{"from": a, "to": b, "rate": self.scale()} for a, b in moves]
        return {"markov": {"initial": "new", "down": ["out"], "transitions": transitions}}

    def priority(self):
        kind = self.random.choice(["priority_and", "priority_or"])
        return {kind: [self.node(self.random.randrange(2)) for _ in range(self.random.randint(2, 3))]}

    def spares(self, unit):
        """Spares that may not start, or whose switch may fail."""
        spare, switch = {**unit(), "start": self.between(0.6, 0.99)}, self.random.choice([1, 0.9])
        if self.random.random() < 0.4:
            return {"cold_spare": {"k": 1, "of": unit(), "spare": spare, "spares": 2, "switch": switch}}
        back = {"switch_back": True} if "repair" in spare and self.random.random() < 0.5 else {}
        return {"standby": {"of": [unit(), spare], "switch": switch, **back}}

    def tested(self):
        test = {"every": self.random.choice([0.25, 0.5, 1])}
        if self.random.random() < 0.5:
            test |= {"first": 0.125, "diagnostics": 0.4, "coverage": 0.8, "full_every": 2}
        return {**self.one_of(self.staged, self.repaired), "test": test}

    def replaced(self):
        wearing = {"weibull": {"shape": self.between(1.5, 4), "scale": self.scale()}}
        if self.random.random() < 0.5:
            return {**wearing, "replace": {"at_age": self.between(0.4, 1.5)}}
        pair = {"parallel": [self.staged(), self.one_of(self.staged, self.repaired)]}
        return {**self.random.choice([wearing, pair]), "replace": {"every": self.random.choice([0.5, 1])}}

    def vote(self, *members):
        return {"k_of_n": {"k": self.random.randint(1, len(members)), "of": list(members)}}

    def without_repair(self):
        new = self.one_of(self.priority, lambda: self.spares(self.component))
        return self.one_of(
            lambda: self.vote(new, self.node(1)),
            lambda: {"standby": [self.component(), new]},
            lambda: {"priority_and": [new, self.component()]},
            lambda: {"choice": {"weights": [0.4], "of": [new, self.component()]}},
        )

    def with_repair(self):
        service_level = {"availability": {"up": 0.8, "mttr": 0.2}}
        makers = lambda: self.spares(self.repaired), lambda: self.diagram(restored=True), lambda: service_level
        return self.vote(self.one_of(*makers), self.one_of(*makers, self.repaired), self.repaired())

    def with_service(self):
        serviced = self.one_of(self.tested, self.replaced)
        return self.vote(serviced, self.one_of(self.tested, self.replaced, self.repaired, self.staged))

    def in_phases(self):
        unit = self.component  # with repair, phases can only be simulated
        self.blocks = {name: {**unit(), "shared": True} for name in "abc"}
        needs = [self.vote("a", "b", "c"), self.vote("b", unit()), self.vote("a", "c")]
        self.random.shuffle(needs)
        speeds = [self.random.choice([1, 1, 0.5, 2]) for _ in needs]
        return {
            "phases": [
                {"name": f"phase {index}", "duration": 0.5, "needs": each, "speed": speed}
                for index, (each, speed) in enumerate(zip(needs, speeds, strict=True))
            ]
        }


def mixed(seed):
    trees = MixedTrees(seed)
    system = (trees.without_repair, trees.with_repair, trees.with_service, trees.in_phases)[seed % 4]()
    return {"system": system, **({"blocks": trees.blocks} if trees.blocks else {})}


def disagreement(seed, samples):
    """How many summed errors apart the two are: on F and on the unavailability at each time, and on the MTTF."""
    text = json.dumps(mixed(seed))
    ours, theirs = (
        run(text, method="exact", at=TIMES),
        run(text, method="montecarlo", at=TIMES, samples=samples, seed=seed),
    )
    rows = [(ours.mttf, theirs.mttf, ours.accuracy.mttf_error, theirs.accuracy.mttf_error)]
    for one, other in zip(ours.at, theirs.at, strict=True):
        rows.append((one.unreliability, other.unreliability, one.error, other.error))
        rows.append((one.unavailability, other.unavailability, one.availability_error, other.availability_error))
    return [0.0 if a == b else abs(a - b) / (e + f + 1e-300) for a, b, e, f in rows if None not in (a, b, e, f)]
