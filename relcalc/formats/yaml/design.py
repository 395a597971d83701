"""The `vary` of a file's `design`."""

import re
from functools import lru_cache

from relcalc import limits
from relcalc.errors import InputError
from relcalc.formats.hints import did_you_mean, listed, quoted
from relcalc.formats.problems import Fault, Problems, Reported
from relcalc.formats.quantities import ranges
from relcalc.formats.quantities.evaluation import Quantity, Scope
from relcalc.formats.yaml.document import Mapping, Scalar, Sequence, Value
from relcalc.formats.yaml.keys import report_repeated
from relcalc.model.design import Axis

_EXAMPLE = 'write it like {pumps: "1:5", size: [2, 4, 8], interval: 100 h..5000 h}'


def read_axes(value: Value, scope: Scope, problems: Problems) -> dict[str, Axis]:
    if not isinstance(value, Mapping) or not value.entries:
        raise Fault("vary must give the values of each parameter", _EXAMPLE)
    if len(value.entries) > limits.DESIGN_PARAMETERS:
        raise Fault(f"vary names more than {limits.DESIGN_PARAMETERS:,} parameters", "fix some of them")
    names = {key.text.removeprefix("$"): key for key, _ in reversed(value.entries)}
    axes = {}
    for key, values in value.entries:
        name = key.text.removeprefix("$")
        if names[name] is not key:
            report_repeated(key, names[name], problems)
            continue
        try:
            axes[name] = _axis(name, values, scope, names)
        except Fault as fault:
            problems.error(key, f"cannot vary {quoted(name)}: {fault.message}", fault.hint)
        except InputError as error:
            problems.error(key, f"cannot vary {quoted(name)}: {error.problems[0].message}", error.problems[0].hint)
        if sum(len(axis.values) for axis in axes.values()) > limits.SWEEP_POINTS:
            raise Fault(f"vary lists more than {limits.SWEEP_POINTS:,} values", "use a continuous range: 1..1e9")
    if len(axes) < len(value.entries):
        raise Reported
    return axes


def _axis(name: str, values: Value, scope: Scope, varied: dict[str, Scalar]) -> Axis:
    if name not in scope.names:
        known = f"the parameters are {listed(scope.names)}" if scope.names else "declare it under parameters"
        raise Fault("there is no such parameter", did_you_mean(name, scope.names) or known)
    items = values.items if isinstance(values, Sequence) else [values]
    texts = [item.text for item in items if isinstance(item, Scalar) and item.text]
    if not texts or len(texts) < len(items):
        raise Fault("its values must be numbers or ranges", _EXAMPLE)
    text = ", ".join(texts)
    if others := [other for other in re.findall(r"\$(\w+)", text) if other in varied and other != name]:
        raise Fault(f"its values depend on {others[0]}, which also varies", "state that as a requirement")
    power = scope.parameter(name).power or None
    used = tuple((other, scope.parameter(other)) for other in re.findall(r"\$(\w+)", text) if other in scope.names)
    return _expanded(text, power, scope.time_unit, used)


@lru_cache(maxsize=limits.DESIGN_PARAMETERS)
def _expanded(text: str, power: float | None, time_unit: str | None, used: tuple[tuple[str, Quantity], ...]) -> Axis:
    """The file is read again for every design, and a range may be long."""
    scope = Scope(time_unit, dict(used), dict(used).__getitem__)
    return ranges.axis(text, lambda item: float(scope.quantity(item, power).value))
