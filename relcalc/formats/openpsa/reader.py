"""Fault trees in the Open-PSA Model Exchange Format."""

from collections.abc import Mapping
from typing import Any

from relcalc.errors import InputError, Problem
from relcalc.formats.faulttree.findings import Findings
from relcalc.formats.openpsa.document import TOP, Document
from relcalc.formats.quantities.options import number
from relcalc.formats.template import Overrides, Template, unknown_parameters
from relcalc.model.recursion import allow_deep_trees
from relcalc.model.system import Model


class OpenPsaTemplate(Template):
    def __init__(self, text: str, file: str, others: Mapping[str, str]) -> None:
        """`others` are the texts of further files of the same model, by their names."""
        self._text, self._file, self._others = text, file, others
        allow_deep_trees()
        findings = Findings(text, file, others)
        with findings.reported():
            self._written = Document(findings, {})

    def __reduce__(self) -> tuple[Any, ...]:
        return OpenPsaTemplate, (self._text, self._file, self._others)

    @property
    def parameters(self) -> tuple[str, ...]:
        return tuple(self._written.parameters)

    def build(self, overrides: Overrides | None = None) -> Model:
        given = dict(overrides or {})
        top = str(given.pop(TOP)) if TOP in given and TOP not in self._written.parameters else None
        if unknown := unknown_parameters(given, self._written.parameters, self._file):
            raise InputError(unknown)
        findings = Findings(self._text, self._file, self._others)
        with findings.reported():
            model = self._written.model(top)
            if given:
                values = {name: _value(name, value, model) for name, value in given.items()}
                model = Document(findings, values).model(top)
        return model


def _value(name: str, given: float | str, model: Model) -> float:
    try:
        return number(str(given), model)
    except InputError as error:
        raise InputError(Problem(f"cannot set {name}: {p.message}", hint=p.hint) for p in error.problems) from None
