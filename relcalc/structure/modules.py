"""Fewer variables for the same function: variables that only ever act together become one."""

from collections import Counter

from relcalc.model.groups import Member
from relcalc.model.node import Node
from relcalc.structure.gates import Gate, Role, Variable, Vote, inputs_first, voting_node

_ROUNDS = 24  # each may nest the merged nodes one level deeper


def simplified(root: Gate, origin: Node) -> Gate:
    """Changes the gates in place. `origin` lends its name to the merged nodes."""
    top = Vote(1, inputs=[root])
    for _ in range(_ROUNDS):
        _flatten(top)
        if not _merge(top, origin):
            break
    return _through(top)


def _kind(gate: Gate) -> str | None:
    return gate.kind if isinstance(gate, Vote) and gate.kind != "k_of_n" else None


def _through(gate: Gate) -> Gate:
    while isinstance(gate, Vote) and gate.k == len(gate.inputs) == 1:
        gate = gate.inputs[0]
    return gate


def _rewire(gate: Gate, kind: str, inputs: list[Gate]) -> None:
    assert isinstance(gate, Vote)
    gate.inputs = list(dict.fromkeys(inputs))
    gate.k = len(gate.inputs) if kind == "series" else 1


def _flatten(top: Gate) -> None:
    """A series in a series, or a parallel group in a parallel one, is spliced in if nothing else uses it."""
    for gate in inputs_first(top):
        gate.inputs = list(map(_through, gate.inputs))
    gates = inputs_first(top)
    uses = Counter(each for gate in gates for each in gate.inputs)
    spliced: set[Gate] = set()
    for gate in reversed(gates):
        if gate in spliced or not (kind := _kind(gate)):
            continue
        inputs, pending = [], gate.inputs[::-1]
        while pending:
            each = pending.pop()
            if uses[each] == 1 and _kind(each) == kind:
                spliced.add(each)
                pending += reversed(each.inputs)
            else:
                inputs.append(each)
        _rewire(gate, kind, inputs)


def _merge(top: Gate, origin: Node) -> bool:
    """Variables with the same users, all in series or all in parallel, become one. True if any did."""
    users: dict[Variable, list[Gate]] = {}
    for gate in inputs_first(top):
        for each in gate.inputs:
            if isinstance(each, Variable) and each.role is Role.PART:
                users.setdefault(each, []).append(gate)
    together: dict[tuple[Gate, ...], list[Variable]] = {}
    for variable, gates in users.items():
        together.setdefault(tuple(gates), []).append(variable)
    merged: dict[Gate, Gate] = {}
    changed: dict[Gate, str] = {}
    for used_by, variables in together.items():
        kind = _kind(used_by[0])
        if kind and len(variables) > 1 and all(_kind(gate) == kind for gate in used_by):
            members = [Member(variable.node) for variable in variables]
            node = voting_node(len(members) if kind == "series" else 1, members, origin)
            merged |= dict.fromkeys(variables, Variable(node))
            changed |= dict.fromkeys(used_by, kind)
    for gate, kind in changed.items():
        _rewire(gate, kind, [merged.get(each, each) for each in gate.inputs])
    return bool(merged)
