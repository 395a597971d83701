"""Dynamic fault trees in the Galileo format."""

from relcalc.formats.faulttree.elements import in_order, system_of, warn_of_unused
from relcalc.formats.faulttree.findings import Findings
from relcalc.formats.faulttree.graph import reachable
from relcalc.formats.galileo.definitions import definitions
from relcalc.formats.galileo.dependencies import Dependencies
from relcalc.formats.galileo.spares import Spares
from relcalc.model.system import Model


def model_of(findings: Findings) -> Model:
    tree = definitions(findings)
    ordered = in_order(tree.elements, findings)
    spares, dependencies = Spares(tree, findings), Dependencies(tree.dependencies)
    for element in ordered:
        if element in tree.spare_gates:
            with findings.recording():
                spares.translate(element)
    dependencies.check_unrepaired(ordered, findings)
    findings.settle()

    used = set(reachable([tree.top], dependencies.causes))
    idle = [gate for gate, _, dependents in tree.dependencies if used.isdisjoint(dependents)]
    warn_of_unused([str(element.name) for element in [*tree.elements, *idle] if element not in used], findings)
    system = system_of(dependencies.folded(tree.top) if tree.dependencies else tree.top, findings)
    warnings = tuple(dict.fromkeys(findings.warnings))
    return Model(system, tree.top.name, warnings=warnings, file=findings.file, source=findings.text)
