"""Seeded random non-repairable systems, as the data of a model file, and rewrites that keep their meaning."""

import json
import random

from support import model

TIMES = {"scale", "location", "mean", "sd", "median", "min", "max", "time", "installed_at", "age", "odds_at"}


class Trees:
    """`decades` is how far scales stray from 1, and `shapes` the range of Weibull and gamma shapes."""

    def __init__(self, seed, decades=0.5, shapes=(0.7, 4.0), integrals=2):
        self.random, self.decades, self.shapes = random.Random(seed), decades, shapes
        self.integrals = integrals  # standby and cold-spare groups left to hand out

    def between(self, low, high):
        return float(f"{low * (high / low) ** self.random.random():.3g}")

    def scale(self):
        return self.between(10**-self.decades, 10**self.decades)

    def component(self):
        scale, shape, between = self.scale(), self.between(*self.shapes), self.between
        laws = [
            (4, {"weibull": {"shape": shape, "scale": scale}}),
            (1, {"weibull": {"shape": shape, "scale": scale, "location": self.scale()}}),
            (3, {"exponential": {"mean": scale}}),
            (2, {"normal": {"mean": scale, "sd": scale / shape / 2}}),
            (2, {"lognormal": {"median": scale, "sigma": min(0.5 / shape, 2.0)}}),
            (2, {"gamma": {"shape": shape, "scale": scale}}),
            (2, {"uniform": {"min": scale, "max": scale * (1 + 1 / shape)}}),
            (1, {"fixed": {"time": scale}}),
            (
                1,
                {"moments": {"mean": scale, "sd": scale / 4, "skewness": between(0.1, 1), "kurtosis": between(2.2, 7)}},
            ),
            (0.3, {"moments": {"mean": scale, "sd": scale / 4, "skewness": between(1.2, 1.8), "kurtosis": 6}}),
            (0.5, {"choice": {"weights": [0.1], "of": [{"fixed": {"time": 0}}, {"exponential": {"mean": scale}}]}}),
            (
                0.5,
                {"series": [{"probability": {"failure": between(1e-3, 0.5)}}, {"gamma": {"shape": 2, "scale": scale}}]},
            ),
            (0.5, {"weibull": {"shape": min(shape, 4), "scale": scale}, "age": scale / 2}),
            (0.5, {"lognormal": {"median": scale, "sigma": 0.5}, "age": scale}),
        ]
        return self.random.choices([law for _, law in laws], [weight for weight, _ in laws])[0]

    def node(self, depth):
        """One path reaches `depth`; the others are shallower, which keeps the tree small."""
        node = self.group(depth) if depth else self.component()
        if self.random.random() < 0.07:
            node = {**node, "installed_at": self.scale()}
        return node

    def members(self, depth):
        members = [self.node(depth - 1)]
        members += [self.node(self.random.randrange(min(depth, 2))) for _ in range(self.random.randint(1, 2))]
        self.random.shuffle(members)
        return members

    def group(self, depth):
        pick, whole = self.random.choice, self.random.randint
        kind = pick(
            ["series", "parallel", "k_of_n", "copies", "choice"]
            + ["standby", "standby", "cold_spare"] * (self.integrals > 0)
        )
        self.integrals -= kind in ("standby", "cold_spare")
        if kind == "copies":
            n = whole(2, 6)
            return {"k_of_n": {"k": whole(1, n), "n": n, "of": self.node(depth - 1)}}
        if kind == "cold_spare":
            n = whole(1, 4)
            spare = {"spare": self.component()} if self.random.random() < 0.3 else {}
            return {kind: {"k": whole(1, n), "n": n, "spares": whole(1, 2), "of": self.node(depth - 1), **spare}}
        members = self.members(depth)
        if kind == "k_of_n":
            members[0] = {**members[0], "count": 2}
            return {kind: {"k": whole(2, len(members)), "of": members}}
        if kind == "choice":
            return {kind: {"weights": [self.between(1e-3, 0.45) for _ in members[1:]], "of": members}}
        if kind == "standby":
            return {kind: {"of": members, "switch": pick([1, 1, 0.9]), "dormancy": pick([0, 0, 0, 0.3, 1])}}
        return {kind: {"of": members}}


def as_model(system):
    return model(json.dumps({"system": system}))


def rescaled(data, factor):
    """The same system in a time unit `factor` times smaller."""
    if isinstance(data, list):
        return [rescaled(item, factor) for item in data]
    if isinstance(data, dict):
        return {key: value * factor if key in TIMES else rescaled(value, factor) for key, value in data.items()}
    return data


def respelled(data):
    """Members in the reverse order wherever it means nothing, and copies written out as lists."""
    if isinstance(data, list):
        return [respelled(item) for item in data]
    if not isinstance(data, dict):
        return data
    data = {key: respelled(value) for key, value in data.items()}
    for kind in data.keys() & {"series", "parallel", "k_of_n", "standby"}:
        group = data[kind]
        if isinstance(group, list) or (kind == "standby" and (group["switch"], group["dormancy"]) != (1, 0)):
            continue
        listed = group["of"] if isinstance(group["of"], list) else [{**group["of"], "count": group.pop("n")}]
        # A series of one is the member itself, but a new node: so copies are solved as unlike members.
        group["of"] = [_wrapped(member, copy) for member in reversed(listed) for copy in range(member.pop("count", 1))]
    return data


def _wrapped(member, copy):
    return (
        {"series": [member, {"probability": {"failure": 0}, "installed_at": 0}], "name": str(copy)}
        if copy == 1
        else member
    )


def wild(seed):
    """Scales from 1e-9 to 1e9, shapes from 0.2 to 100, point masses, and up to six levels of groups."""
    return Trees(seed, decades=9, shapes=(0.2, 100)).node(1 + seed % 6)


def tame(seed):
    """Lives of like sizes, so that every part matters to a simulation."""
    return Trees(seed).node(1 + seed % 3)
