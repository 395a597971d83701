"""A hint that names a key must lead to a valid model."""

import copy
import re
from pathlib import Path

import pytest
import yaml
from support import model

from relcalc import InputError

EVERYTHING = yaml.safe_load((Path(__file__).parent / "everything.yaml").read_text("utf-8"))
HEAD = {key: EVERYTHING[key] for key in ("time_unit", "parameters", "blocks")}
KINDS = [
    {kind: keys}
    for node in EVERYTHING["system"]["series"]
    for kind, keys in node.items()
    if isinstance(keys, dict) and len(node) == 1
]
VALUES = {key: value for node in KINDS for keys in node.values() for key, value in keys.items()}
VALUES |= {"lambda": 0.1, "std": 1, "eta": 2, "members": ["a", "b"], "switching": 0.95, "spar": 2, "crew": 1}
PREAMBLE = yaml.safe_dump(HEAD)


def problems(node):
    try:
        model(PREAMBLE + yaml.safe_dump({"system": node}))
    except InputError as error:
        return error.problems
    return ()


def guess(node, word):
    hints = [each.hint or "" for each in problems(node) if f"unknown key '{word}'" in each.message]
    return (found := re.fullmatch(r"did you mean (\w+)\?", hints[0] if hints else "")) and found[1]


@pytest.mark.parametrize("node", {next(iter(node)): node for node in KINDS}.values(), ids=lambda node: next(iter(node)))
def test_a_suggested_key_is_accepted_with_its_value(node):
    ((kind, keys),) = copy.deepcopy(node).items()
    for word in VALUES.keys() - keys.keys():
        if meant := guess({kind: {**keys, word: VALUES[word]}}, word):
            assert not problems({kind: {**keys, meant: VALUES[word]}}), (word, meant)
    for key in (key for key in keys if len(key) > 3):
        others, slip = {name: value for name, value in keys.items() if name != key}, key[:2] + key[1:]
        assert guess({kind: {**others, slip: keys[key]}}, slip) == key


def test_an_error_in_the_value_of_a_misspelled_key_names_the_right_key():
    node = {"cold_spare": {"k": 1, "of": "a", "switchin": "at_onse"}}
    assert [each.hint for each in problems(node)] == ["did you mean switch_in?", "did you mean at_once?"]
    assert problems(node)[1].message.startswith("switch_in must be")


@pytest.mark.parametrize(
    ("unit", "meant"),
    [("huors", "hours"), ("yeasr", "years"), ("Minuts", "minutes"), ("dya", "days"), ("mounth", "months")],
)
def test_a_misspelled_time_unit_gets_a_warning(unit, meant):
    assert f"did you mean {meant}?" in model(f"time_unit: {unit}\nsystem: {{fixed: {{time: 1}}}}").warnings[0]


@pytest.mark.parametrize("unit", ["cycles", "km", "miles", "demands", "flight hours", "ms", "tours", "starts", "hr"])
def test_a_label_gets_none(unit):
    assert not model(f"time_unit: {unit}\nsystem: {{fixed: {{time: 1}}}}").warnings
