"""A written model reads back as the same model."""

from support import close, model

import relcalc
from relcalc.formats.reader import read_text
from relcalc.formats.yaml.writer import to_yaml
from relcalc.model.groups import Member, Voting
from relcalc.model.laws import Exponential
from relcalc.model.node import Node
from relcalc.model.system import Model

EVERY_KIND = """
name: "no: #1"
description: "two\\nlines"
time_unit: years
parameters: {life: 7}
blocks:
  unit: {exponential: {mean: $life}, repair: {lognormal: {median: 3 h, sigma: 1}}}
  bus: {weibull: {shape: 0.7, scale: 1e+20, location: 2}, shared: true, description: the bus}
  part: {erlang: {shape: 3, rate: 1e-7}}
system:
  series:
    - {parallel: {of: [{use: unit, count: 2}, part], load_sharing: [0.1, 0.2], repair_assist: 1, crews: 1}}
    - {k_of_n: {k: 2, n: 4, of: part, common_cause: {beta: 0.1}}, age: 1, installed_at: 2}
    - standby: {of: [part, {use: part, count: 3, name: spare}], dormancy: [0, 0.5], switch: 0}
    - cold_spare: {k: 2, n: 3, spares: 0, of: part, spare: {fixed: {time: 0}}, switch_in: at_once}
    - priority_standby: {of: part, n: 2, active_rate: 0}
    - choice: {of: [{use: part, count: 3}, {uniform: {min: 0, max: 2}}], weights: [0.25, 0.75]}
    - choice: {of: [part, {normal: {mean: 9, sd: 1}}], odds_at: 0}
    - network: {source: "no", target: "010", directed: true, links: [{from: "no", to: "010", via: bus}]}
    - series_parallel: {order: 2, series_size: 3, parallel_size: {table: {1: 0.25, 3: 0.75}}, of: part}
    - series_parallel:
        {order: 0, series_size: {poisson: {mean: 2}}, parallel_size: {geometric: {mean: 4}}, of: part,
         connections: part, mixed_orders: true}
    - {use: bus, name: the same bus}
    - probability: {success: 1e-30}
    - probability: {failure: 1e-30}
    - gamma: {shape: 0.5, scale: 3}
    - measured: {times: [1, 2, 4, 9]}
    - phase_type: {initial: [1, 0], generator: [[-2, 1], [0, -1]]}
report: {at: [1, 2], percentiles: [10], reliability: [0.9]}
require: [mttf >= 2 years, reliability($life) > 0.5]
"""


def test_every_kind_reads_back():
    first = model(EVERY_KIND)
    second = model(to_yaml(first))
    assert second.system == first.system
    for field in "name", "description", "time_unit", "at", "percentiles", "reliability":
        assert getattr(second, field) == getattr(first, field)
    assert [each[1:] for each in second.requirements] == [each[1:] for each in first.requirements]
    assert [member.node.name for member in second.system.members][10] == "the same bus"


def test_weights_of_copies_are_not_ambiguous():
    paths = "[{fixed: {time: 1}, count: 2}, {fixed: {time: 5}}]"
    written = to_yaml(model(f"system: {{choice: {{of: {paths}, weights: [0.1, 0.2, 0.7]}}}}"))
    assert relcalc.evaluate(model(written)).mttf == close(0.3 + 0.7 * 5, 1e-12)


def test_awkward_names_stay_text():
    names = ["no", "null", "~", "010", "1e3", "$x", "a: b", "a, b", "[c]", "#d", "*e", "<<", "series", "é 泵", "a\nb"]
    names += ["\x1b[31m", "a\u2028b", "\ufeffx", "'\"", "x" * 300, "same", "same", "same (2)", "- f", "?", "1,5"]
    members = tuple(Member(Node("exponential", Exponential(i + 1.0), name)) for i, name in enumerate(names))
    first = Model(Node("series", Voting(members, len(names))), name="null")
    second = model(to_yaml(first))
    assert (second.name, second.system) == ("null", first.system)
    assert [member.node.name for member in second.system.members] == names


def test_a_block_is_written_once_however_often_it_is_used():
    blocks = "".join(f"  b{i}: {{parallel: [b{i + 1}, b{i + 1}]}}\n" for i in range(40))
    first = model(f"system: b0\nblocks:\n{blocks}  b40: {{exponential: {{rate: 1}}}}")
    assert len(to_yaml(first)) < 3000
    assert model(to_yaml(first)).system == first.system


def test_only_what_is_used_twice_is_shared():
    text = "toplevel T; T and G H; G or S A; H or S B; S or C D; A prob=0.1; B prob=1e-6; C lambda=2; D lambda=3;"
    written = to_yaml(read_text(text)[0].build())
    assert written.count("shared") == 1
    assert "  S:\n    series: [C, D]\n    shared: true\n" in written
    assert "  B:\n    probability: {failure: 1e-6}\n" in written
