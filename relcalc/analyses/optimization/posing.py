"""From a file's `design` and the user's options to a problem."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager

from relcalc import limits
from relcalc.analyses.optimization.trials import Problem
from relcalc.errors import InputError
from relcalc.errors import Problem as Mistake
from relcalc.formats.hints import did_you_mean, listed
from relcalc.formats.quantities import options, ranges
from relcalc.formats.quantities.numbers import NOT_WHOLE
from relcalc.formats.template import Overrides, Template
from relcalc.model.design import Axis, Goal
from relcalc.model.system import Model


def goal_of(maximize: str | None, minimize: str | None) -> Goal | None:
    if maximize is not None and minimize is not None:
        raise _mistake("there is one objective, to maximize or to minimize", "state the other aim as a requirement")
    objective = minimize if maximize is None else maximize
    return None if objective is None else Goal(str(objective).strip(), maximize is not None)


def posed(
    template: Template, settings: Overrides, goal: Goal | None, varied: Mapping[str, str], required: Sequence[str]
) -> Problem:
    """A goal and values replace the file's. A setting holds a parameter fixed, unless it is among those `varied`."""
    model = template.build(settings)
    if (goal := goal or (model.design and model.design.goal)) is None:
        raise _mistake("there is nothing to optimize", "give maximize or minimize, as an option or under design")
    with _naming(str(goal)):
        options.objective(goal.objective, model)
    for text in required:
        with _naming(f"require '{text}'"):
            options.requirement(text, model)
    axes = {name: axis for name, axis in (model.design.axes if model.design else {}).items() if name not in settings}
    for name, text in varied.items():
        with _naming(f"cannot vary '{name}'"):
            axes[name] = _axis(name, text, {*axes, *varied}, template, settings, model)
    if not axes:
        raise _mistake("there is nothing to vary", "give vary, as an option or under design: n=1:5 or age=10..3000")
    if len(axes) > limits.DESIGN_PARAMETERS:
        raise _mistake(f"{len(axes):,} parameters vary; the limit is {limits.DESIGN_PARAMETERS:,}", "fix some of them")
    for name, axis in axes.items():
        if axis.continuous and _is_a_count(name, axis, template, settings):
            low, high = math.ceil(axis.values[0]), math.floor(axis.values[1])
            message = f"cannot vary '{name}' over a continuous range, since the model needs a whole number of it"
            raise _mistake(message, f"list its values, such as {low}:{high}")
    return Problem(template, settings, goal, axes, tuple(required))


def _axis(name: str, text: str, varied: set[str], template: Template, settings: Overrides, model: Model) -> Axis:
    if name not in (known := template.parameters):
        otherwise = f"it has {listed(known)}" if known else f"declare it under 'parameters', and use it as ${name}"
        raise _mistake("the model has no such parameter", did_you_mean(name, known) or otherwise)
    if others := [other for other in re.findall(r"\$(\w+)", text) if other in varied and other != name]:
        raise _mistake(f"its values depend on {others[0]}, which also varies", "state that as a requirement")

    def read(item: str) -> float:
        """Designs are set as bare numbers, so only here can the reader see a rate given for a time."""
        value = options.number(item, model)
        try:
            if re.search(r"[^\W\deE_]", item) and "$" not in item:
                template.build({**settings, name: item})
        except InputError as error:
            if of_the_value := [each for each in error.problems if each.place is None]:
                raise InputError(of_the_value) from None
        return value

    return ranges.axis(text, read)


def _is_a_count(name: str, axis: Axis, template: Template, settings: Overrides) -> bool:
    low, high = axis.values
    try:
        template.build({**settings, name: low + min(high - low, 1) / math.pi})
    except InputError as error:
        return any(NOT_WHOLE in each.message for each in error.problems)
    return False


def _mistake(message: str, hint: str) -> InputError:
    return InputError([Mistake(message, hint=hint)])


@contextmanager
def _naming(what: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(Mistake(f"{what}: {each.message}", hint=each.hint) for each in error.problems) from None
