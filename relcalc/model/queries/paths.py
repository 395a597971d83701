"""Unique, readable addresses of nodes, such as system/transponder/tube."""

from collections import Counter

from relcalc.model.node import Node

ROOT = "system"


def member_paths(path: str, node: Node) -> list[str]:
    """A path for each member. A name (or else kind) that stands twice in the list gains its position: pump[2]."""
    steps = [member.node.name or member.node.kind for member in node.members]
    uses = Counter(steps)
    return [f"{path}/{step}" if uses[step] == 1 else f"{path}/{step}[{at}]" for at, step in enumerate(steps, 1)]
