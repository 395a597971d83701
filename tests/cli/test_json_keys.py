import json
import re

import pytest
from support import ROOT

REPAIRED = (
    "parameters: {n: 2}\nsystem: {parallel: {n: $n, of: {exponential: {mean: 9}, repair: {exponential: {mean: 1}}}}}"
)
WORN = "system: {weibull: {shape: 1.5, scale: 1}}"
LARGE = "system: {series_parallel: {order: 2, series_size: 2, parallel_size: 2, of: {exponential: {rate: 1}}}}"
NAMED_BY_THE_USER = ("parameters", "shared", "copies", "skipped")


def keys(value):
    if isinstance(value, dict):
        inner = [item for key, item in value.items() if key not in NAMED_BY_THE_USER]
        return set(value) | keys(inner)
    return set().union(*map(keys, value)) if isinstance(value, list) else set()


@pytest.mark.parametrize(
    ("args", "model"),
    [
        ("evaluate --at 1 --reliability 0.9 --tree --require mttf>1", REPAIRED),
        ("evaluate --at 1", LARGE),
        ("evaluate --method phasetype", WORN),
        ("evaluate", "system: {probability: {failure: 0.1}}"),
        ("compare --method exact,montecarlo --samples 100", WORN),
        ("sweep --vary n=2 --require mttf>1 --minimize n", REPAIRED),
        ("importance --at 1", WORN),
        ("check", REPAIRED),
    ],
)
def test_every_key_is_in_the_manual(cli, args, model):
    documented = set(re.findall(r"`(\w+)`", (ROOT / "docs" / "json.md").read_text("utf-8")))
    assert keys(json.loads(cli(*args.split(), "--json", input=model).stdout)) <= documented
