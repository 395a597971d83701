"""The structure function as a graph of gates over independent variables. True means working."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import Enum, auto

from relcalc.model.groups import Member, Voting
from relcalc.model.node import Node


class Role(Enum):
    PART = auto()  # a physical part of the system
    TRACKED = auto()  # the part whose importance is asked for: never merged with others
    CASE = auto()  # a whole group, given the states of its shared items
    DRAW = auto()  # one step of a choice's draw


@dataclass(eq=False, repr=False)
class Gate:
    inputs: list[Gate] = field(default_factory=list, kw_only=True)


@dataclass(eq=False, repr=False)
class Variable(Gate):
    """A node that shares nothing with any other variable."""

    node: Node
    role: Role = Role.PART
    kin: Sequence[Variable] = ()  # those that belong beside it in a diagram, itself included


@dataclass(eq=False, repr=False)
class Vote(Gate):
    """At least k inputs are true."""

    k: int

    @property
    def kind(self) -> str:
        return "series" if self.k == len(self.inputs) else "parallel" if self.k == 1 else "k_of_n"


@dataclass(eq=False, repr=False)
class Switch(Gate):
    """The second input if the first is true, else the third."""


@dataclass(eq=False, repr=False)
class Route(Gate):
    """True inputs join point 0 to point 1; input i is the link `ends[i]`."""

    ends: list[tuple[int, int]]
    directed: bool


def constant(value: bool) -> Vote:
    return Vote(0 if value else 1)


def negated(gate: Gate) -> Switch:
    return Switch(inputs=[gate, constant(False), constant(True)])


def joined(kind: str, inputs: list[Gate]) -> Vote:
    """The inputs in "series" or in "parallel"."""
    return Vote(len(inputs) if kind == "series" else 1, inputs=inputs)


def voting_node(k: int, members: list[Member], origin: Node) -> Node:
    """A plain group that stands for a piece of `origin`, and goes by its name in messages."""
    if k == 1 and len(members) == 1 and members[0].copies == 1:
        return members[0].node
    return Node(origin.kind, Voting(tuple(members), k), origin.name, place=origin.place)


def inputs_first(root: Gate) -> list[Gate]:
    """Every gate once, in the order in which a depth-first walk leaves them."""
    order, seen, stack = list[Gate](), {root}, [(root, iter(root.inputs))]
    while stack:
        for gate in stack[-1][1]:
            if gate not in seen:
                seen.add(gate)
                stack.append((gate, iter(gate.inputs)))
                break
        else:
            order.append(stack.pop()[0])
    return order
