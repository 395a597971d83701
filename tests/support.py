"""Short ways to write a model in a test, evaluate it, and compare by relative error."""

import io
from pathlib import Path

import pytest

import relcalc

ROOT = Path(__file__).parent.parent
SPECS = ROOT / "specs"


def model(text, **parameters):
    return relcalc.load(io.StringIO(text), parameters)


def run(text, **options):
    return relcalc.evaluate(model(text), **options)


def close(value, rel):
    return pytest.approx(value, rel=rel, abs=0)
