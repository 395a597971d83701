"""Fault trees in the Open-PSA Model Exchange Format."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from relcalc.errors import InputError, Problem
from relcalc.formats.faulttree.findings import Findings
from relcalc.formats.openpsa.document import TOP, Document
from relcalc.formats.quantities.options import number
from relcalc.formats.template import Overrides, Template, unknown_parameters
from relcalc.model.inputs import Draw, UncertainInput
from relcalc.model.recursion import allow_deep_trees
from relcalc.model.system import Model, Uncertainty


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
        return self._built(overrides, logic=False)

    def logic(self, overrides: Overrides | None = None) -> Model:
        return self._built(overrides, logic=True)

    def _built(self, overrides: Overrides | None, *, logic: bool) -> Model:
        given = dict(overrides or {})
        top = str(given.pop(TOP)) if TOP in given and TOP not in self._written.parameters else None
        if unknown := unknown_parameters(given, self._written.parameters, self._file):
            raise InputError(unknown)
        findings = Findings(self._text, self._file, self._others)
        with findings.reported():
            if logic and self._written.lacks_probabilities(top):
                return Document(findings, {}, self._written).without_probabilities(top)
            document, model = self._written, self._written.model(top)
            if values := {name: _value(name, value, model) for name, value in given.items()}:
                document = Document(findings, values)
                model = document.model(top)
        inputs = tuple(UncertainInput(name, tag.kind) for name, tag in document.deviates(top).items())
        return replace(model, uncertainty=Uncertainty(inputs, _Redraw(self, values, top)) if inputs else None)

    def drawn(self, values: Mapping[str, float], top: str | None) -> Callable[[Draw], Model]:
        def findings() -> Findings:
            return Findings(self._text, self._file, self._others)

        deviates = Document(findings(), values, self._written).deviates(top)

        def model(draw: Draw) -> Model:
            levels, own = {tag: draw[name][0] for name, tag in deviates.items()}, findings()
            with own.reported():
                return Document(own, values, self._written, levels).model(top)

        return model


class _Redraw:
    """The tags of the deviates are looked up once in each process."""

    def __init__(self, template: OpenPsaTemplate, values: Mapping[str, float], top: str | None) -> None:
        self._arguments = template, values, top
        self._drawn: Callable[[Draw], Model] | None = None

    def __reduce__(self) -> tuple[Any, ...]:
        return _Redraw, self._arguments

    def __call__(self, draw: Draw) -> Model:
        self._drawn = self._drawn or OpenPsaTemplate.drawn(*self._arguments)
        return self._drawn(draw)


def _value(name: str, given: float | str, model: Model) -> float:
    try:
        return number(str(given), model)
    except InputError as error:
        raise InputError(Problem(f"cannot set {name}: {p.message}", hint=p.hint) for p in error.problems) from None
