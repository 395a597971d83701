"""Expressions in parameters and measures, such as `5 * part_failures + $price / $interval`."""

import re
from collections.abc import Collection, Mapping
from decimal import Decimal, DecimalException

from relcalc.formats.hints import closest, listed, quoted
from relcalc.formats.problems import Fault
from relcalc.formats.quantities import units
from relcalc.formats.quantities.decimals import check_size
from relcalc.formats.quantities.evaluation import Quantity, Scope, function_of, operated, refusing_bad_arithmetic
from relcalc.formats.quantities.expressions import Instruction, compiled
from relcalc.formats.quantities.functions import FUNCTIONS
from relcalc.formats.quantities.numbers import number
from relcalc.formats.yaml.grammar.forms import CHANCE, DURATION, PERCENT_FAILED, TIME
from relcalc.model.expression import Expression, Operation, Step
from relcalc.model.measures import NAMED, Argument, Term

_ARGUMENTS = {  # the form, its name in messages, and an example
    Argument.TIME: (TIME, "a time", "10"),
    Argument.PERCENT: (PERCENT_FAILED, "the percent failed", "10"),
    Argument.LEVEL: (CHANCE._replace(above=True, below=True), "a reliability", "0.9"),
    Argument.MISSION: (DURATION, "the length of a mission", "10"),
}
_NAMES = tuple(dict.fromkeys(name for name, _ in NAMED))
_LETTERS = {"r": "reliability", "f": "unreliability"}
# Files name their parameters so, and still mean the measure when they leave out the $. Any other name is the parameter.
_BEFORE_PARAMETERS = ("mttf", "mtbf", "mttr", "availability", "unavailability")
_B_LIFE = re.compile(r"(?<![\w$.])[bB]([0-9.]+)(?![\w.])")
_SIGNS = {"negate": Decimal(-1), "%": Decimal("0.01")}  # each is a product with this factor

_Operand = Quantity | list[Step]  # a number, or the steps of something that holds a measure


def instructions(text: str, names: Collection[str], *, parameters_first: bool = False) -> list[Instruction]:
    """The compiled text, with each bare word settled as a parameter, a measure or a unit."""
    text = _B_LIFE.sub(lambda life: life[0] if life[0] in names and life[0] != text else f"b({life[1]})", text)
    steps = []
    for step in compiled(text):
        name = step.text.casefold()
        if step.action == "word" and step.text in names and (parameters_first or name not in _BEFORE_PARAMETERS):
            if units.is_unit(name) and not parameters_first:
                hint = f"write ${step.text} for the parameter, or another spelling of the unit"
                raise Fault(f"{quoted(step.text)} could be the parameter or the unit", hint)
            step = step._replace(action="parameter")
        elif step.action == "word" and _LETTERS.get(name, name) in _NAMES:
            step = step._replace(action="measure")
        steps.append(step)
    return steps


def mentions_a_measure(text: str, names: Collection[str]) -> bool:
    words = (step for step in compiled(_B_LIFE.sub(r"b(\1)", text)) if step.action in ("word", "measure"))
    return any(
        _LETTERS.get(word := step.text.casefold(), word) in _NAMES
        and (step.action == "measure" or step.text not in names or word in _BEFORE_PARAMETERS)
        for step in words
    )


def expression(text: str, scope: Scope, *, parameters_first: bool = False) -> tuple[Expression, float]:
    """The expression, and its power of time. A measure counts as a bare number in the time unit."""
    stack: list[_Operand] = []
    with refusing_bad_arithmetic(text):
        for step in instructions(text, scope.names, parameters_first=parameters_first):
            stack.append(_applied(step, stack, text, scope))
        steps = tuple(_steps(stack[0]))
        for constant in (step for step in steps if isinstance(step, Decimal)):
            check_size(constant)
    return Expression(steps), stack[0].power if isinstance(stack[0], Quantity) else 0


def value(formula: Expression, figures: Mapping[Term, Decimal]) -> Decimal | None:
    """Its value for these figures of its measures, or None if it has none."""
    stack: list[Decimal] = []
    try:
        for step in formula.steps:
            if isinstance(step, Operation):
                stack.append(operated(step.name, [stack.pop() for _ in range(step.arity)][::-1]))
            else:
                stack.append(figures[step] if isinstance(step, Term) else step)
    except (DecimalException, OverflowError):
        return None
    return stack[0]


def _applied(step: Instruction, stack: list[_Operand], text: str, scope: Scope) -> _Operand:
    if step.action == "measure":
        return [_term(step, scope)]
    if step.action == "word":
        if not units.is_unit(step.text) and not units.is_label(step.text, scope.time_unit):
            raise _unknown("measure or parameter", step.text, [*_NAMES, *scope.names])
        return Quantity(*units.lookup(step.text, scope.time_unit))
    operands = [stack.pop() for _ in range(step.arity)][::-1]
    numbers = [each for each in operands if isinstance(each, Quantity)]
    if len(numbers) == len(operands):
        return scope.applied(step, numbers, text, of_parameters=bool(scope.names))
    steps = [each for operand in operands for each in _steps(operand)]
    if step.action in _SIGNS:
        return [*steps, _SIGNS[step.action], Operation("*")]
    if step.action == "call":
        function_of(step)
        return [*steps, Operation(step.text.casefold(), step.arity)]
    return [*steps, Operation(step.action)]


def _steps(operand: _Operand) -> list[Step]:
    return [operand.value] if isinstance(operand, Quantity) else operand


def _term(step: Instruction, scope: Scope) -> Term:
    name = _LETTERS.get(step.text.casefold(), step.text.casefold())
    if name not in _NAMES:
        raise _unknown("measure", step.text, [*_NAMES, *FUNCTIONS])
    measure = NAMED.get((name, step.argument is not None))
    if measure is None:
        if step.argument is not None:
            raise Fault(f"{name} takes no argument", f"write {name} without brackets")
        _, wanted, example = _ARGUMENTS[NAMED[name, True].argument]
        raise Fault(f"{name} needs {wanted}", f"write {name}({example})")
    if step.argument is None:
        return Term(measure)
    return Term(measure, number(step.argument, _ARGUMENTS[measure.argument][0], f"the argument of {name}", scope))


def _unknown(what: str, word: str, known: list[str]) -> Fault:
    guess = closest(word, known)
    hint = f"did you mean {guess}?" if guess else f"the measures are {listed(_NAMES)}"
    return Fault(f"unknown {what} {quoted(word)}", hint)
