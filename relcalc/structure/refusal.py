"""The refusal of a diagram that outgrows a limit."""

from relcalc.errors import UnsolvableError
from relcalc.model.node import Node


class TooLargeError(Exception):
    """Raised where the node is not known; `about` names it."""

    def __init__(self, limit: int, what: str) -> None:
        super().__init__(f"the limit of {limit:,} {what}")

    def about(self, node: Node, hint: str | None = None) -> UnsolvableError:
        return UnsolvableError(
            f"the decision diagram of {node.label} is too large: it passes {self}",
            node.place,
            hint
            or "--method montecarlo needs no diagram; or gather the uses of each shared item under a smaller group",
        )
