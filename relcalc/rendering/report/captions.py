"""The words on a block diagram."""

from relcalc.model import groups, laws
from relcalc.model.node import Node
from relcalc.rendering.numbers import figure
from relcalc.rendering.text import amount, shortened

_WIRE_WIDTH = 27


def facts(node: Node) -> list[str]:
    """What a node's kind and drawing do not say."""
    body = node.body
    found = body.facts(figure) if isinstance(body, groups.Group) else _parameters(body)
    found += [f"{key} {figure(time)}" for key, time in (("age", node.age), ("installed at", node.installed_at)) if time]
    found += [f"start {1 - node.start_failure:.15g}"] if node.start_failure else []
    if node.repair:
        kind = "" if isinstance(node.repair, laws.Exponential) else f"{node.repair.keyword}, "
        found += f"repair {kind}{', '.join(_parameters(node.repair))}".split(", ")
    for key, service in (("test", node.test), ("replace", node.replacement)):
        if service:
            found += f"{key} {', '.join(service.facts(figure))}".split(", ")
    return found


def _parameters(law: laws.Law) -> list[str]:
    if isinstance(law, laws.Exponential) and law.rate:  # the mean or the rate, whichever was likely written
        return [min(law.facts(figure), key=lambda fact: len(fact.partition("e-")[0].replace(".", "").replace("0", "")))]
    return law.facts(figure)


def voter(node: Node) -> str:
    """What is written where a group's branches meet."""
    body = node.body
    if isinstance(body, groups.Group) and (quorum := body.quorum) and quorum[0] > 1:
        return " of ".join(map(amount, quorum))
    return "pick 1" if isinstance(body, groups.Choice) else ""


def role(body: object, index: int) -> tuple[str, bool]:
    """The words on a member's wire, and whether it waits."""
    if not isinstance(body, groups.Group):
        return "", False
    _, words, waits = body.role(index, lambda value: figure(value, digits=3))
    return shortened(words, _WIRE_WIDTH), waits
