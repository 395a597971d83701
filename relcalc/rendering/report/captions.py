"""The words on a block diagram."""

from relcalc.model import groups, laws
from relcalc.model.node import Node
from relcalc.rendering.facts import group_facts, law_facts
from relcalc.rendering.numbers import figure
from relcalc.rendering.text import amount, shortened


def facts(node: Node) -> list[str]:
    """What a node's kind and drawing do not say."""
    body = node.body
    found = group_facts(body) if isinstance(body, groups.Group) else _parameters(body)
    if isinstance(body, groups.Voting | groups.ColdSpare):
        found = found[1:]  # how many must work is drawn
    found += [f"{key} {figure(time)}" for key, time in (("age", node.age), ("installed at", node.installed_at)) if time]
    if node.repair:
        kind = "" if isinstance(node.repair, laws.Exponential) else f"{type(node.repair).__name__.lower()}, "
        found += f"repair {kind}{', '.join(_parameters(node.repair))}".split(", ")
    return found


def _parameters(law: laws.Law) -> list[str]:
    if isinstance(law, laws.Exponential) and law.rate:  # the mean or the rate, whichever was likely written
        return [min(law_facts(law), key=lambda fact: len(fact.partition("e-")[0].replace(".", "").replace("0", "")))]
    return law_facts(law)


def voter(node: Node) -> str:
    """What is written where a group's branches meet."""
    body = node.body
    if isinstance(body, groups.Voting | groups.ColdSpare) and body.k > 1:
        return f"{amount(body.k)} of {amount(body.n)}"
    return "pick 1" if isinstance(body, groups.Choice) else ""


def role(body: object, index: int) -> tuple[str, bool]:
    """The words on a member's wire, and whether it waits."""
    match body:
        case groups.Choice(weights=weights) if weights:
            return figure(weights[index], digits=3), False
        case groups.Standby(dormancy=dormancy):
            return {0.0: "cold", 1.0: "hot"}.get(dormancy[index], f"warm {figure(dormancy[index], digits=3)}"), True
        case groups.Voting(load_sharing=rates) if rates:
            return f"load +{figure(rates[index], digits=3)}", False
        case groups.Network(ends=ends, directed=directed):
            return (" → " if directed else " – ").join(shortened(point, 12) for point in ends[index]), False
        case groups.ColdSpare() if index:
            return "cold", True
        case groups.SeriesParallel():
            return ("component", "connections")[index], False
    return "", False
