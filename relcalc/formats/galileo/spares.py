"""Galileo's spare gates as `standby` groups, where the two mean exactly the same.

A standby member waits on one slowed clock, and is used nowhere else. A gate whose spares are all hot is an AND.
"""

from collections import defaultdict

from relcalc.formats.faulttree.elements import Element, inputs_of
from relcalc.formats.faulttree.findings import Findings, fault
from relcalc.formats.faulttree.graph import reachable
from relcalc.formats.galileo.definitions import Definitions
from relcalc.formats.hints import listed
from relcalc.model.laws import Exponential, Gamma, Probability

_IMPLIED_DORMANCY = {"csp": 0.0, "hsp": 1.0}


class Spares:
    def __init__(self, tree: Definitions, findings: Findings) -> None:
        self.tree, self.findings = tree, findings
        self.users = defaultdict[Element, list[Element]](list)
        for gate in [*tree.elements, *(dependency.gate for dependency in tree.dependencies)]:
            for element in gate.inputs:
                self.users[element].append(gate)
        self.links = {dependency.gate for dependency in tree.dependencies}

    def translate(self, gate: Element) -> None:
        """Give a spare gate its dormancies. Those below it must have been translated."""
        self._check_unclaimed(gate)
        modules = [reachable([element], inputs_of) for element in gate.inputs]
        repaired = any(part.life and part.life.repair for module in modules for part in module)
        # The primary never waits, unless it has been repaired.
        dormancy = [self._dormancy(gate, module) for module in modules[0 if repaired else 1 :]]
        if all(factor == 1 for factor in dormancy):
            return
        for module in modules:
            self._check_apart(gate, module)
        if repaired:
            _check_interchangeable(gate, dormancy)
        gate.dormancy = tuple(dormancy if repaired else [dormancy[0], *dormancy])

    def _check_unclaimed(self, gate: Element) -> None:
        for element in gate.inputs:
            claims = [user for user in self.users[element] if user in self.tree.spare_gates]
            if len(claims) > 1:
                gates = listed([str(claim.name) for claim in claims])
                raise fault(f"'{element.name}' is a shared spare (of {gates}), which is not supported", claims[1].place)

    def _check_apart(self, gate: Element, module: list[Element]) -> None:
        inside = set(module)
        for part in module:
            for user in self.users[part]:
                if user in inside or (user is gate and part is module[0]):
                    continue
                use = "in the dependency" if user in self.links else "shared with"
                where = f"'{part.name}' is under the spare gate '{gate.name}'"
                raise fault(f"{where} and {use} '{user.name}', which is not supported", user.place)

    def _dormancy(self, gate: Element, module: list[Element]) -> float:
        """The one speed at which all of a spare ages while it waits."""
        timed = [part for part in module if part.life and _ages(part.life.body)]
        factors = {self._factor(gate, event) for event in timed}
        spare = f"the spare '{module[0].name}' of '{gate.name}'"
        if len(factors) > 1:
            raise fault(f"{spare} holds events of unlike 'dorm', which is not supported", module[0].place)
        factor = factors.pop() if factors else 1.0
        if 0 < factor < 1 and any(part.dormancy for part in module):
            raise fault(f"{spare} is warm and holds a spare gate itself, which is not supported", module[0].place)
        return factor

    def _factor(self, gate: Element, event: Element) -> float:
        keyword = self.tree.spare_gates[gate]
        implied = _IMPLIED_DORMANCY.get(keyword)
        factor = self.tree.dormancies.get(event, implied)
        about = f"'{event.name}' waits in '{gate.name}'"
        if factor is None:
            raise fault(f"{about} but has no 'dorm'", event.place, "Storm assumes 1 and DFTCalc 0, so say which")
        if factor > 1:
            raise fault(f"{about} with 'dorm' above 1, which is not supported", event.place)
        if 0 < factor < 1 and event.life and not isinstance(event.life.body, Exponential | Gamma):
            message = f"{about} with 'dorm' between 0 and 1, which is not defined for a {event.life.kind} event"
            raise fault(message, event.place, "in a model file, 'dormancy' slows the clock of any life")
        if factor < 1 and event.life and isinstance(event.life.body, Gamma):
            self.findings.warnings.append(f"{about} with 'dorm' on every phase; Storm 2.0 puts it on the last only")
        if implied not in (None, factor):
            self.findings.warnings.append(f"{about}, a {keyword} gate, with its own dorm={factor:g}, as in Storm")
        return factor


def _ages(law: object) -> bool:
    """A `prob` event has failed by the time that it is needed or never does, whatever its dormancy."""
    return not isinstance(law, Probability) and law != Exponential(0.0)


def _check_interchangeable(gate: Element, dormancy: list[float]) -> None:
    """The format does not say whether a repaired primary takes over again. Between like units it cannot matter."""
    life = gate.inputs[0].life
    alike = all(element.life == life for element in gate.inputs) and len(set(dormancy)) == 1
    if not (alike and life and isinstance(life.body, Exponential)):
        message = f"repair under the spare gate '{gate.name}' is supported only if its inputs are alike and exponential"
        raise fault(message, gate.place, "in a model file, a 'standby' group may repair any members")
