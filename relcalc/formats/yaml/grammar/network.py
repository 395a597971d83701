"""The `network` group."""

from collections import Counter

from relcalc.formats.hints import did_you_mean, listed, quoted
from relcalc.formats.problems import Fault
from relcalc.formats.yaml.grammar.forms import Given, Key, List, Plain, Table
from relcalc.formats.yaml.grammar.graphs import reachable
from relcalc.model.groups import Member, Network


def _link(given: Given) -> Given:
    if given["from"] == given["to"]:
        raise Fault(f"this link leads from {quoted(given['to'])} to itself", "a link joins two different points", "to")
    return given


def _network(given: Given) -> Network:
    ends = tuple((link["from"], link["to"]) for link in given["links"])
    source, target, directed = given["source"], given["target"], given.get("directed", False)
    degrees = Counter(point for pair in ends for point in pair)
    for key in ("source", "target"):
        if given[key] not in degrees:
            hint = did_you_mean(given[key], degrees) or f"the links join {listed(degrees)}"
            raise Fault(f"no link touches the {key} {quoted(given[key])}", hint, key)
    if source == target:
        raise Fault("the source and the target are the same point", "name the two ends of the network", "target")
    arcs = ends if directed else (*ends, *(pair[::-1] for pair in ends))
    onward: dict[str, list[str]] = {point: [] for point in degrees}
    for start, end in arcs:
        onward[start].append(end)
    reached = reachable([source], onward)
    if target not in reached:
        hint = f"from there the links reach only {listed([point for point in degrees if point in reached])}"
        raise Fault(
            f"no path leads from {quoted(source)} to {quoted(target)}, even with every link working", hint, "target"
        )
    if idle := [p for p, degree in degrees.items() if p not in (source, target) and (degree == 1 or p not in reached)]:
        given.warnings.append(("links", f"no path from the source to the target goes through {listed(idle)}"))
    return Network(tuple(Member(link["via"]) for link in given["links"]), ends, source, target, directed)


_LINK = Table(
    "link",
    "A part that joins two points.",
    {
        "from": Key(Plain.NAME, "The point where the link starts.", required=True),
        "to": Key(Plain.NAME, "The point where it ends.", required=True),
        "via": Key(Plain.NODE, "The node that must work for the link to work.", required=True),
    },
    _link,
)
NETWORK = Table(
    "network",
    "Works while a path of working links joins the source to the target.",
    {
        "links": Key(List(_LINK), "The links.", required=True),
        "source": Key(Plain.NAME, "The point where paths start.", required=True),
        "target": Key(Plain.NAME, "The point where paths end.", required=True),
        "directed": Key(Plain.FLAG, "Whether a link works one way only; false by default."),
    },
    _network,
)
