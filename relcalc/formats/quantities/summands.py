"""How an expression splits into a sum, read from its text alone and so true for all values of its parameters."""

from collections.abc import Collection, Mapping
from typing import NamedTuple

from relcalc.formats.quantities.expressions import Instruction, compiled
from relcalc.formats.quantities.measured import instructions

Names = frozenset[str]


class Summands(NamedTuple):
    """A constant, plus one function of each group of free parameters, plus constant multiples of measures."""

    groups: frozenset[Names] = frozenset()
    has_measures: bool = False

    @property
    def free(self) -> Names:
        return Names().union(*self.groups)

    def plus(self, other: "Summands") -> "Summands":
        return Summands(self.groups | other.groups, self.has_measures or other.has_measures)


class NotASumError(Exception):
    """A measure is multiplied by something that varies, stands inside a function, or has an argument that varies."""


_CONSTANT = Summands()


class Splitter:
    """`definitions` gives the text of every parameter. Those that are `free` take any value, whatever their text."""

    def __init__(self, definitions: Mapping[str, str], free: Collection[str]) -> None:
        self._definitions = definitions
        self._known = {name: Summands(frozenset({Names({name})})) for name in free}

    def of_parameter(self, name: str) -> Summands:
        if name not in self._known:
            self._known[name] = self._of_steps(compiled(self._definitions[name]))
        return self._known[name]

    def of_expression(self, text: str) -> Summands:
        return self._of_steps(instructions(text, self._definitions))

    def _of_steps(self, steps: Collection[Instruction]) -> Summands:
        stack: list[Summands] = []
        for step in steps:
            operands = [stack.pop() for _ in range(step.arity)][::-1]
            stack.append(self._applied(step, operands))
        return stack[0]

    def _applied(self, step: Instruction, operands: list[Summands]) -> Summands:
        if step.action == "parameter":
            return self.of_parameter(step.text)
        if step.action == "measure":
            if step.argument is not None and self._of_steps(compiled(step.argument)).groups:
                raise NotASumError
            return Summands(has_measures=True)
        varying = [operand for operand in operands if operand != _CONSTANT]
        if not varying:
            return _CONSTANT
        is_scaled = len(varying) == 1 and (step.action == "*" or (step.action == "/" and operands[1] == _CONSTANT))
        if is_scaled or step.action in ("+", "-", "negate", "%"):
            return varying[0].plus(varying[-1])
        if any(operand.has_measures for operand in varying):
            raise NotASumError
        return Summands(frozenset({Names().union(*(operand.free for operand in varying))}))
