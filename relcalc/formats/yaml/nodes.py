"""Nodes and blocks. Each block or aliased mapping is read once, and all its uses are one Node."""

from dataclasses import replace
from typing import Any

from relcalc import limits
from relcalc.formats.hints import did_you_mean, listed, quoted
from relcalc.formats.problems import TOO_DEEP, Fault, Problems, Reported
from relcalc.formats.quantities.evaluation import Scope
from relcalc.formats.yaml.data_files import DataFiles
from relcalc.formats.yaml.document import Entry, Mapping, Scalar, Sequence, Value, is_blank
from relcalc.formats.yaml.grammar.chances import complement
from relcalc.formats.yaml.grammar.components import COMPONENTS
from relcalc.formats.yaml.grammar.file import KINDS, NODE
from relcalc.formats.yaml.grammar.forms import Given, Plain, keyword
from relcalc.formats.yaml.grammar.members import UNREADABLE
from relcalc.formats.yaml.grammar.states import WithRepair, check_beside
from relcalc.formats.yaml.keys import NODE_KEYS, match_keys
from relcalc.formats.yaml.values import ValueReader, scalar
from relcalc.model.groups import Group, Member
from relcalc.model.laws import Exponential, Fixed, Law, Probability
from relcalc.model.node import Node

_BEHAVIOUR = ("installed_at", "age", "repair", "test", "replace", "start")
_LONGEST_CHAIN = 2 * limits.NESTING  # of blocks inside blocks, some of which only rename another

_Body = Law | Group | WithRepair


