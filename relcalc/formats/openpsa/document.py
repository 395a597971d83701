"""A whole Open-PSA model, from one file or several, and the model of one of its gates."""

from collections.abc import Mapping
from dataclasses import replace

from relcalc.errors import InputError, Problem
from relcalc.formats.faulttree.elements import Element, constant, in_order, inputs_of, system_of, warn_of_unused
from relcalc.formats.faulttree.findings import Findings, fault
from relcalc.formats.faulttree.graph import reachable
from relcalc.formats.hints import did_you_mean, listed
from relcalc.formats.openpsa.events import Events
from relcalc.formats.openpsa.expressions import Expressions
from relcalc.formats.openpsa.scopes import Catalogue, Definition
from relcalc.formats.openpsa.tags import Tag, parse
from relcalc.formats.openpsa.values import Number, size_of
from relcalc.model.system import Model

TOP = "top"  # is set like a parameter, to name the top gate


class Document:
    """A checked file. Any of its gates can be the top event."""

    def __init__(
        self,
        findings: Findings,
        overrides: Mapping[str, float],
        written: "Document | None" = None,
        levels: Mapping[Tag, float] | None = None,
    ) -> None:
        """A draw reuses the `written` document's tags, and takes its deviates at these `levels`."""
        self._findings = findings
        catalogue: Catalogue = (
            written._catalogue
            if written
            else Catalogue([parse(text, file) for file, text in findings.sources.items()], findings)
        )
        self._catalogue: Catalogue = catalogue
        self._expressions = Expressions(catalogue.parameters, overrides, findings, levels or {})
        events = Events(catalogue, self._expressions, findings)
        self._elements, self._refusals = events.elements, events.refusals
        findings.settle()
        inputs = {source for element in in_order(self._elements.values(), findings) for source in element.inputs}
        self._gates = {entry.name: gate for entry, gate in self._elements.items() if entry.kind == "gate"}
        self._tops = [gate for gate in self._gates.values() if gate not in inputs]
        if not self._tops:
            raise fault("the file defines no gate", catalogue.root.place)
        everything, needed = [*self._elements, *catalogue.parameters.definitions], set(self._used_by(self._tops))
        warn_of_unused([entry.name for entry in everything if entry not in needed] + catalogue.external, findings)
        # Those that a user may set, in hours or per hour.
        values = ((entry.name, self._expressions.values.get(entry)) for entry in catalogue.parameters.definitions)
        self.parameters = {name: value.value * size_of(value) for name, value in values if isinstance(value, Number)}

    def model(self, gate: str | None) -> Model:
        top, root, findings = self._top(gate), self._catalogue.root, self._findings
        used = self._used_by([top])
        self._check(used)
        title = root.attributes.get("name", "").strip()
        return Model(
            system_of(top, findings),
            name=f"{title}: {top.name}" if title else top.name,
            description=root.label,
            time_unit="hours",
            parameters=self.parameters,
            warnings=(*findings.warnings, *self._expressions.warnings(used)),
            file=findings.file,
            source="\n".join(findings.sources.values()),
            is_fault_tree=True,
        )

    def lacks_probabilities(self, gate: str | None) -> bool:
        return bool(self._unquantified(self._used_by([self._top(gate)])))

    def without_probabilities(self, gate: str | None) -> Model:
        """The gate's logic. This gives a placeholder to each event that has no probability, so it spoils `model`."""
        events = self._unquantified(self._used_by([self._top(gate)]))
        for event in events:
            event.life = constant(0.5)
        model = self.model(gate)
        names = listed([str(event.name) for event in events])
        remark = f"the cut sets have no probabilities, since the file gives none for {names}"
        return replace(model, has_probabilities=False, warnings=(*model.warnings, remark))

    def deviates(self, gate: str | None) -> dict[str, Tag]:
        return self._expressions.deviates(self._used_by([self._top(gate)]))

    def _check(self, used: list[Definition]) -> None:
        """What the top event does not use may be unsupported, or lack a probability."""
        findings = self._findings.copy()  # another top event may be sound
        for refusal in filter(None, map(self._refusals.get, used)):
            with findings.recording():
                raise refusal
        for event in self._unquantified(used):
            hint = "give it one; only 'relcalc cutsets' needs none"
            findings.refuse(f"the basic event '{event.name}' has no probability", event.place, hint)
        findings.settle()

    def _unquantified(self, used: list[Definition]) -> list[Element]:
        """The basic events that are given no probability, either of their own or by a common-cause group."""
        given = {*self._refusals, *(member for members in self._catalogue.groups.values() for member in members)}
        events = (self._elements.get(entry) for entry in used if entry not in given)
        return [event for event in events if event and not (event.life or event.inputs)]

    def _top(self, gate: str | None) -> Element:
        tops = listed([str(top.name) for top in self._tops])
        if gate is None and len(self._tops) > 1:
            hint = f"choose one, as with --set {TOP}={self._tops[0].name}"
            raise fault(f"the file has {len(self._tops)} top gates: {tops}", self._tops[1].place, hint)
        if gate is not None and gate not in self._gates:
            hint = did_you_mean(gate, self._gates) or f"at the top: {tops}"
            raise InputError([Problem(f"cannot set {TOP}: {self._findings.file} has no gate '{gate}'", hint=hint)])
        return self._tops[0] if gate is None else self._gates[gate]

    def _used_by(self, tops: list[Element]) -> list[Definition]:
        """The events, common-cause groups and parameters that these gates need."""
        below = set(reachable(tops, inputs_of))
        used = [entry for entry, element in self._elements.items() if element in below]
        for group, members in self._catalogue.groups.items():
            if any(self._elements[member] in below for member in members):
                used.append(group)
        return [*used, *self._expressions.used_by(used)]
