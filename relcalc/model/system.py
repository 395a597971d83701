"""A whole model: the system, and what its file asks about it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from relcalc.model.design import DesignSpace
from relcalc.model.expression import Expression
from relcalc.model.inputs import DataUse, Draw, UncertainInput
from relcalc.model.measures import Argument, Term
from relcalc.model.node import Node


class Requirement(NamedTuple):
    """`left relation right`, such as reliability(10) >= 0.99."""

    text: str  # as the user wrote it
    left: Expression
    relation: Literal["<", "<=", ">", ">="]
    right: Expression

    @property
    def terms(self) -> tuple[Term, ...]:
        return (*self.left.terms, *self.right.terms)


class Uncertainty(NamedTuple):
    inputs: tuple[UncertainInput, ...]
    redraw: Callable[[Draw], "Model"]  # the model with these values in place of the means and estimates; it pickles


@dataclass(frozen=True)
class Model:
    """A validated system, as `relcalc.load` returns it."""

    system: Node
    name: str | None = None
    description: str | None = None
    time_unit: str | None = None
    parameters: Mapping[str, float] = field(default_factory=dict)
    at: tuple[float, ...] = ()
    percentiles: tuple[float, ...] | None = None  # percent failed; None when the file names none
    reliability: tuple[float, ...] = ()
    requirements: tuple[Requirement, ...] = ()
    design: DesignSpace | None = None
    warnings: tuple[str, ...] = ()  # from reading
    is_fault_tree: bool = False  # it was read from one, and is drawn as one
    has_probabilities: bool = True  # if not, only its logic holds; see `Template.logic`
    file: str = "<model>"
    source: str = field(default="", repr=False)
    mission: float | None = None
    data: tuple[DataUse, ...] = ()
    uncertainty: Uncertainty | None = field(default=None, repr=False, compare=False)  # None if all is certain
    overrides: Mapping[str, float | str] = field(default_factory=dict, repr=False)  # with which `source` was read

    def required_arguments(self, kind: Argument) -> tuple[float, ...]:
        """The times, percents, levels or mission lengths at which the requirements need figures."""
        terms = (term for requirement in self.requirements for term in requirement.terms)
        return tuple(dict.fromkeys(term.argument or 0.0 for term in terms if term.measure.argument is kind))
