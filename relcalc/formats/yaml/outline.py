"""The members of a document's top series, and the parameters and shared blocks that each depends on."""

import re
from collections.abc import Callable, Collection, Iterable, Iterator
from collections.abc import Mapping as Values

from relcalc.formats.quantities.expressions import NAME
from relcalc.formats.series import SeriesMember, SeriesOutline
from relcalc.formats.template import Overrides
from relcalc.formats.yaml.document import Mapping, Scalar, Sequence, Value
from relcalc.formats.yaml.grammar.forms import keyword
from relcalc.model.system import Model

_PARAMETER = re.compile(rf"\$({NAME})")
_ONLY_LABELS = {"name", "description"}
_ONE_ITEM = {"shared", "pooled"}  # the keys that make all uses of a block the same item
_MOST_MEMBERS = 10_000  # past this many, nested series are left whole


class YamlOutline(SeriesOutline):
    """Of a valid document. `build` makes a model of any other with the same source."""

    def __init__(self, root: Mapping, settings: Overrides, build: Callable[[Value, Overrides], Model]) -> None:
        self._root, self._settings, self._build = root, settings, build
        self._sections = {keyword(key.text): (key, value) for key, value in root.entries}
        self._parameters, self._blocks = self._named("parameters"), self._named("blocks")
        self.definitions = {name: self._definition(name, value) for name, (_, value) in self._parameters.items()}
        self._members: list[Value] = []
        self._flatten(self._sections["system"][1], is_top=True)
        self.members = [self._described(member) for member in self._members]

    def part(self, members: Collection[int], parameters: Collection[str]) -> Callable[[Values[str, float]], Model]:
        nodes = [self._members[index] for index in members]
        names = self._with_sources([*parameters, *(name for at in members for name in self.members[at].parameters)])
        blocks = {name for node in nodes for name in self._reached(node)[1]}
        never_fails = self._mapping(probability=self._mapping(failure=Scalar("0", self._root.mark, plain=True)))
        root = self._mapping(
            parameters=Mapping([entry for name, entry in self._parameters.items() if name in names], self._root.mark),
            blocks=Mapping([entry for name, entry in self._blocks.items() if name in blocks], self._root.mark),
            system=self._mapping(series=Sequence([never_fails, *nodes], self._root.mark)),
            **{key: value for key, (_, value) in self._sections.items() if key == "time_unit"},
        )
        settings = {name: value for name, value in self._settings.items() if name in names}
        return lambda point: self._build(root, settings | {name: point[name] for name in point if name in names})

    def _mapping(self, **values: Value) -> Mapping:
        mark = self._root.mark
        return Mapping([(Scalar(key, mark, plain=True), value) for key, value in values.items()], mark)

    def _named(self, section: str) -> dict[str, tuple[Scalar, Value]]:
        value = self._sections[section][1] if section in self._sections else None
        return {entry[0].text: entry for entry in value.entries} if isinstance(value, Mapping) else {}

    def _definition(self, name: str, value: Value) -> str:
        """Where the value is no plain expression, `max` of what it names stands for some function of those."""
        named = [f"${other}" for other in self._reached(value, follow=False)[0]]
        written = value.text if isinstance(value, Scalar) else f"max(0, {', '.join(['0', *named])})"
        if name not in self._settings:
            return written
        return _PARAMETER.sub(lambda use: f"({written})" if use[1] == name else use[0], str(self._settings[name]))

    def _with_sources(self, names: Iterable[str]) -> set[str]:
        """These parameters, and all that the file or a setting defines them by."""
        found, pending = set[str](), list(names)
        while pending:
            if (name := pending.pop()) not in found and name in self._parameters:
                found.add(name)
                pending += self._reached(self._parameters[name][1], follow=False)[0]
                pending += _PARAMETER.findall(self.definitions[name])
        return found

    def _flatten(self, node: Value, *, is_top: bool = False) -> None:
        """An inner series stays whole if all its members have a count, since it is not valid with all at 0."""
        definition = self._blocks[node.text][1] if isinstance(node, Scalar) else node
        listed = _only(_only(definition, "series"), "of") or _only(definition, "series")
        members = listed.items if isinstance(listed, Sequence) and len(self._members) < _MOST_MEMBERS else []
        if any(is_top or "count" not in _keys(member) for member in members):
            for member in members:
                self._flatten(member)
        else:
            self._members.append(node)

    def _described(self, member: Value) -> SeriesMember:
        parameters, blocks = self._reached(member)
        shared = (name for name in blocks if _ONE_ITEM.intersection(_keys(self._blocks[name][1])))
        return SeriesMember(frozenset(parameters & self._parameters.keys()), frozenset(shared))

    def _reached(self, start: Value, *, follow: bool = True) -> tuple[set[str], set[str]]:
        """The parameters and the blocks that a value may name, also through other blocks if it is to `follow` them."""
        parameters, blocks, seen, pending = set[str](), set[str](), set[int](), [start]
        while pending:
            if id(value := pending.pop()) in seen:
                continue
            seen.add(id(value))
            if isinstance(value, Scalar):
                parameters.update(_PARAMETER.findall(value.text))
                if follow and value.text in self._blocks:
                    blocks.add(value.text)
                    pending.append(self._blocks[value.text][1])
            else:
                pending += value.items if isinstance(value, Sequence) else [v for entry in value.entries for v in entry]
        return parameters, blocks


def _keys(value: Value | None) -> Iterator[str]:
    return (keyword(key.text) for key, _ in (value.entries if isinstance(value, Mapping) else ()))


def _only(value: Value | None, key: str) -> Value | None:
    """What stands under the key, if the mapping has no other that bears on its behaviour."""
    if not isinstance(value, Mapping) or set(_keys(value)) - _ONLY_LABELS != {key}:
        return None
    return next(inner for word, inner in value.entries if keyword(word.text) == key)
