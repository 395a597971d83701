"""Whether a model's figures may jump, and jump back, between two draws that are close together."""

from relcalc.model.laws import Fixed, Uniform
from relcalc.model.node import Node


def set_times(system: Node) -> list[object]:
    """The times at which something is sure to happen. If the draws move them, no draw can be read off others."""
    times: list[object] = []
    for node in system.walk():
        times += [law for law in (node.body, node.repair) if isinstance(law, Fixed | Uniform)]
        times += [node.installed_at, node.replacement, node.test and (node.test.every, node.test.first)]
        times.append(node.test and node.test.full_every)
    return times
