"""The distribution of an uncertain parameter, with the dimension that its keys give the parameter."""

from typing import NamedTuple

from relcalc.formats.hints import did_you_mean, listed, quoted
from relcalc.formats.problems import Fault, Problems, Reported
from relcalc.formats.quantities.evaluation import Scope
from relcalc.formats.quantities.numbers import number
from relcalc.formats.yaml.document import Mapping, Scalar
from relcalc.formats.yaml.grammar.distributions import DISTRIBUTIONS, PARAMETER
from relcalc.formats.yaml.grammar.forms import Given, Number, keyword
from relcalc.formats.yaml.keys import is_complete, match_keys
from relcalc.formats.yaml.values import scalar
from relcalc.model.distributions import Distribution


class Written(NamedTuple):
    distribution: Distribution
    power: float  # of time
    description: str


def read_distribution(name: Scalar, mapping: Mapping, scope: Scope, problems: Problems) -> Written:
    """Raises Reported, or ArithmeticError if its keys are too far apart in size."""
    if len(mapping.entries) != 1:
        message = f"the parameter {name.text} must be one number, or one distribution"
        raise problems.error(name, message, f"write {PARAMETER.example}")
    kind, keys = mapping.entries[0]
    if (table := DISTRIBUTIONS.get(keyword(kind.text))) is None:
        hint = did_you_mean(kind.text, DISTRIBUTIONS) or f"a parameter is a number, or {listed(DISTRIBUTIONS, 'or')}"
        raise problems.error(kind, f"unknown distribution {quoted(kind.text)}", hint)
    if not isinstance(keys, Mapping):
        raise problems.error(kind, f"{table.name} needs its keys", f"it takes {listed(table.keys)}")
    found, sound = match_keys(keys, table, problems)
    if not (sound and is_complete(found, table, kind, problems)):
        raise Reported
    given, power, texts = Given(), 0.0, []
    for key, (written, value) in found.items():
        form = table.keys[key].form
        assert isinstance(form, Number)
        try:
            text = scalar(value, written, "a number")
            if form.power and not power:
                power = scope.quantity(text).power * form.power
            given[key] = number(text, form._replace(power=round(form.power * power)), written.text, scope)
        except Fault as fault:
            raise problems.error(value, fault.message, fault.hint) from None
        texts.append(f"{key} {text}")
    try:
        return Written(table.make(given), power, f"{table.name} ({', '.join(texts)})")
    except Fault as fault:
        raise problems.error(found[fault.key][0] if fault.key else kind, fault.message, fault.hint) from None
