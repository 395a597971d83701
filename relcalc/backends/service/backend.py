"""Proof tests and preventive replacement: by formulas where parts are independent, and else by a periodic chain."""

from relcalc.availability.base import Availability
from relcalc.availability.mission import PartCounts
from relcalc.backends.protocol import Backend, Context, Question
from relcalc.lifetimes.base import Lifetime
from relcalc.model.node import Node


class Service(Backend):
    name = "exact"
    applies_timing = counts_parts = follows_service = True

    def claims(self, node: Node, question: Question) -> bool:
        return node.has_service

    def first_failure(self, node: Node, context: Context) -> Lifetime:
        from relcalc.backends.service.first_failure import first_failure

        return first_failure(node, context)

    def availability(self, node: Node, context: Context) -> Availability:
        from relcalc.backends.service.availability import availability

        return availability(node, context)

    def part_counts(self, node: Node, length: float, context: Context) -> PartCounts:
        from relcalc.backends.service.counts import part_counts

        return part_counts(node, length, context)


SERVICE = Service()
