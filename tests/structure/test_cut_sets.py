"""Minimal cut sets and Fussell-Vesely importance, against the enumeration of all states and closed forms."""

import itertools
import math
import random
from collections import Counter
from functools import partial

import pytest
from support import close, model

import relcalc
from relcalc import limits
from relcalc.analyses.importance.ranking import importance
from relcalc.evaluator.walk import Evaluator
from relcalc.structure.bdd import table


class Tree:
    """A random system of at most ten components, with copies, shared items, bridges and maybe negation."""

    def __init__(self, seed):
        self.rng, self.negates = random.Random(seed), seed % 3 == 0
        self.chances, self.names = {}, []
        self.shared = {name: self.component(name) for name in "xyz"[: seed % 4]}
        text, make = self.node(3)
        self.failed = make()
        blocks = "".join(f"\n  {name}: {{{self.law(name)}, shared: true}}" for name in self.shared)
        self.text = f"system: {text}" + (blocks and f"\nblocks:{blocks}")

    def law(self, name):
        return f"probability: {{failure: {self.chances.setdefault(name, self.rng.uniform(0.01, 0.5))}}}"

    def component(self, name):
        self.names.append(name)
        return len(self.names) - 1

    def node(self, depth):
        """Its text, and a maker of copies. A copy tells from the set of failed components whether it is failed."""
        rng = self.rng
        if not depth or (depth < 3 and rng.random() < 0.5):
            if self.shared and rng.random() < 0.5:
                name = rng.choice(list(self.shared))
                return name, lambda: lambda state: self.shared[name] in state
            name = f"c{len(self.chances)}"
            return f"{{name: {name}, {self.law(name)}}}", lambda: partial(holds, self.component(name))
        if self.negates and rng.random() < 0.3:
            text, make = self.node(depth - 1)
            return f"{{not: {text}}}", lambda: partial(negation, make())
        if rng.random() < 0.15:
            texts, makes = zip(*(self.node(0) for _ in range(5)), strict=True)
            links = ", ".join(f"{{from: {a}, to: {b}, via: {via}}}" for (a, b), via in zip(BRIDGE, texts, strict=True))
            return f"{{network: {{source: s, target: t, links: [{links}]}}}}", lambda: bridge([m() for m in makes])
        entries = [(*self.node(depth - 1), rng.choice([1, 1, 2, 3])) for _ in range(rng.randint(1, 3))]
        n = sum(copies for *_, copies in entries)
        k = rng.randint(1, n)
        listed = ", ".join(f"{{series: [{text}], count: {copies}}}" for text, _, copies in entries)

        def make():
            members = [each() for _, each, copies in entries for _ in range(copies)]
            return lambda state: sum(member(state) for member in members) > n - k

        return f"{{k_of_n: {{k: {k}, of: [{listed}]}}}}", make


BRIDGE = ["sa", "sb", "ab", "at", "bt"]


def holds(component, state):
    return component in state


def negation(member, state):
    return not member(state)


def bridge(links):
    paths = [(0, 3), (1, 4), (0, 2, 4), (1, 2, 3)]
    return lambda state: all(any(links[link](state) for link in path) for path in paths)


TREES = list(itertools.islice((tree for tree in map(Tree, range(1000)) if 4 <= len(tree.names) <= 10), 50))


@pytest.mark.parametrize("tree", TREES)
def test_against_enumeration(tree):
    q = [tree.chances.get(name, 0.0) for name in tree.names]
    states = [frozenset(each) for n in range(len(q) + 1) for each in itertools.combinations(range(len(q)), n)]
    minimal = []
    for state in states:
        if tree.failed(state) and not any(smaller <= state for smaller in minimal):
            minimal.append(state)
    system = model(tree.text)
    for max_order in (None, 2, 3):
        found = relcalc.cut_sets(system, top=1000, max_order=max_order)
        assert found.by_order == {str(order): n for order, n in Counter(map(len, minimal)).items()}
        wanted = sorted((math.prod(q[at] for at in s) for s in minimal if len(s) <= (max_order or 99)), reverse=True)
        listed = [row.probability for row in found.cut_sets for _ in range(row.count)]
        assert listed == pytest.approx(wanted, rel=1e-12)
        few = relcalc.cut_sets(system, top=3, max_order=max_order).cut_sets
        assert [row.probability for row in few] == pytest.approx([row.probability for row in found.cut_sets[:3]])

    def chance(holds):
        return sum(math.prod(x if at in s else 1 - x for at, x in enumerate(q)) for s in states if holds(s))

    if system_down := chance(tree.failed):
        for row in importance(system, 0.0, Evaluator()).components:
            own = [each for each in minimal if tree.names.index(row.name) in each]
            union = chance(lambda state, own=own: any(each <= state for each in own))
            assert row.fussell_vesely == close(union / system_down, 1e-11)


def test_a_large_diagram_is_read_from_its_export_alike(monkeypatch):
    tree = max(TREES, key=lambda tree: (len(tree.shared), len(tree.text)))
    walked = relcalc.cut_sets(model(tree.text))
    monkeypatch.setattr(table, "_WALKED", 0)
    assert relcalc.cut_sets(model(tree.text)) == walked


DISKS = "system: {k_of_n: {k: K, n: N, of: {name: disk, probability: {failure: 0.5}}}}"


def test_copies_count_one_by_one_and_are_listed_once():
    (row,) = relcalc.cut_sets(model(DISKS.replace("K", "900").replace("N", "1000"))).cut_sets
    assert (row.components, row.count, row.order) == (("any 101 of 1000 × disk",), math.comb(1000, 101), 101)
    assert row.probability == close(0.5**101, 1e-14)