class NodeReader(ValueReader):
    """A node with an error is UNREADABLE, and so is every group above it."""

    def __init__(self, problems: Problems, scope: Scope, files: DataFiles, blocks: dict[str, Entry]) -> None:
        super().__init__(problems, scope, files)
        self._blocks = blocks
        self._read_blocks: dict[str, Node] = {}
        self._read_mappings: dict[Mapping, tuple[Member | None, Scalar | None]] = {}
        self._path: dict[str, None] = {}  # the blocks being read, outermost first
        self._depth = 0
        self.has_starts = False

    def part(self, value: Value, form: Plain, key: Scalar) -> Any:
        if form is Plain.MEMBERS and isinstance(value, Sequence):
            members = [self._member(item, key)[0] for item in self.items(value, key)]
            if None in members:
                raise Reported
            return members
        if form is Plain.BLOCK_LAW:
            return self._law_of_block(value, key)
        if form is Plain.BLOCK:
            scalar(value, key, "the name of a block")
        member, count = self._member(value, key)
        if count:
            raise self._misplaced(count)
        if member is None:
            raise Reported
        return member.node

    def check_unused_blocks(self) -> None:
        if unused := [name for name in self._blocks if name not in self._read_blocks]:
            subject = f"the block {unused[0]} is" if len(unused) == 1 else f"the blocks {listed(unused)} are"
            self.problems.warn(self._blocks[unused[0]][0], f"{subject} not part of the system")
        for name in unused:
            self._block(name, self._blocks[name][0])

    def _member(self, value: Value, key: Scalar) -> tuple[Member | None, Scalar | None]:
        """The node with its count (None if that is unreadable), and the key `count` if there is one."""
        if isinstance(value, Mapping):
            if value not in self._read_mappings:
                self._read_mappings[value] = self._mapping(value, block=None)
            return self._read_mappings[value]
        if isinstance(value, Sequence):
            hint = "a list of nodes stands in a group, such as series: [a, b]"
            self.problems.error(value, f"{key.text} takes one node here, not a list", hint)
            return None, None
        if is_blank(value):
            self.problems.error(
                key, f"a node is missing in {key.text}", "give a block's name, or a kind such as exponential: {mean: 7}"
            )
            return None, None
        return Member(self._block(value.text, value)), None

    def _block(self, name: str, use: Scalar) -> Node:
        if name in self._read_blocks:
            return self._read_blocks[name]
        if name not in self._blocks:
            self.problems.error(use, f"unknown block {quoted(name)}", self._block_hint(name))
            return UNREADABLE
        if name in self._path:
            path = list(self._path)
            cycle = " -> ".join([*path[path.index(name) :], name])
            self.problems.error(use, f"the blocks form a cycle: {cycle}", "a block cannot contain itself")
            return UNREADABLE
        if len(self._path) >= _LONGEST_CHAIN:
            raise self.problems.stop(use, *TOO_DEEP)
        self._path[name] = None
        node = self._read_blocks[name] = self._definition(name)
        del self._path[name]
        return node

    def _definition(self, name: str) -> Node:
        key, value = self._blocks[name]
        member, count = self._mapping(value, name) if isinstance(value, Mapping) else self._member(value, key)
        if count:
            self._misplaced(count)
        node = member.node if member else UNREADABLE
        is_renamed = isinstance(value, Scalar) and node is not UNREADABLE and not node.shared
        return replace(node, name=name) if is_renamed else node

    def _mapping(self, mapping: Mapping, block: str | None) -> tuple[Member | None, Scalar | None]:
        if len(mapping.entries) == 1:  # the short way, for a kind with nothing beside it
            key, value = mapping.entries[0]
            if key.text in KINDS:
                return Member(self._node(key.text, key, self._body(key.text, key, value), block)), None
        found, sound = match_keys(mapping, NODE, self.problems)
        bodies = {kind: self._body(kind, *entry) for kind, entry in found.items() if kind in KINDS}
        settings = {name: entry for name, entry in found.items() if name not in KINDS}
        given = self.given(settings, NODE)
        self.has_starts |= "start" in given
        kinds = [name for name in found if name in KINDS or name == "use"]
        node = UNREADABLE
        try:
            if sound or kinds:
                _check_placing(kinds, found, given, block)
            if sound and len(given) == len(settings):
                kind = kinds[0]
                if kind == "use":
                    node = _used(given, block)
                else:
                    node = self._node(kind, found[kind][0], bodies[kind], **_attributes(given, block))
                if node is not UNREADABLE:
                    check_beside(node, found)
        except Fault as fault:
            self.problems.error(found[fault.key][0] if fault.key else mapping, fault.message, fault.hint)
        if "count" not in found:
            return Member(node), None
        return Member(node, given["count"]) if "count" in given else None, found["count"][0]

    def _body(self, kind: str, key: Scalar, value: Value) -> _Body | None:
        """The node's law or group; None after an error in it or below it."""
        if self._depth == limits.NESTING:
            raise self.problems.stop(key, *TOO_DEEP)
        self._depth += 1
        try:
            body: _Body = self.table(value, KINDS[kind], key)
        except Reported:
            return None
        finally:
            self._depth -= 1
        if self.problems.count and isinstance(body, Group) and any(node is UNREADABLE for node, _ in body.members):
            return None
        return body

    def _node(self, kind: str, key: Scalar, body: _Body | None, name: str | None, **attributes: Any) -> Node:
        if body is None:
            return UNREADABLE
        if isinstance(body, WithRepair):
            body, attributes["repair"] = body
        if kind == "fit" and isinstance(body, Law):
            kind = body.keyword
        node = Node(kind, body, name, place=self.problems.source.place(key.mark), **attributes)
        if node.depth > limits.NESTING:
            raise self.problems.stop(key, *TOO_DEEP)
        return node

    def _law_of_block(self, value: Value, key: Scalar) -> Law:
        name = scalar(value, key, "a distribution")
        if name not in self._blocks:
            hint = (
                did_you_mean(name, self._blocks)
                or f"write {{exponential: {{mean: {name}}}}} or {{fixed: {{time: {name}}}}}"
            )
            raise Fault(f"{key.text} must be a distribution, or a block that is one, not {quoted(name)}", hint)
        node = self.part(value, Plain.NODE, key)
        if node is UNREADABLE:
            raise Reported
        law = node.body
        if not isinstance(law, Law) or isinstance(law, Probability) or node.has_repair or node != Node(node.kind, law):
            hint = "a repair time is a distribution of times, with no age, installed_at, repair or shared"
            raise Fault(f"the block {quoted(name)} cannot be a repair time", hint)
        return law

    def _misplaced(self, count: Scalar) -> Reported:
        hint = "put the node in a group's list, or give the group n for its number of copies"
        return self.problems.error(count, "count belongs only in a list of members", hint)

    def _block_hint(self, name: str) -> str:
        if keyword(name) in KINDS:
            return f"{keyword(name)} is a kind: write a colon and its keys after it"
        if "," in name:
            return "write a list in brackets: [a, b]"
        if ":" in name:
            return "put a space after the colon"
        if name.startswith("$"):
            return "a parameter holds a number; a block is used by its bare name"
        return did_you_mean(name, self._blocks) or (
            f"the blocks are {listed(self._blocks)}" if self._blocks else "define it under blocks"
        )


