"""Dynamic fault trees in the Galileo format."""

from dataclasses import dataclass, replace

from relcalc.errors import InputError, Problem
from relcalc.formats.faulttree.findings import Findings
from relcalc.formats.galileo.definitions import definitions
from relcalc.formats.galileo.parameters import Parameters, declaration
from relcalc.formats.galileo.statements import Word, statements
from relcalc.formats.galileo.translation import system
from relcalc.formats.problems import Fault
from relcalc.formats.quantities.evaluation import Quantity, Scope
from relcalc.formats.template import FixedTemplate, Overrides, Template, unknown_parameters
from relcalc.model.recursion import allow_deep_trees
from relcalc.model.system import Model


def galileo_template(text: str, file: str) -> Template:
    allow_deep_trees()
    findings = Findings(text, file)
    with findings.reported():
        read = list(statements(findings))
        names = tuple(dict.fromkeys(name.text for name in map(declaration, read) if name))
        model = None if names else _model(read, (), {}, findings)
    return _Parametric(text, file, names) if model is None else FixedTemplate(model)


@dataclass(frozen=True)
class _Parametric(Template):
    """A file that declares parameters. It gives them no values, so it is a model only once they are set."""

    text: str
    file: str
    names: tuple[str, ...]

    @property
    def parameters(self) -> tuple[str, ...]:
        return self.names

    def build(self, overrides: Overrides | None = None) -> Model:
        if unknown := unknown_parameters(overrides or {}, self.names, self.file):
            raise InputError(unknown)
        allow_deep_trees()
        values = {name: _value(name, given) for name, given in (overrides or {}).items()}
        findings = Findings(self.text, self.file)
        with findings.reported():
            model = _model(list(statements(findings)), self.names, values, findings)
        return replace(model, parameters=values)


def _value(name: str, given: float | str) -> float:
    def no_parameter(name: str) -> Quantity:
        raise KeyError(name)  # never asked, since the scope has no names

    try:
        return float(Scope(None, (), no_parameter).quantity(str(given).strip(), 0).value)
    except Fault as error:
        raise InputError([Problem(f"cannot set {name}: {error.message}", hint=error.hint)]) from None


def _model(read: list[list[Word]], names: tuple[str, ...], values: dict[str, float], findings: Findings) -> Model:
    tree = definitions(read, Parameters(names, values), findings)
    name, node = tree.top.name, system(tree, findings)
    warnings = tuple(dict.fromkeys(findings.warnings))
    return Model(node, name, warnings=warnings, file=findings.file, source=findings.text, is_fault_tree=True)