def test_copies_on_one_supply_are_listed_once_too():
    text = """
blocks: {supply: {probability: {failure: 1e-9}, shared: true}}
system: {k_of_n: {k: 50, n: 60, of: {series: [supply, {name: line, probability: {failure: 0.2}}]}}}
"""
    found = relcalc.cut_sets(model(text))
    assert [(row.components, row.count) for row in found.cut_sets] == [
        (("any 11 of 60 × line",), math.comb(60, 11)),
        (("supply",), 1),
    ]
    assert found.single_points == found.cut_sets[1:]


@pytest.mark.parametrize(("k", "n", "words"), [(500_000, 10**6, "components"), (10**15 - 9000, 10**15, "digits")])
def test_limits(k, n, words):
    with pytest.raises(relcalc.UnsolvableError, match=words):
        relcalc.cut_sets(model(DISKS.replace("K", str(k)).replace("N", str(n))))


def test_too_large_a_union_is_left_out(monkeypatch):
    monkeypatch.setattr(limits, "CUT_SET_UNION_STEPS", 1)
    text = "blocks: {a: {probability: {failure: 0.1}, shared: true}, b: {probability: {failure: 0.2}}}\n"
    ranked = importance(model(text + "system: {parallel: [{series: [a, b]}, {series: [a, b]}]}"), 0.0, Evaluator())
    assert {row.fussell_vesely for row in ranked.components} == {None}
    assert "Fussell-Vesely" in ranked.warnings[0]


def rows(text, **options):
    found = relcalc.cut_sets(model(text), **options)
    return {row.components: row.probability for row in found.cut_sets}, found


A, B = "{name: a, exponential: {rate: 1}}", "{name: b, exponential: {rate: 2}}"


def test_a_standby_group_of_components_is_one_cut_set_with_its_own_probability():
    listed, found = rows(f"system: {{standby: [{A}, {B}]}}", at=1)
    assert listed == {("a", "b"): close((-math.expm1(-1)) ** 2, 1e-9)}
    assert (found.by_order, found.accuracy) == ({"2": 1}, "numerical")


def test_other_dependent_members_are_marked_as_an_approximation():
    listed, found = rows(f"system: {{standby: {{switch: 0.9, of: [{A}, {B}]}}}}", at=1)
    assert set(listed) == {("a", "b"), ("a", "switch-over")}
    assert found.accuracy == "approximation"
    assert "independent" in found.warnings[0]


def test_a_path_of_a_choice_has_its_weight():
    listed, found = rows(f"system: {{choice: {{weights: [0.3, 0.7], of: [{A}, {B}]}}}}", at=1)
    assert listed == pytest.approx({("a drawn", "a"): -0.3 * math.expm1(-1), ("b drawn", "b"): -0.7 * math.expm1(-2)})
    assert found.by_order == {"1": 2}


def test_a_group_that_is_not_opened_is_one_component_but_not_a_whole_system():
    aged = f"{{name: g, series: [{A}, {B}], age: 1}}"
    _, found = rows(f"system: {{series: [{aged}, {A}]}}", at=1)
    assert (found.groups, [row.components for row in found.single_points]) == (("g",), [("a",)])
    with pytest.raises(relcalc.UnsolvableError, match="'g' has no cut sets"):
        rows(f"system: {aged}")


def test_a_common_cause_is_a_single_point_of_failure():
    listed, found = rows(f"system: {{parallel: {{n: 2, of: {A}, common_cause: {{beta: 0.1}}}}}}", at=1)
    assert listed == pytest.approx({("common_cause",): -math.expm1(-0.1), ("2 × a",): math.expm1(-0.9) ** 2})
    assert [row.components for row in found.single_points] == [("common_cause",)]


def test_repair_installation_and_house_events():
    repaired = "{name: r, exponential: {rate: 1}, repair: {exponential: {rate: 9}}}"
    assert rows(f"system: {{parallel: {{n: 2, of: {repaired}}}}}")[0] == {("2 × r",): close(0.01, 1e-13)}
    late = f"{{parallel: [{A}, {{probability: {{failure: 1, house: true}}}}]}}"
    assert rows(f"system: {{series: [{late}]}}", at=3)[0] == {("a",): close(-math.expm1(-3), 1e-14)}
    assert rows(f"system: {{series: [{A}], installed_at: 2}}", at=3)[0] == {("a",): close(-math.expm1(-1), 1e-14)}
    assert rows(f"system: {{series: [{A}, {B}]}}")[0] == {("a",): None, ("b",): None}


def test_a_common_cause_of_every_failure_is_the_only_cut_set():
    listed, _ = rows(f"system: {{parallel: {{n: 2, of: {A}, common_cause: {{beta: 1}}}}}}", at=1)
    assert listed == {("common_cause",): close(-math.expm1(-1), 1e-14)}


def test_a_common_cause_of_tested_components_splits_detected_and_hidden_failures():
    service = "repair: {exponential: {mean: 8}}, test: {every: 1000, diagnostics: 0.9}"
    unit = f"{{name: a, exponential: {{rate: 1e-9}}, {service}}}"
    listed, found = rows(
        f"system: {{parallel: {{n: 2, of: {unit}, common_cause: {{beta: 0.1, beta_detected: 0.02}}}}}}", at=500
    )

    def down(hidden, detected):  # to first order: the hidden failures of 500 hours, and the detected ones of 8
        return 1e-9 * (0.1 * hidden * 500 + 0.9 * detected * 8)

    assert listed == {("common_cause",): close(down(0.1, 0.02), 1e-6), ("2 × a",): close(down(0.9, 0.98) ** 2, 1e-6)}
    assert found.accuracy == "approximation"
