"""A damaged model of ordered failures gives a located error, or a result and a file that reads back."""

import random
import re

import relcalc
from relcalc.errors import RelcalcError
from relcalc.formats.reader import read_text
from relcalc.formats.yaml.writer import to_yaml

MODEL = """
blocks:
  a: {exponential: {rate: 1}}
  b: {exponential: {rate: 2}}
  c: {probability: {failure: 0.5}}
  s: {use: a, shared: true}
  p: {use: b, pooled: true}
system:
  series:
    - standby: [a, p, s]
    - cold_spare: {k: 1, of: b, spare: p}
    - priority_or: {of: [s, c], strict: true}
    - dynamic_tree:
        top: t
        events: [a, b, c]
        gates: [{name: g, spare: [a, b]}, {name: t, priority_and: [c, g]}]
        waiting: [{events: [b], until: b, dormancy: 0.5}]
        dependencies: [{trigger: a, fails: [c], probability: 0.5}]
        sequences: [[a, b]]
"""
WORDS = [
    [*"abcspgt", "[]", "{}", "0", "2", "1e300", "true"],
    ["spare", "and", "priority_and", "priority_or", "standby", "exclusions", "part_of", "shared", "pooled", "age"],
]


def test_damage_gives_a_result_or_a_located_error():
    chance, solved = random.Random(1), 0
    places = [match for match in re.finditer(r"[\w.]+", MODEL) if any(match[0] in words for words in WORDS)]
    for _ in range(80):
        place = chance.choice(places)
        text = MODEL[: place.start()] + chance.choice(WORDS[place[0] in WORDS[1]]) + MODEL[place.end() :]
        try:
            model = read_text(text, "model.yaml")[0].build()
            (point,) = relcalc.evaluate(model, at=[1], percentiles=[], method="exact").at
        except RelcalcError as error:
            assert "model.yaml:" in str(error), text
            continue
        assert 0 <= point.unreliability <= 1, text
        assert read_text(to_yaml(model), "written.yaml")[0].build().system == model.system, text
        solved += 1
    assert 5 < solved < 75
