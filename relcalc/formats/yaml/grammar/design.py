"""The keys of `design`."""

from relcalc.formats.problems import Fault
from relcalc.formats.yaml.grammar.forms import Given, Key, Plain, Table
from relcalc.model.design import DesignSpace, Goal


def _design(given: Given) -> DesignSpace:
    goals = [Goal(given[key], key == "maximize") for key in ("maximize", "minimize") if key in given]
    if len(goals) > 1:
        raise Fault("design has both maximize and minimize", "keep one, and state the other under require", "minimize")
    return DesignSpace(goals[0] if goals else None, given.get("vary", {}))


DESIGN = Table(
    "design",
    "What `relcalc optimize` looks for, when the command line does not say.",
    {
        "maximize": Key(Plain.OBJECTIVE, "An expression in parameters and measures to make large.", also=("maximise",)),
        "minimize": Key(Plain.OBJECTIVE, "One to make small.", also=("minimise",)),
        "vary": Key(Plain.AXES, "Parameters and their values: a list, a range such as 1:5, or a continuous one: 1..5."),
    },
    _design,
)
