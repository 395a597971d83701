"""Seeded random systems whose parts are repaired independently, and how far the methods disagree on them."""

import json

import numpy as np
from random_trees import Trees
from support import model

from relcalc.backends.protocol import Sampling
from relcalc.evaluator.walk import Evaluator
from relcalc.numerics.arrays import quiet
from relcalc.numerics.times import Times


class RepairableTrees(Trees):
    """Lives are of the order of 1, and repairs of `outage`. With `phase_type`, a Markov chain can solve the system."""

    def __init__(self, seed, outage, phase_type):
        super().__init__(seed, shapes=(0.6, 5.0))
        self.outage, self.phase_type, self.blocks = outage, phase_type, {}

    def law(self, mean):
        shape, phases = self.between(*self.shapes), self.random.randint(2, 3)
        laws = [
            {"exponential": {"mean": mean}},
            {"erlang": {"shape": phases, "rate": phases / mean}},
            {"phase_type": {"initial": [0.7, 0.3], "generator": [[-3 / mean, 0], [0, -0.4 / mean]]}},
        ]
        others = [
            {"weibull": {"shape": shape, "scale": mean}},
            {"weibull": {"shape": shape, "scale": mean, "location": mean / 3}},
            {"lognormal": {"median": mean, "sigma": 0.9 / shape}},
            {"gamma": {"shape": shape, "scale": mean / shape}},
            {"uniform": {"min": mean / 4, "max": 2 * mean}},
            {"normal": {"mean": mean, "sd": mean / 6}},
        ]
        return self.random.choice(laws if self.phase_type else laws[:2] + others)

    def component(self):
        outage, chance = self.outage * self.scale(), self.random.random
        fixed = not self.phase_type and chance() < 0.25
        part = {**self.law(self.scale()), "repair": {"fixed": {"time": outage}} if fixed else self.law(outage)}
        if chance() < 0.2:
            part["age"] = 0.1
        if not self.phase_type and chance() < 0.15:
            part["installed_at"] = self.scale()
        return part

    def member(self):
        kind = self.random.choice(["part"] * 5 + ["series", "series", "parallel"])
        return self.component() if kind == "part" else {kind: [self.component(), self.component()]}

    def system(self):
        kind, n = (
            self.random.choice(["copies", "copies", "parallel", "vote", "shared", "bridge"]),
            self.random.randint(2, 6),
        )
        if kind == "copies":
            return {"k_of_n": {"k": max(n - self.random.randint(1, 2), 1), "n": n, "of": self.component()}}
        if kind == "parallel":
            return {"parallel": [self.member(), self.member()]}
        if kind == "vote":
            return {"k_of_n": {"k": 2, "of": [self.member(), self.component(), self.component()]}}
        self.blocks = {"bus": {**self.component(), "shared": True}, "unit": self.component()}
        if kind == "shared":
            return {"k_of_n": {"k": 2, "of": [{"series": ["bus", "unit"]}, {"parallel": ["bus", "unit"]}, "unit"]}}
        links = [("s", "a", "unit"), ("s", "b", "bus"), ("a", "b", "unit"), ("a", "t", "bus"), ("b", "t", "unit")]
        links[3] = ("a", "t", self.component())
        return {
            "network": {"source": "s", "target": "t", "links": [{"from": a, "to": b, "via": c} for a, b, c in links]}
        }


def repairable(seed, outage, phase_type=False):
    trees = RepairableTrees(seed, outage, phase_type)
    system = trees.system()
    return {"system": system, **({"blocks": trees.blocks} if trees.blocks else {})}


def _solved(data, method, times=(), samples=None, seed=1):
    evaluator = Evaluator(method, Sampling(samples, seed))
    return evaluator, evaluator.prepared(model(json.dumps(data)).system, tuple(times))


@quiet()
def against_the_chain(seed):
    """The renewal method's misses over its stated errors, for the MTTF and for F(t); then those relative errors."""
    outage = 10 ** -(2 + seed % 5 / 2)
    data = repairable(seed, outage, phase_type=True)
    ours, chain = (evaluator.lifetime(system) for evaluator, system in (_solved(data, m) for m in ("renewal", "exact")))
    mean = chain.moments.mean
    times = Times.of(np.append(np.geomspace(outage / 10, 30, 24), mean * np.array([0.01, 0.7, 4])))
    found, true = ours.error_estimate(times), chain.error_estimate(times)
    misses = np.abs(np.append(ours.moments.mean - mean, found.smaller - true.smaller))
    errors = np.append(ours.moments.mean_error, found.error + true.error)
    return misses / errors, errors / np.append(mean, true.smaller)


@quiet()
def against_simulation(seed, samples):
    """How many summed errors apart the two are: on the MTTF, on F at two times, and on the unavailability at two."""
    data = repairable(seed, 0.008)
    evaluator, system = _solved(data, "renewal")
    ours = evaluator.lifetime(system)
    times = np.array([1.5, float(ours.quantiles(np.array([0.3]), np.array([0.7]))[0])])
    simulator, _ = _solved(data, "montecarlo", times.tolist(), samples, seed)
    theirs = simulator.lifetime(system)
    one, other = ours.error_estimate(Times.of(times)), theirs.error_estimate(Times.of(times))
    misses = np.append(ours.moments.mean - theirs.moments.mean, one.failure - other.failure)
    errors = np.append(ours.moments.mean_error + theirs.moments.mean_error, one.error + other.error)

    data, times = repairable(seed, 0.15), np.array([0.6, 2.5])  # long repairs, so that a plain sample sees outages
    pairs = _solved(data, "exact"), _solved(data, "montecarlo", times.tolist(), samples, seed)
    one, other = (evaluator.availability(system, over_time=True).answer.at(times) for evaluator, system in pairs)
    misses, errors = np.append(misses, one.down - other.down), np.append(errors, one.error + other.error)
    return np.where(misses == 0, 0.0, np.abs(misses) / errors)
