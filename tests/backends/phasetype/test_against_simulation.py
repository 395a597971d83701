"""Random small repairable trees of every kind, against the simulator, which shares no code with the chains."""

import json
import random

import pytest
from support import run

KINDS = ["vote", "loaded", "crews", "series", "standby", "spares", "priority", "choice", "network", "cause", "shared"]
SAMPLES = 2000


class Trees:
    def __init__(self, seed):
        self.random, self.blocks = random.Random(seed), {}

    def rate(self, typical):
        return round(typical * self.random.uniform(0.6, 1.6), 2)

    def law(self, typical):
        a, b = self.rate(typical), self.rate(typical)
        two_ways = {"initial": [0.3, 0.7], "generator": [[-2 * a, a], [0, -b]]}
        laws = [{"exponential": {"rate": a}}] * 4 + [{"erlang": {"shape": 2, "rate": 2 * a}}, {"phase_type": two_ways}]
        return self.random.choice(laws)

    def component(self):
        draw = self.random.random()
        if draw < 0.04:
            return {"probability": {"failure": 0.8}, "repair": self.law(2)} if draw < 0.02 else self.law(1)
        return {**self.law(1), "repair": self.law(2), **({"age": 0.5} if draw > 0.9 else {})}

    def members(self, depth, most=3):
        first = self.node(depth - 1)
        if self.random.random() < 0.4:
            return [first] * (2 if depth > 1 else most)
        return [first, *(self.component() for _ in range(self.random.randint(1, most - 1)))]

    def bearing_load(self):
        return [member for member in self.members(1) if "probability" not in member] or [self.law(1)]

    def node(self, depth, kind=None):
        if not depth:
            return self.component()
        pick = self.random.choice
        kind, of = kind or pick(KINDS[:-1]), self.members(depth)
        k = self.random.randint(1, len(of) - 1)
        match kind:
            case "vote":
                return {"k_of_n": {"k": k, "of": of}}
            case "loaded":
                options = {"load_sharing": 0.4, "repair_assist": 0.5, **pick([{}, {"crews": 1}])}
                return {"k_of_n": {"k": 1, "of": self.bearing_load(), **options}}
            case "crews":
                return {"k_of_n": {"k": k, "of": of, "crews": pick([1, 1, 2])}}
            case "series":
                return {"series": {"of": of, "crews": 1}}
            case "standby":
                options = {"dormancy": pick([0, 0.5]), "switch": pick([1, 1, 0.7]), **pick([{}, {"crews": 1}])}
                return {"standby": {"of": of, **options}}
            case "spares":
                options = {"spare": self.component(), "switch_in": pick(["when_needed", "at_once"])}
                return {"cold_spare": {"k": pick([1, 2]), "n": 2, "spares": pick([1, 2]), "of": of[-1], **options}}
            case "priority":
                return {"priority_standby": {"of": self.bearing_load(), "active_rate": 0.7}}
            case "choice":
                return {"choice": {"of": of}}
            case "network":
                ends = [("a", "b"), ("b", "c"), ("a", "c")]
                links = [{"from": a, "to": b, "via": via} for (a, b), via in zip(ends, of * 2, strict=False)]
                return {"network": {"links": links, "source": "a", "target": "c"}}
            case "cause":
                unit = {"exponential": {"rate": self.rate(1)}, "repair": self.law(2)}
                return {"parallel": {"n": 3, "of": unit, "common_cause": {"beta": 0.3}, **pick([{}, {"crews": 1}])}}
        self.blocks["item"] = {**self.node(depth - 1), "shared": True}
        inner, outer = pick([("series", "parallel"), ("parallel", "series")])
        return {outer: {"of": [{inner: ["item", self.component()]} for _ in range(2)], **pick([{}, {"crews": 1}])}}

    def text(self, kind, depth):
        system = self.node(depth, kind)
        return json.dumps({"system": system, **({"blocks": self.blocks} if self.blocks else {})})


def disagreements(text, samples=SAMPLES):
    """The figures on which the two differ by over twice the 95% interval, which is four standard errors."""
    exact, simulated = run(text, method="exact", at=[1]), run(text, method="montecarlo", samples=samples, at=[1])
    assert exact.mtbf_basis == simulated.mtbf_basis
    ours, theirs, errors = exact.at[0], simulated.at[0], simulated.accuracy
    rows = {"unreliability": (ours.unreliability, theirs.unreliability, theirs.error)}
    if exact.mttf < float("inf"):
        rows["mttf"] = (exact.mttf, simulated.mttf, errors.mttf_error)
    if exact.mtbf_basis == "repair":
        rows["unavailability"] = (exact.unavailability, simulated.unavailability, errors.availability_error)
        rows["mtbf"] = (exact.mtbf, simulated.mtbf, errors.mtbf_error)
        rows["at 1"] = (ours.unavailability, theirs.unavailability, theirs.availability_error)
    return {name: row for name, row in rows.items() if abs(row[0] - row[1]) > 2 * row[2]}


@pytest.mark.parametrize("depth", [1, 2])
@pytest.mark.parametrize("kind", KINDS)
def test_random_tree(kind, depth):
    assert disagreements(Trees(f"{kind} {depth}").text(kind, depth)) == {}
