"""A YAML document to a Model."""

import gc
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import lru_cache, partial
from typing import Any

from relcalc.errors import InputError, Place
from relcalc.formats.hints import quoted
from relcalc.formats.problems import Fault, Problems
from relcalc.formats.quantities import units
from relcalc.formats.series import SeriesOutline
from relcalc.formats.template import Overrides, Template
from relcalc.formats.yaml.data_files import DataCache, DataFiles
from relcalc.formats.yaml.document import Entry, Mapping, Sequence, Source, Value, is_null
from relcalc.formats.yaml.grammar.file import FILE
from relcalc.formats.yaml.grammar.forms import keyword
from relcalc.formats.yaml.grammar.starts import check_starts
from relcalc.formats.yaml.keys import is_complete, match_keys, report_repeated
from relcalc.formats.yaml.nodes import NodeReader
from relcalc.formats.yaml.parameters import Parameters
from relcalc.formats.yaml.parsing import parse
from relcalc.formats.yaml.values import text
from relcalc.model.inputs import Draw
from relcalc.model.recursion import allow_deep_trees
from relcalc.model.system import Model, Uncertainty

_MANY_OBJECTS = 50_000
_TABLE_AS_MODEL = "give life data to `relcalc fit`, and name a parts list in a model, as series: {parts: FILE}"
_SMALLEST_MODEL = "the smallest model is 'system: {exponential: {mean: 7}}'; `relcalc example` lists others"


def read_yaml(source: Source) -> list[Template]:
    with _collector_paused():
        roots = parse(source)
    if not roots:
        raise InputError([source.problem(Place(source.file, 1, 1), "the file holds no model", _SMALLEST_MODEL)])
    return [YamlTemplate(source, index, root) for index, root in enumerate(roots)]


class YamlTemplate(Template):
    def __init__(self, source: Source, index: int, root: Value) -> None:
        self._source = source
        self._index = index
        self._root = root
        self._data = DataCache()

    def __reduce__(self) -> tuple[Any, ...]:
        # The text is smaller than the document, and flat, whereas pickle recurses.
        return (
            _unpickled,
            (self._source.file, self._source.text, self._source.warnings, self._index),
            {"_data": self._data},
        )

    @property
    def parameters(self) -> tuple[str, ...]:
        for key, value in self._root.entries if isinstance(self._root, Mapping) else ():
            if keyword(key.text) == "parameters" and isinstance(value, Mapping):
                return tuple(dict.fromkeys(name.text for name, _ in value.entries))
        return ()

    def build(self, overrides: Overrides | None = None) -> Model:
        return self._drawn(dict(overrides or {}), None)

    def _drawn(self, overrides: Overrides, draw: Draw | None) -> Model:
        allow_deep_trees()
        with _collector_paused():
            redraw = partial(self._drawn, overrides)
            return _model(self._root, overrides, Problems(self._source), self._data, draw, redraw)

    def outline(self, settings: Overrides) -> SeriesOutline | None:
        from relcalc.formats.yaml.outline import YamlOutline

        assert isinstance(self._root, Mapping)

        def build(root: Value, values: Overrides) -> Model:
            return _model(root, values, Problems(self._source), self._data, None, partial(self._drawn, values))

        return YamlOutline(self._root, settings, build)


@lru_cache(maxsize=1)
def _unpickled(file: str, content: str, warnings: tuple[str, ...], index: int) -> Template:
    return read_yaml(Source(file, content, warnings))[index]


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Reading makes millions of objects and no cycles; looking for cycles would double its time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            if gc.get_count()[0] > _MANY_OBJECTS and not gc.get_freeze_count():
                gc.freeze()  # this pair moves them to the oldest generation, without the passes that lead there
                gc.unfreeze()
            gc.enable()


def _model(
    root: Value,
    overrides: Overrides,
    problems: Problems,
    data: DataCache,
    draw: Draw | None,
    redraw: Callable[[Draw], Model],
) -> Model:
    if not isinstance(root, Mapping):
        hint = _TABLE_AS_MODEL if problems.source.file.lower().endswith(".csv") else _SMALLEST_MODEL
        raise problems.stop(root, "a model is a mapping with the key 'system'", hint)
    found, sound = match_keys(root, FILE, problems)
    if sound:
        is_complete(found, FILE, root, problems)
    time_unit = _time_unit(found.pop("time_unit", None), problems)
    parameters = Parameters(_named(found.pop("parameters", None), problems), overrides, time_unit, problems, draw)
    files = DataFiles(data, time_unit, problems, draw)
    reader = NodeReader(problems, parameters.scope, files, _named(found.pop("blocks", None), problems))
    given = reader.given(
        {name: entry for name, entry in found.items() if name == "system" or not _is_empty(entry[1])}, FILE
    )
    reader.check_unused_blocks()
    if reader.has_starts and "system" in given:
        check_starts(given["system"], problems)
    problems.raise_any()
    parameters.warn_of_unused()
    report = given.get("report", {})
    uncertain = (*parameters.uncertain.values(), *files.uncertain.values())
    return Model(
        given["system"],
        given.get("name"),
        given.get("description"),
        time_unit,
        parameters.values(),
        at=_several(report.get("at", [])),
        percentiles=_several(report["percentiles"]) if "percentiles" in report else None,
        reliability=_several(report.get("reliability", [])),
        mission=report.get("mission"),
        requirements=_several(given.get("require", [])),
        design=given.get("design"),
        warnings=problems.warnings(),
        file=problems.source.file,
        source=problems.source.text,
        data=tuple(files.uses),
        uncertainty=Uncertainty(uncertain, redraw) if uncertain else None,
        overrides=dict(overrides),
    )


def _time_unit(entry: Entry | None, problems: Problems) -> str | None:
    if entry is None:
        return None
    key, value = entry
    try:
        written = text(value, key)
    except Fault as fault:
        raise problems.stop(value, fault.message, "write time_unit: hours") from None
    if written and (guess := units.misspelled(written)):
        problems.warn(value, f"the time_unit {quoted(written)} is taken as a mere label; did you mean {guess}?")
    return written and units.canonical(written)


def _named(entry: Entry | None, problems: Problems) -> dict[str, Entry]:
    """The entries of `parameters` or `blocks`."""
    if entry is None or _is_empty(entry[1]):
        return {}
    section, value = entry
    if not isinstance(value, Mapping):
        hint = "write 'name: ...' on an indented line for each, without '- '"
        raise problems.stop(value, f"{section.text} must be a mapping of names", hint)
    named: dict[str, Entry] = {}
    for key, definition in value.entries:
        if key.text in named:
            report_repeated(key, named[key.text][0], problems)
        else:
            named[key.text] = key, definition
    return named


def _is_empty(value: Value) -> bool:
    return is_null(value) or (isinstance(value, Sequence) and not value.items)


def _several(values: Any) -> tuple[Any, ...]:
    return tuple(values) if isinstance(values, list) else (values,)