def _check_placing(kinds: list[str], found: dict[str, Entry], given: Given, block: str | None) -> None:
    """Refuse the keys that mean nothing on this node."""
    if not kinds:
        raise Fault("this node has no kind", f"a node takes {NODE_KEYS}")
    kind = kinds[0]
    if len(kinds) > 1:
        hint = "a node has one kind; in a list, begin each node with '- '"
        raise Fault(f"this node is both {kind} and {kinds[1]}", hint, kinds[1])
    for key in ("shared", "pooled"):
        if given.get(key) and block is None:
            hint = f"define the item under blocks with {key}: true, and use it by name"
            raise Fault(f"{key} belongs only on a block", hint, key)
    if given.get("pooled") and "shared" in given:
        raise Fault("a pooled spare takes no shared", "it is one physical item already, so leave shared out", "shared")
    used = given.get("use", UNREADABLE)
    if "repair" in found and (used.kind if kind == "use" else kind) not in COMPONENTS:
        raise Fault(
            "repair belongs on a component, not on a group", "give repair to each component that is repaired", "repair"
        )
    if (used.kind if kind == "use" else kind) not in COMPONENTS:
        if "test" in found:
            raise Fault("test belongs on a component, not on a group", "give test to each one that is tested", "test")
        if "replace" in given and given["replace"].at_age:
            hint = "give at_age to each component, or renew the whole group with replace: {every: ...}"
            raise Fault("a group has no one age to be replaced at", hint, "replace")
    if used.shared:
        for name in found:
            if name in (*_BEHAVIOUR, "pooled") or (name == "shared" and given.get(name) is False):
                message = f"{name} cannot be set on one use of the shared block {quoted(used.shared)}"
                raise Fault(message, "every use is the same item, so set it where the block is defined", name)


def _attributes(given: Given, block: str | None) -> dict[str, Any]:
    """The fields of a Node that the keys beside its kind set."""
    attributes = {name: given[name] for name in ("description", *_BEHAVIOUR) if name in given}
    attributes["name"] = given.get("name") or block
    if "repair" in given:
        attributes["repair"] = _repair(given)
    if "replace" in given:
        attributes["replacement"] = attributes.pop("replace")
    if "start" in given:
        attributes["start_failure"] = float(complement([attributes.pop("start")]))
    if given.get("shared") or given.get("pooled"):
        attributes["shared"] = block
    if given.get("pooled"):
        attributes["pooled"] = True
    return attributes


def _used(given: Given, block: str | None) -> Node:
    """A block with keys added. Another name for a shared block is still the same item."""
    node: Node = given["use"]
    attributes = _attributes(given, None if node.shared else block)
    changes = {name: value for name, value in attributes.items() if value is not None or name == "repair"}
    return replace(node, **changes) if changes and node is not UNREADABLE else node


def _repair(given: Given) -> Law | None:
    """The repair time. It may be 0 on a serviced part, whose count of failures is useful even with no downtime."""
    law: Law = given["repair"]
    used: Node = given.get("use", UNREADABLE)
    tested = "test" in given or used.test is not None
    if law == Fixed(0.0) and not (tested or "replace" in given or used.replacement):
        raise Fault("a repair must take some time", "a part that is never down is exponential: {rate: 0}", "repair")
    return None if law == Exponential(0.0) and not tested else law  # under `test`, no repair means an instant one
