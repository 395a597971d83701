"""A model as a model file that reads back to the same results. Parameters have become their values."""

import re
from collections import Counter
from typing import Any

import yaml

from relcalc.formats.quantities.decimals import SMALLEST
from relcalc.model.body import Data, present
from relcalc.model.chances import written_complement
from relcalc.model.node import Group, Node
from relcalc.model.recursion import allow_deep_trees
from relcalc.model.system import Model, Requirement

_BLOCK_NAME = re.compile(r"\S([^\n]{0,98}\S)?")  # one that needs no `name` beside it


class _Dumper(yaml.SafeDumper):
    def ignore_aliases(self, data: Any) -> bool:
        return True

    def increase_indent(self, flow: bool = False, indentless: bool = False) -> None:
        super().increase_indent(flow, False)

    def represent_float(self, data: float) -> yaml.ScalarNode:
        text = repr(float(data)) if abs(data) >= SMALLEST else "0"
        text = re.sub(r"\.0$|(?<=e)\+0*|(?<=e-)0*", "", text)  # 1e-6, which relcalc reads as a number
        return self.represent_scalar(self.resolve(yaml.ScalarNode, text, (True, False)), text)  # type: ignore[no-untyped-call]

    def represent_str(self, data: str) -> yaml.ScalarNode:
        return self.represent_scalar("tag:yaml.org,2002:str", data, None if data.isprintable() else '"')


_Dumper.add_multi_representer(float, _Dumper.represent_float)
_Dumper.add_representer(float, _Dumper.represent_float)
_Dumper.add_representer(str, _Dumper.represent_str)


def to_yaml(model: Model) -> str:
    allow_deep_trees()
    blocks = _Blocks(model.system)
    report = present(at=model.at, percentiles=model.percentiles, reliability=model.reliability, mission=model.mission)
    head = present(name=model.name, description=model.description, time_unit=model.time_unit)
    body = present(
        system=blocks.use(model.system),
        blocks=blocks.definitions(),
        report=report,
        require=[_requirement(requirement) for requirement in model.requirements],
    )
    return _dumped(head | {"system": body.pop("system")}) + "".join(f"\n{_dumped({k: v})}" for k, v in body.items())


def _dumped(data: Data) -> str:
    """Lists and mappings of plain values go on one line, but for the outermost."""
    flow = None if any(isinstance(value, dict | list | tuple) for value in data.values()) else False
    return yaml.dump(data, Dumper=_Dumper, default_flow_style=flow, sort_keys=False, allow_unicode=True, width=110)


def _requirement(requirement: Requirement) -> str:
    """A requirement as text. One that may name a parameter is rebuilt, since parameters are not written."""
    text, left, relation, right = requirement
    is_plain = left.lone_term and not right.terms and "$" not in text
    return text if is_plain else f"{left.written()} {relation} {right.written()}"


class _Blocks:
    """A block for each node that has a name, is shared or is used twice; parents before their members."""

    def __init__(self, system: Node) -> None:
        nodes = list(system.walk())
        uses = Counter(id(member.node) for node in nodes for member in node.members)
        self._blocks: dict[str, Node] = {}
        self._keys: dict[int | str, str] = {}
        self._numbers = Counter[str]()
        for node in nodes:
            if (node.name or node.shared or uses[id(node)] > 1) and (node.shared or id(node)) not in self._keys:
                key = self._keys[node.shared or id(node)] = self._free_key(node)
                self._blocks[key] = node

    def definitions(self) -> Data:
        return {key: self._node(node, key) for key, node in self._blocks.items()}

    def use(self, node: Node, copies: int = 1) -> Data | str:
        key = self._keys.get(node.shared or id(node))
        count = {"count": copies} if copies > 1 else {}
        if key is None:
            return self._node(node, None) | count
        renamed = {"name": node.name} if node.name and node.name != self._blocks[key].name else {}
        return {"use": key, **renamed, **count} if renamed or count else key

    def _free_key(self, node: Node) -> str:
        wanted = node.shared or node.name or ""
        key = stem = wanted if wanted.isprintable() and _BLOCK_NAME.fullmatch(wanted) else node.kind
        while key in self._blocks:
            self._numbers[stem] += 1
            key = f"{stem} ({self._numbers[stem] + 1})"
        return key

    def _node(self, node: Node, key: str | None) -> Data:
        body = node.body
        return {
            **present(name=node.name != key and node.name, description=node.description),
            **(body.written(node.kind, self.use) if isinstance(body, Group) else body.written()),
            **present(installed_at=node.installed_at, age=node.age, repair=node.repair and node.repair.written()),
            **present(test=node.test and node.test.written(), replace=node.replacement and node.replacement.written()),
            **({"start": written_complement(node.start_failure)} if node.start_failure else {}),
            **present(shared=node.shared is not None and not node.pooled, pooled=node.pooled),
        }
