"""The JSON Schema accepts what the reader accepts, and catches the mistakes that a schema can."""

import json
from pathlib import Path

import jsonschema
import pytest
import yaml

from relcalc.errors import InputError
from relcalc.formats.reader import read_file, read_text
from relcalc.formats.yaml.schema import schema

HERE = Path(__file__).parent
MODELS = [HERE / "everything.yaml", *sorted((HERE.parents[1] / "specs").rglob("*.yaml"))]
VALIDATOR = jsonschema.Draft7Validator(json.loads(json.dumps(schema(), allow_nan=False)))


def test_it_is_a_schema():
    jsonschema.validators.validator_for(VALIDATOR.schema).check_schema(VALIDATOR.schema)


@pytest.mark.parametrize("path", MODELS, ids=lambda path: path.name)
def test_valid_models_pass(path):
    documents = list(yaml.safe_load_all(path.read_text(encoding="utf-8")))
    assert len([template.build() for template in read_file(path)]) == len(documents)
    for document in documents:
        VALIDATOR.validate(json.loads(json.dumps(document)))


@pytest.mark.parametrize(
    "system",
    [
        "{}", "[a]", "{weibull: {shape: 2}}", "{weibull: {shape: 2, scael: 1}}", "{weibull: {shape: 0, scale: 1}}",
        "{exponential: {rate: 1, mean: 1}}", "{exponential: {mttf: 1, mean: 1}}", "{exponential: {rate: fast}}",
        "{lognormal: {mean: 1, sd: 1, sigma: 1}}", "{probability: {failure: 2}}", "{moments: {raw: [1, 2]}}",
        "{series: []}", "{series: [a], parallel: [a]}", "{series: [{fixed: {}}]}", "{k_of_n: [a]}",
        "{k_of_n: {k: 1.5, of: [a, a]}}", "{series: {of: [a], load_sharing: 1}}", "{use: a, count: 2}",
        "{use: a, shared: true}", "{series: [a], repair: a}", "{use: a, repair: {series: [a]}}",
        "{cold_spare: {k: 1, of: a, switch_in: later}}", "{network: {source: s, target: t, links: [{from: s, to: t}]}}",
        "a\nreprot: {}", "a\nformat: 2", "a\nrequire: mttf", "a\nparameters: {x: [1]}",
    ],
)  # fmt: skip
def test_wrong_models_fail_as_they_do_in_the_reader(system):
    text = f"blocks: {{a: {{fixed: {{time: 1}}}}}}\nsystem: {system}"
    assert not VALIDATOR.is_valid(yaml.safe_load(text))
    with pytest.raises(InputError):
        read_text(text)[0].build()
