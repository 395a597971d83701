"""Damaged files give a model or a located error, and nothing else. RELCALC_FUZZ_ROUNDS sets a longer run."""

import dataclasses
import math
import os
import random
import re
from pathlib import Path

import pytest

from relcalc.errors import InputError
from relcalc.formats.quantities import options
from relcalc.formats.reader import read_bytes, read_text

ROUNDS = int(os.environ.get("RELCALC_FUZZ_ROUNDS", "300"))
SEED_FILE = (Path(__file__).parent / "everything.yaml").read_text(encoding="utf-8")
WORDS = sorted(set(re.findall(r"\$?[\w.]+", SEED_FILE)))
NUMBERS = [
    "0",
    "-0",
    "1",
    "-1",
    "2",
    "0.5",
    "1e300",
    "1e-300",
    "1e15",
    "1e-9",
    "1e999",
    "9**9**9",
    "$n",
    "$life",
    "1_0",
]
SIGNS = ["+", "-", "*", "/", "**", "(", ")", "%", " ", " per ", " h", " FIT", " years", "²", "⁻", "$", ".", ",", "e"]
VALUES = [*NUMBERS, "[]", "{}", "[a]", "[[1]]", "{a: b}", "''", "~", "*wear", "{use: supply}", "{use: a, count: 0}"]
SCRAPS = [*"{}[]:,-#&*!|>'\"%@`?\n\t \\\0\x85\ufeffü", ": ", "- ", "<<: ", "\n---\n", "!%ff ", '"\\ud800"', "&x ", "*x"]


def expression(rng):
    return "".join(
        rng.choice(NUMBERS) * (rng.random() < 0.8) + rng.choice(SIGNS) for _ in range(rng.randrange(4))
    ) + rng.choice([*NUMBERS, ""])


def damaged(rng):
    head, _, rest = SEED_FILE.partition("  series:\n")
    members, _, tail = rest.partition("report:")
    kept = rng.sample(re.split(r"(?m)^(?=    - )", members)[1:], 2)
    text = f"{head}  series:\n{''.join(kept)}report:{tail}"
    for _ in range(rng.choice([1, 1, 2, 5])):
        start = rng.choice([0, len(head)])
        pattern, replacement = rng.choice(
            [
                (r"[\w.]+", rng.choice(WORDS)),
                (r"\b\d[\d.]*", rng.choice(NUMBERS)),
                (r"\b\d[\d.]*", expression(rng)),
                (r"(?<=: )[^,{}\[\]\n]+|\{[^{}]*\}|\[[^\[\]]*\]", rng.choice(VALUES)),
                (r"\w+: [^,{}\[\]\n]+,? ?|\n.*", ""),
                (r"(?s).", rng.choice(SCRAPS)),
            ]
        )
        if matches := list(re.compile(pattern).finditer(text, start)):
            match = rng.choice(matches)
            text = text[: match.start()] + replacement + text[match.end() :]
    data = bytearray(text.encode(rng.choice(["utf-8"] * 8 + ["utf-16", "cp1252"]), "replace"))
    if rng.random() < 0.05:
        data[rng.randrange(len(data))] = rng.randrange(256)
    return bytes(data)


def is_finite(value):
    if dataclasses.is_dataclass(value):
        return all(is_finite(getattr(value, field.name)) for field in dataclasses.fields(value))
    if isinstance(value, tuple):
        return all(map(is_finite, value))
    return not isinstance(value, float) or math.isfinite(value)


@pytest.mark.parametrize("seed", [1, 2])
def test_damaged_files(seed):
    rng, outcomes = random.Random(seed), set()
    for _ in range(ROUNDS):
        data = damaged(rng)
        try:
            assert all(is_finite(template.build().system) for template in read_bytes(data, "m.yaml")), data
            outcomes.add("model")
        except InputError as error:
            assert error.problems and all(problem.place and problem.hint for problem in error.problems), data
            outcomes.add("error")
    assert outcomes == {"model", "error"}


def cost(text, model):
    return max(float(step) for step in (0, *options.objective(text, model).steps) if not isinstance(step, tuple))


def test_random_expressions():
    rng, model, values = random.Random(3), read_text(SEED_FILE)[0].build(), []
    for _ in range(10 * ROUNDS):
        try:
            values.append(rng.choice([options.number, options.time, cost])(expression(rng), model))
        except InputError:
            continue
    assert values and all(map(math.isfinite, values))
