"""The keys of a node, and of the file itself."""

from relcalc.formats.yaml.grammar.components import COMPONENTS
from relcalc.formats.yaml.grammar.design import DESIGN
from relcalc.formats.yaml.grammar.forms import (
    CHANCE,
    COUNT_OR_ZERO,
    DURATION,
    EXACT_CHANCE,
    PERCENT_FAILED,
    TIME,
    Key,
    List,
    Number,
    OneOf,
    Plain,
    Table,
)
from relcalc.formats.yaml.grammar.groups import GROUPS
from relcalc.formats.yaml.grammar.service import REPLACE, TEST

KINDS = COMPONENTS | GROUPS

_REPAIR = OneOf(
    "repair time",
    "a distribution such as {exponential: {mean: 8}} or {fixed: {time: 8}}",
    {name: table for name, table in COMPONENTS.items() if name not in ("probability", "markov", "availability")},
    otherwise=Plain.BLOCK_LAW,
)
NODE = Table(
    "a node",
    "A component or a group, with exactly one kind.",
    {
        **{name: Key(table, table.meaning) for name, table in KINDS.items()},
        "use": Key(Plain.BLOCK, "A block, to which the other keys are added."),
        "name": Key(Plain.TEXT, "The name in reports; a block's own name by default."),
        "description": Key(Plain.TEXT, "A remark for reports."),
        "count": Key(COUNT_OR_ZERO, "In a list of members: this many independent copies."),
        "installed_at": Key(TIME, "The node starts at this time, and cannot fail earlier."),
        "age": Key(TIME, "The node has already survived this long at time 0."),
        "repair": Key(_REPAIR, "On a component: the distribution of its repair time."),
        "test": Key(TEST, TEST.meaning),
        "replace": Key(REPLACE, REPLACE.meaning),
        "start": Key(EXACT_CHANCE, "On a waiting component: the chance that it starts when called; 1 by default."),
        "shared": Key(Plain.FLAG, "On a block: every use is the same physical item."),
        "pooled": Key(Plain.FLAG, "On a block: one spare for several standby groups. The first to need it keeps it."),
    },
)
_REPORT = Table(
    "report",
    "What to report when the command line does not say.",
    {
        "at": Key(List(TIME, or_one=True, or_none=True), "Times at which to give R, F, density and hazard."),
        "percentiles": Key(List(PERCENT_FAILED, or_one=True, or_none=True), "Percentages failed: 10 for the B10 life."),
        "reliability": Key(
            List(CHANCE._replace(above=True, below=True), or_one=True, or_none=True),
            "Levels for which to give the time until R falls below them.",
        ),
        "mission": Key(DURATION, "The time from 0 over which to give mean unavailability, failures and parts used."),
    },
)
FILE = Table(
    "a model",
    "A relcalc model.",
    {
        "format": Key(
            Number(low=1, high=1, hint="a later format needs a newer relcalc"), "The version of the file format."
        ),
        "name": Key(Plain.TEXT, "The model's title."),
        "description": Key(Plain.TEXT, "A remark for reports."),
        "time_unit": Key(
            Plain.TEXT,
            "The unit of times and rates, such as hours or years. An unknown one, such as cycles, is a label only.",
        ),
        "parameters": Key(Plain.PARAMETERS, "Named numbers, used as $name."),
        "blocks": Key(Plain.BLOCKS, "Named nodes. Each use of one is an independent copy, unless it is shared."),
        "system": Key(Plain.NODE, "The node to evaluate.", required=True),
        "report": Key(_REPORT, _REPORT.meaning),
        "require": Key(
            List(Plain.REQUIREMENT, or_one=True, or_none=True), "Requirements, such as reliability(10) >= 0.99."
        ),
        "design": Key(DESIGN, DESIGN.meaning),
        "$schema": Key(Plain.TEXT, "Where an editor finds the JSON Schema."),
    },
)
