"""The keys of `test` and `replace`, and the conditions between them."""

from relcalc.formats.problems import Fault
from relcalc.formats.yaml.grammar.forms import CHANCE, DURATION, TIME, Given, Key, Table
from relcalc.model.service import ProofTest, Replacement


def _test(given: Given) -> ProofTest:
    every = given["every"]
    test = ProofTest(every, given.get("first", every), given.get("diagnostics", 0.0), given.get("coverage", 1.0))
    if "full_every" not in given:
        return test
    if test.finds_all:
        given.warnings.append(("full_every", "full_every has no effect, since the tests miss no failure"))
        return test
    if given["full_every"] < every:
        hint = "every is the interval of the partial tests, and full_every the longer one of the full tests"
        raise Fault("full_every is shorter than every", hint, "full_every")
    return test._replace(full_every=given["full_every"])


TEST = Table(
    "test",
    "On a component: its failures are hidden until diagnostics or a proof test find them.",
    {
        "every": Key(DURATION, "The time between tests.", required=True),
        "first": Key(TIME, "The time of the first test; `every` by default."),
        "diagnostics": Key(CHANCE, "The chance that a failure is detected at once; 0 by default."),
        "coverage": Key(CHANCE, "The chance that the next test finds a hidden failure; 1 by default."),
        "full_every": Key(DURATION, "Failures that the tests miss are found at each multiple of this time."),
    },
    _test,
)
REPLACE = Table(
    "replace",
    "Preventive replacement, by age or by the calendar.",
    {
        "at_age": Key(DURATION, "On a component: it is renewed when it has worked for this long."),
        "every": Key(DURATION, "Everything in the node is made new at each multiple of this time, failed or not."),
    },
    lambda given: Replacement(**given),
    either=("at_age", "every"),
)
