"""The definitions of an Open-PSA file, and how a name finds one."""

from dataclasses import dataclass

from relcalc.formats.faulttree.findings import Findings, fault
from relcalc.formats.hints import did_you_mean
from relcalc.formats.openpsa.tags import Tag

_DATA = ("define-basic-event", "define-house-event", "define-parameter")
_IN_A_TREE = (*_DATA, "define-gate", "define-component", "define-CCF-group")
_EXTERNAL = ("define-extern-library", "define-extern-function")  # passed over; a call of one is refused
_CONTENTS = {
    **dict.fromkeys(
        ["opsa-mef", "open-psa"], (*_DATA, *_EXTERNAL, "define-fault-tree", "model-data", "define-CCF-group")
    ),
    "model-data": _DATA,
    "define-fault-tree": _IN_A_TREE,
    "define-component": _IN_A_TREE,
}


@dataclass(frozen=True, eq=False)
class Definition:
    tag: Tag
    scope: tuple[str, ...]  # the containers around it, outermost first
    private: bool

    @property
    def kind(self) -> str:
        return self.tag.kind.removeprefix("define-")

    @property
    def path(self) -> str:
        return ".".join([*self.scope, self.tag.required("name")])

    @property
    def name(self) -> str:
        """What it is called throughout the model."""
        return self.path if self.private else self.tag.required("name")


class Namespace:
    def __init__(self) -> None:
        self.definitions: list[Definition] = []
        self._by_path: dict[str, Definition] = {}
        self._by_name: dict[str, Definition] = {}

    def add(self, definition: Definition) -> None:
        if first := self._by_name.get(definition.name) or self._by_path.get(definition.path):
            message = f"'{definition.name}' is defined twice, first on line {first.tag.place.line}"
            message += f" of {first.tag.place.file}" * (first.tag.place.file != definition.tag.place.file)
            raise fault(message, definition.tag.place)
        self._by_path[definition.path] = self._by_name[definition.name] = definition
        self.definitions.append(definition)

    def find(self, reference: Tag, scope: tuple[str, ...]) -> Definition:
        """A name is looked for in its own container; then in those around it, and among the public names."""
        name = reference.required("name")
        reference.holding(0)
        if scope and (local := self._by_path.get(".".join([*scope, name]))):
            return local
        if len(scope) < 2 and name not in self._by_path and name in self._by_name:  # the usual case, found sooner
            return self._by_name[name]
        around = (self._by_path.get(".".join([*scope[:depth], name])) for depth in reversed(range(len(scope) or 1)))
        enclosing, public = next(filter(None, around), None), self._by_name.get(name)
        if enclosing and public and enclosing is not public:
            raise fault(f"'{name}' may be '{enclosing.path}' or '{public.path}'", reference.place, "give its full path")
        if found := enclosing or public:
            return found
        hidden = next((path for path in self._by_path if path.endswith(f".{name}")), None)
        hint = f"from here it is called '{hidden}'" if hidden else did_you_mean(name, self._by_name)
        if not hidden:
            hint = f"{hint + ' If' if hint else 'if'} another file defines it, add --with FILE"
        raise fault(f"{reference.kind} '{name}' is not defined", reference.place, hint)


class Catalogue:
    """Every definition of a model's files. Gates, basic events and house events share one namespace."""

    def __init__(self, roots: list[Tag], findings: Findings) -> None:
        self.root, self._findings = roots[0], findings
        self.events, self.parameters = Namespace(), Namespace()
        self.groups: dict[Definition, list[Definition]] = {}  # common-cause groups, with their members
        self.external: list[str] = []  # the names of external libraries and functions
        for root in roots:
            if root.kind not in ("opsa-mef", "open-psa"):
                raise fault(f"an Open-PSA file starts with <opsa-mef>, not <{root.kind}>", root.place)
            self._enter(root, (), private=False)

    def _enter(self, container: Tag, scope: tuple[str, ...], private: bool) -> None:
        for tag in container.content:
            with self._findings.recording():
                if tag.kind not in _CONTENTS[container.kind]:
                    raise tag.unexpected(_CONTENTS[container.kind], f"allowed in <{container.kind}>")
                role = tag.one_of("role", ("public", "private"), "private" if private else "public")
                self._define(Definition(tag, scope, role == "private"))

    def _define(self, definition: Definition) -> None:
        tag, scope, private = definition.tag, definition.scope, definition.private
        if tag.kind == "model-data":
            tag.allow()
            self._enter(tag, scope, private)
        elif tag.kind in _EXTERNAL:
            self.external.append(tag.required("name"))
        elif tag.kind in _CONTENTS:
            tag.allow("name", "role")
            self._enter(tag, (*scope, tag.required("name")), private)
        elif tag.kind == "define-parameter":
            self.parameters.add(definition)
            tag.allow("name", "role", "unit")
        elif tag.kind == "define-CCF-group":
            self._define_members(definition)
            tag.allow("name", "role", "model")
        else:
            self.events.add(definition)
            tag.allow("name", "role")

    def _define_members(self, group: Definition) -> None:
        group.tag.required("name")
        self.groups[group] = []
        for tag in (tag for part in group.tag.content if part.kind == "members" for tag in part.content):
            if tag.kind != "basic-event":
                raise tag.unexpected(["basic-event"], "a basic event")
            tag.allow("name")
            tag.holding(0)
            member = Definition(tag, group.scope, group.private)
            self.events.add(member)
            self.groups[group].append(member)
