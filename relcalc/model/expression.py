"""Arithmetic on measures: an objective, or one side of a requirement."""

from decimal import Decimal
from typing import NamedTuple

from relcalc.model.measures import Term


class Operation(NamedTuple):
    name: str  # one of + - * / **, or a function's name
    arity: int = 2


Step = Decimal | Term | Operation


class Expression(NamedTuple):
    """Its steps are in postfix order. Parameters and units are already worked into its numbers."""

    steps: tuple[Step, ...]

    @property
    def terms(self) -> tuple[Term, ...]:
        return tuple(dict.fromkeys(step for step in self.steps if isinstance(step, Term)))

    @property
    def lone_term(self) -> Term | None:
        """The measure, if the expression is nothing else."""
        return self.terms[0] if len(self.steps) == 1 and self.terms else None

    def written(self) -> str:
        """As a model file writes it."""
        stack: list[str] = []
        for step in self.steps:
            if isinstance(step, Term):
                stack.append(step.measure.name + ("" if step.argument is None else f"({step.argument!r})"))
            elif isinstance(step, Operation):
                operands = [stack.pop() for _ in range(step.arity)][::-1]
                name, between = (step.name, ", ") if step.name.isalnum() else ("", f" {step.name} ")
                stack.append(f"{name}({between.join(operands)})")
            else:
                stack.append(f"({float(step)!r})" if step < 0 else repr(float(step)))
        return stack[0]
