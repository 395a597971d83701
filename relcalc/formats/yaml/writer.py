"""A model as a model file that reads back to the same results. Parameters have become their values."""

import re
from collections import Counter
from dataclasses import asdict
from typing import Any

import yaml

from relcalc.formats.faulttree.elements import complement
from relcalc.formats.quantities.decimals import SMALLEST
from relcalc.model import groups, laws, sizes
from relcalc.model.node import Node
from relcalc.model.recursion import allow_deep_trees
from relcalc.model.system import Model, Requirement

Data = dict[str, Any]

_BLOCK_NAME = re.compile(r"\S([^\n]{0,98}\S)?")  # one that needs no `name` beside it
_LAWS = {laws.FourMoments: "moments", laws.PhaseType: "phase_type"}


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
    report = _present(at=model.at, percentiles=model.percentiles, reliability=model.reliability)
    head = _present(name=model.name, description=model.description, time_unit=model.time_unit)
    body = _present(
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


def _present(**values: Any) -> Data:
    return {key: value for key, value in values.items() if value}


def _requirement(requirement: Requirement) -> str:
    text, measure, argument, relation, bound = requirement
    if "$" not in text:
        return text
    return f"{measure}{'' if argument is None else f'({argument!r})'} {relation} {bound!r}"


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
            **_present(name=node.name != key and node.name, description=node.description),
            **(self._group(body, node.kind) if isinstance(body, groups.Group) else _law(body)),
            **_present(installed_at=node.installed_at, age=node.age, repair=node.repair and _law(node.repair)),
            **_present(shared=node.shared is not None),
        }

    def _group(self, group: groups.Group, kind: str) -> Data:
        match group:
            case groups.Voting():
                return self._voting(group, kind)
            case groups.Standby(members, dormancy, switch, crews):
                options = _present(dormancy=_for_each(dormancy), crews=crews) | (
                    {"switch": switch} if switch < 1 else {}
                )
                return self._listed("standby", members, options)
            case groups.PriorityStandby(members, active_rate):
                return self._listed("priority_standby", members, {"active_rate": active_rate})
            case groups.Choice(members, weights) if weights and group.n == len(members) + 1:
                # These weights could also be read as one for each copy, with the last left out.
                paths = [(node, w / n) for (node, n), w in zip(members, weights, strict=True) for _ in range(n)]
                return {"choice": {"weights": [w for _, w in paths], "of": [self.use(node) for node, _ in paths]}}
            case groups.Choice(members, weights, odds_at):
                return self._listed("choice", members, {"weights": weights} if weights else {"odds_at": odds_at})
            case groups.ColdSpare(k, n, spares, unit, spare, at_once):
                options = _present(spare=spare is not unit and self.use(spare), switch_in=at_once and "at_once")
                return {"cold_spare": {"k": k, "n": n, "spares": spares, "of": self.use(unit), **options}}
            case groups.SeriesParallel(order, series, parallel, component, connections, mixed):
                options = _present(connections=connections and self.use(connections), mixed_orders=mixed)
                shape = {"order": order, "series_size": _size(series), "parallel_size": _size(parallel)}
                return {"series_parallel": {**shape, "of": self.use(component), **options}}
            case groups.Network(members, ends, source, target, directed):
                pairs = zip(ends, members, strict=True)
                links = [{"from": start, "to": end, "via": self.use(node)} for (start, end), (node, _) in pairs]
                return {"network": {"source": source, "target": target, **_present(directed=directed), "links": links}}

    def _voting(self, group: groups.Voting, kind: str) -> Data:
        options = _present(
            load_sharing=_for_each(group.load_sharing),
            repair_assist=group.repair_assist,
            common_cause=_present(beta=group.beta),
        )
        crews = _present(crews=group.crews)
        if kind == "series" and group.k == group.n and not options:
            return self._listed(kind, group.members, crews)
        if kind == "parallel" and group.k == 1:
            return self._listed(kind, group.members, options | crews)
        return self._listed("k_of_n", group.members, {"k": group.k, **options, **crews})

    def _listed(self, kind: str, members: tuple[groups.Member, ...], options: Data) -> Data:
        entries = [self.use(node, copies) for node, copies in members]
        return {kind: {**options, "of": entries} if options else entries}


def _for_each(values: tuple[float, ...]) -> float | tuple[float, ...]:
    return values[0] if len(set(values)) == 1 else values


def _law(law: laws.Law) -> Data:
    match law:
        case laws.Probability(failure, success):
            return {
                "probability": {"failure": failure} if failure <= success or _adds_up(law) else {"success": success}
            }
        case laws.Weibull(shape, scale, location):
            return {"weibull": {"shape": shape, "scale": scale, **_present(location=location)}}
        case laws.Uniform(low, high):
            return {"uniform": {"min": low, "max": high}}
        case laws.Gamma(shape, _) if float(shape).is_integer() and shape < 1e9:
            return {"erlang": asdict(law)}
    return {_LAWS.get(type(law), type(law).__name__.lower()): asdict(law)}


def _adds_up(law: laws.Probability) -> bool:
    """Whether the chance of failure, as it will be written, also gives that of success to its last digit."""
    return complement(law.failure) == law.success


def _size(size: sizes.Size) -> Data | int:
    match size:
        case sizes.PoissonSize(mean):
            return {"poisson": {"mean": mean}}
        case sizes.GeometricSize():
            return {"modified_geometric": asdict(size)}
        case sizes.TableSize(rows):
            return rows[0][0] if len(rows) == 1 else {"table": dict(rows)}
