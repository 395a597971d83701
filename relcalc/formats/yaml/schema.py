"""The JSON Schema of a model file, made from the reader's own tables.

It knows the canonical spelling of each key, and cannot judge arithmetic or the conditions between values.
"""

import math
from itertools import product
from typing import Any

from relcalc.formats.quantities.units import TIME_UNITS
from relcalc.formats.yaml.grammar.components import COMPONENTS
from relcalc.formats.yaml.grammar.distributions import PARAMETER
from relcalc.formats.yaml.grammar.file import FILE, KINDS, NODE
from relcalc.formats.yaml.grammar.forms import Form, List, Lookup, Named, Number, OneOf, Plain, Row, Table, Words

Schema = dict[str, Any]

_NAME: Schema = {"type": ["string", "number", "boolean"]}  # an editor reads the names 010 and no as it would values
_EXPRESSION: Schema = {"type": "string", "pattern": r"[0-9$]"}


def schema() -> Schema:
    top = _table(FILE)
    top["properties"]["time_unit"]["examples"] = list(TIME_UNITS)
    for name in ("parameters", "blocks", "report", "require"):  # these may be left empty
        key = top["properties"][name]
        top["properties"][name] = {"description": key.pop("description"), "anyOf": [key, {"enum": [None, []]}]}
    definitions = {name: _table(table) for name, table in KINDS.items()}
    definitions |= {"node": _node("count", "shared"), "member": _node("shared"), "block": _node("count")}
    return {
        "$schema": "http://json-schema.org/draft-07/schema#",
        "title": "relcalc model",
        **top,
        "definitions": definitions,
    }


def _reference(name: str) -> Schema:
    return {"allOf": [{"$ref": f"#/definitions/{name}"}]}  # draft 7 ignores a description beside a bare $ref


def _node(*without: str) -> Schema:
    """A node in a place where the keys `without` have no meaning."""
    mapping = _table(NODE)
    if "count" in without:
        del mapping["properties"]["count"]
    if "shared" in without:
        mapping["properties"]["shared"] = mapping["properties"]["pooled"] = {"const": False}
    mapping["oneOf"] = [{"required": [kind]} for kind in (*KINDS, "use")]
    on_component = {"anyOf": [{"required": [kind]} for kind in (*COMPONENTS, "use")]}
    mapping["dependencies"] = {"repair": on_component, "test": on_component}
    return {"if": {"type": "object"}, "then": mapping, "else": _NAME}


def _table(table: Table) -> Schema:
    if table.keyless and table.short_for:
        return _form(table.keys[table.short_for].form)
    properties = {
        spelling: {**_form(table.keys[name].form), "description": table.keys[name].meaning}
        for spelling, name in table.spellings.items()
    }
    mapping: Schema = {"type": "object", "properties": properties, "additionalProperties": False}
    if table.required:
        mapping["required"] = list(table.required)
    if table.either:
        mapping["oneOf"] = [way for names in table.either for way in _ways(names, table)]
    if table.short_for:
        bare = ["number", "string"] if table.is_short_for_scalar else "array"
        return {"if": {"type": bare}, "then": _form(table.keys[table.short_for].form), "else": mapping}
    return mapping


def _ways(names: tuple[str, ...], table: Table) -> list[Schema]:
    """One alternative of a table, in each of its spellings."""
    spellings = [spelling for spelling, name in table.spellings.items() if name in table.alternatives]
    ways = product(*((name, *table.keys[name].also) for name in names))
    return [
        {"required": list(way), "not": {"anyOf": [{"required": [other]} for other in spellings if other not in way]}}
        for way in ways
    ]


def _form(form: Form) -> Schema:
    match form:
        case Number():
            return {"anyOf": [_number(form), _EXPRESSION]}
        case List(item, or_one, or_none):
            several = {"type": "array", "minItems": 0 if or_none else 1, "items": _form(item)}
            return {"anyOf": [several, _form(item)]} if or_one else several
        case Row(items):
            return {"type": "array", "items": list(map(_form, items)), "minItems": len(items), "maxItems": len(items)}
        case Words(words):
            return {"enum": list(words)}
        case Lookup(_, value):
            return {"type": "object", "minProperties": 1, "additionalProperties": _form(value)}
        case Named(value):
            return {"anyOf": [_form(value), {"type": "object", "additionalProperties": _form(value)}]}
        case OneOf(_, _, kinds, otherwise):
            properties = {name: _form(kind) for name, kind in kinds.items()}
            one = {"properties": properties, "additionalProperties": False, "minProperties": 1, "maxProperties": 1}
            return {"if": {"type": "object"}, "then": one, "else": _form(otherwise)}
        case Table():
            return _reference(form.name) if KINDS.get(form.name) is form else _table(form)
        case Plain():
            return _plain(form)


def _number(form: Number) -> Schema:
    number: Schema = {"type": "integer" if form.whole else "number"}
    if math.isfinite(form.low):
        number["exclusiveMinimum" if form.above else "minimum"] = form.low
    if math.isfinite(form.high):
        number["exclusiveMaximum" if form.below else "maximum"] = form.high
    return number


def _plain(form: Plain) -> Schema:
    members = {"type": "array", "minItems": 1, "items": _reference("member")}
    schemas: dict[Plain, Schema] = {
        Plain.TEXT: {"type": [*_NAME["type"], "null"]},
        Plain.FLAG: {"anyOf": [{"type": "boolean"}, {"enum": ["yes", "no", "on", "off"]}]},
        Plain.REQUIREMENT: {"type": "string", "pattern": "[<>≤≥]"},
        Plain.OBJECTIVE: {"type": "string"},
        Plain.AXES: {
            "type": "object",
            "minProperties": 1,
            "additionalProperties": {"type": ["number", "string", "array"]},
        },
        Plain.NODE: _reference("node"),
        Plain.MEMBERS: {"if": {"type": "array"}, "then": members, "else": _reference("node")},
        Plain.BLOCKS: {"type": "object", "additionalProperties": _reference("block")},
        Plain.PARAMETERS: {"type": "object", "additionalProperties": _form(PARAMETER)},
    }
    return schemas.get(form, _NAME)
