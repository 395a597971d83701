"""What waits under Galileo's spare gates, and how fast it ages there."""

from collections import defaultdict
from collections.abc import Collection

from relcalc.formats.faulttree.elements import Element, inputs_of
from relcalc.formats.faulttree.findings import Findings, fault
from relcalc.formats.faulttree.graph import reachable
from relcalc.formats.galileo.definitions import Definitions
from relcalc.formats.galileo.spare_modules import SpareModules
from relcalc.formats.hints import listed
from relcalc.model.laws import Exponential, Gamma
from relcalc.model.queries.time_independence import fails_only_at_start

_IMPLIED_DORMANCY = {"csp": 0.0, "hsp": 1.0}


def ages(element: Element) -> bool:
    """Whether the event ages. A `prob` event does not: it is failed from the start or never, whatever its dormancy."""
    return element.life is not None and not fails_only_at_start(element.life)


class Spares:
    """A gate whose spares are all hot and its own is a plain AND, and one with repair gets its `dormancy` here."""

    def __init__(self, tree: Definitions, ordered: list[Element], findings: Findings) -> None:
        self._tree, self._findings, self._modules = tree, findings, SpareModules(tree)
        self._plain: set[Element] = set()
        self._remarks = defaultdict[str, dict[str, None]](dict)  # each with the events that it is about
        self._read = {each for link in tree.restrictions for each in link.inputs}
        self._read |= {each for link in tree.dependencies for each in link.gate.inputs}
        self.gates: list[Element] = []  # the others
        self.owners: dict[Element, Element] = {}  # the input of a spare gate whose use each element waits for
        self.dormancies: dict[Element, float] = {}  # of the events that have an owner and are not hot
        for gate in reversed(ordered):
            if gate in tree.spare_gates:
                with findings.recording():
                    self._classify(gate)
        for element in ordered if self.gates else ():
            with findings.recording():
                self._place(element)

    def check(self, used: Collection[Element]) -> None:
        """Refuse or remark on the dormancy of the events that the top event depends on."""
        for event, owner in self.owners.items():
            if ages(event) and event in used:
                with self._findings.recording():
                    self._checked_factor(self._modules.claimants(owner)[0], event)
        for remark, names in self._remarks.items():
            self._findings.warnings.append(f"{listed(names)} {'waits' if len(names) == 1 else 'wait'} {remark}")

    def _classify(self, gate: Element) -> None:
        if len(set(gate.inputs)) < len(gate.inputs):
            raise fault(f"the spare gate '{gate.name}' lists an input twice", gate.place)
        rivals = [other for other in self._modules.claimants(gate.inputs[0]) if other.inputs[0] is gate.inputs[0]]
        if gate is not rivals[0]:
            message = f"'{gate.inputs[0].name}' is the first input of both '{rivals[0].name}' and '{gate.name}'"
            raise fault(message, gate.place, "spare gates may share only spares")
        repaired = any(part.life and part.life.repair for part in reachable([gate], inputs_of))
        # The primary never waits, unless it has been repaired.
        waiting = [part for part in reachable(gate.inputs[0 if repaired else 1 :], inputs_of) if ages(part)]
        pooled = any(len(self._modules.claimants(each)) > 1 for each in gate.inputs)
        hot = not pooled and all(self._factor(gate, event) == 1 for event in waiting)
        if not repaired and not (hot and self._starts_nothing_else(gate)):
            self.gates.append(gate)
            return
        self._plain.add(gate)
        factors = [self._checked_factor(gate, event) for event in waiting]
        if not hot:
            self._check_interchangeable(gate, factors)
            gate.dormancy = tuple(factors)

    def _starts_nothing_else(self, gate: Element) -> bool:
        """Whether putting its inputs to use changes no rate outside them, so that a hot gate is a plain AND."""
        modules, inside = self._modules, set(reachable([gate], inputs_of))
        for spare in gate.inputs[1:]:
            joined = modules.joined(spare)
            if self._tree.top not in joined and (
                not inside.issuperset(modules.nested_gates(spare))
                or any(ages(part) and self._factor(gate, part) != 1 for part in joined)
            ):
                return False
        if set(reachable([gate], modules.parents.__getitem__)).isdisjoint(self.gates):
            return True
        # If the gate waits itself, its first input may fail before it is started, and then never starts its parts.
        parts = reachable(gate.inputs[0].inputs, inputs_of)
        return all(part not in self._read and inside.issuperset(modules.parents[part]) for part in parts)

    def _place(self, element: Element) -> None:
        owner = self._owner(element, set())
        if owner is not None:
            self.owners[element] = owner
            if ages(element) and (factor := self._factor(self._modules.claimants(owner)[0], element)) != 1:
                self.dormancies[element] = factor
        elif ages(element) and self._modules.roots(element, self._plain) == [self._tree.top]:
            gates = [gate for gate in self._modules.claimants(element) if element in gate.inputs[1:]]
            if any(gate not in self._plain and self._factor(gate, element) != 1 for gate in gates):
                self._remark(element, "as a spare but also feeds the top event, so it runs from the start, as in Storm")

    def _owner(self, element: Element, asking: set[Element]) -> Element | None:
        """The input of a spare gate whose use the element waits for; None if it runs from the start."""
        roots = [root for root in self._modules.roots(element, self._plain) if root is not self._tree.top]
        if len(roots) > 1:
            self._check_overlap(element, roots)
        if len(roots) != 1:
            return None
        starter = next((gate for gate in self._modules.claimants(roots[0]) if gate.inputs[0] is roots[0]), None)
        runs = starter and starter not in asking and self._owner(starter, asking | {starter}) is None
        return None if runs else roots[0]

    def _check_overlap(self, element: Element, roots: list[Element]) -> None:
        gates = [gate for root in roots for gate in self._modules.claimants(root)]
        parts = reachable(self._modules.joined(element), inputs_of)
        competing = any(len(self._modules.claimants(each)) > 1 for gate in gates for each in gate.inputs)
        if competing or any(ages(part) and self._factor(gate, part) != 1 for part in parts for gate in gates):
            message = (
                f"{listed([repr(root.name) for root in roots])} are inputs of spare gates, and have parts in common"
            )
            hint = "give each its own event with lambda=0, and let the common part fail those by an fdep"
            raise fault(f"{message}, which is not supported", roots[0].place, hint)

    def _factor(self, gate: Element, event: Element) -> float:
        return self._tree.dormancies.get(event, _IMPLIED_DORMANCY.get(self._tree.spare_gates[gate], 1.0))

    def _checked_factor(self, gate: Element, event: Element) -> float:
        keyword, factor = self._tree.spare_gates[gate], self._factor(gate, event)
        assert event.life
        if factor not in (0, 1) and not isinstance(event.life.body, Exponential | Gamma):
            message = f"'{event.name}' waits in '{gate.name}' with dorm={factor:g}, which is not defined for a"
            hint = "in a model file, 'dormancy' slows the clock of any life"
            raise fault(f"{message} {event.life.kind} event", event.place, hint)
        if factor != 1 and isinstance(event.life.body, Gamma):
            self._remark(event, "with 'dorm' on every phase; Storm 2.0 puts it on the last only")
        if event not in self._tree.dormancies and keyword == "csp":
            self._remark(event, "under csp with no 'dorm', which is taken as cold; Storm takes it as hot")
        elif event not in self._tree.dormancies and keyword != "hsp":
            self._remark(event, f"under {keyword} with no 'dorm', which is taken as hot, as in Storm; DFTCalc takes 0")
        elif _IMPLIED_DORMANCY.get(keyword, factor) != factor:
            self._remark(event, f"under {keyword} with its own dorm={factor:g}, as in Storm")
        return factor

    def _remark(self, event: Element, text: str) -> None:
        self._remarks[text][f"'{event.name}'"] = None

    def _check_interchangeable(self, gate: Element, factors: list[float]) -> None:
        """The format does not say whether a repaired primary takes over again. Between like units it cannot matter."""
        life = gate.inputs[0].life
        alike = all(each.life == life for each in gate.inputs) and len(set(factors)) == 1 and factors[0] <= 1
        own = all(self._modules.parents[each] == [gate] and each not in self._read for each in gate.inputs)
        if not (alike and own and life and isinstance(life.body, Exponential)):
            message = (
                f"repair under the spare gate '{gate.name}' is supported only if its inputs are alike, exponential"
            )
            hint = "in a model file, a 'standby' group may repair any members"
            raise fault(f"{message} and used nowhere else", gate.place, hint)
