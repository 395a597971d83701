"""The `not` group."""

from relcalc.formats.yaml.grammar.forms import Key, Plain, Table
from relcalc.model.groups import Member, Negation

NEGATION = Table(
    "not",
    "Failed while its one node works. A system that holds it has an unavailability at each time, but no life.",
    {"node": Key(Plain.NODE, "The node.", required=True)},
    lambda given: Negation((Member(given["node"]),)),
    short_for="node",
    keyless=True,
)
