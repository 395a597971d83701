"""The manual's model reference names every key that the reader takes."""

import re
from pathlib import Path

from relcalc.formats.yaml.schema import schema


def keys(part):
    if isinstance(part, dict):
        yield from part.get("properties", ())
    for inner in part.values() if isinstance(part, dict) else part if isinstance(part, list) else ():
        yield from keys(inner)


def test_every_key_is_documented():
    page = (Path(__file__).parents[3] / "docs" / "model.md").read_text(encoding="utf-8")
    in_code = set(re.findall(r"[$\w]+", " ".join(re.findall(r"`([^`\n]+)`", page))))
    assert {"system", "beta", "via"} <= set(keys(schema())) <= in_code
