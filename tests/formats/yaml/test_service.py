"""The keys `test`, `replace` and `beta_detected`."""

import pytest
from support import model, run

from relcalc.errors import InputError, UnsolvableError
from relcalc.formats.yaml.writer import to_yaml
from relcalc.model.service import ProofTest, Replacement

PART = "exponential: {rate: 1e-6}"
EVERYTHING = f"""
time_unit: hours
blocks:
  valve:
    {PART}
    test: {{every: 1 day, first: 0, diagnostics: 60%, coverage: 90%, full_every: 10 days}}
    replace: {{at_age: 1000}}
system:
  replace: {{every: 480}}
  parallel: {{n: 2, of: valve, common_cause: {{beta: 0, beta_detected: 2%}}}}
"""


def test_the_keys_are_read_and_written_back():
    read = model(EVERYTHING)
    valve = read.system.members[0].node
    assert valve.test == ProofTest(24, 0, 0.6, 0.9, 240)
    assert (valve.replacement, read.system.replacement) == (Replacement(at_age=1000), Replacement(every=480))
    assert (read.system.body.beta, read.system.body.beta_detected) == (0, 0.02)
    assert model(to_yaml(read)).system == read.system


@pytest.mark.parametrize(
    ("system", "words"),
    [
        (f"{{series: [{{{PART}}}], test: {{every: 5}}}}", "test belongs on a component"),
        (f"{{series: [{{{PART}}}], replace: {{at_age: 5}}}}", "no one age"),
        (f"{{{PART}, replace: {{at_age: 5, every: 6}}}}", "together"),
        (f"{{{PART}, test: {{first: 5}}}}", "needs 'every'"),
        (f"{{{PART}, test: {{every: 0}}}}", "every"),
        (f"{{{PART}, test: {{every: 5, coverage: 0.5, full_every: 2}}}}", "shorter than every"),
        (f"{{parallel: {{n: 2, of: {{{PART}}}, common_cause: {{beta: 0.1, beta_detected: 0}}}}}}", "have test"),
    ],
)
def test_misplaced_service_is_an_input_error(system, words):
    with pytest.raises(InputError, match=words):
        model(f"system: {system}")


@pytest.mark.parametrize(
    ("system", "words"),
    [
        (f"{{age: 3, series: [{{{PART}, test: {{every: 5}}}}]}}", "has an age"),
        (f"{{replace: {{every: 5}}, series: [{{{PART}, installed_at: 2}}]}}", "installed_at of its own"),
        (f"{{parallel: [item, {{replace: {{every: 5}}, series: [item, {{{PART}}}]}}]}}", "inside and outside"),
    ],
)
def test_service_with_no_one_meaning_is_refused(system, words):
    with pytest.raises(UnsolvableError, match=words):
        run(f"blocks: {{item: {{{PART}, shared: true}}}}\nsystem: {system}")
