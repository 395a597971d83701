"""The data files that a model names. Each is read and fitted once, however often the model is built."""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any, NamedTuple

from relcalc import limits
from relcalc.errors import InputError
from relcalc.formats.problems import Fault, Problems, Reported
from relcalc.formats.tables.layout import Layout
from relcalc.model.inputs import DataUse, Draw, UncertainInput
from relcalc.model.laws import Law

if TYPE_CHECKING:
    from relcalc.formats.tables.fitted import FitRequest, FittedData
    from relcalc.formats.tables.life_data import LifeTable
    from relcalc.formats.tables.parts import Part, PartsList


class Digested(NamedTuple):
    sha256: str
    content: Any


class DataCache:
    """It goes to workers with its template, so that they need not have the files."""

    def __init__(self) -> None:
        self.tables: dict[tuple[str, Layout], Digested] = {}
        self.fits: dict[tuple[str, Layout, FitRequest], Digested] = {}
        self.parts: dict[tuple[str, Layout], Digested] = {}
        self.bytes_read = 0

    def __getstate__(self) -> dict[str, Any]:
        return {**self.__dict__, "tables": {}}  # the rows are many, and the fits hold all that is needed of them


class DataFiles:
    """The files as one building of the model uses them."""

    def __init__(self, cache: DataCache, time_unit: str | None, problems: Problems, draw: Draw | None) -> None:
        self._cache, self._time_unit, self._problems, self._draw = cache, time_unit, problems, draw
        self._laws: dict[tuple[str, Layout, FitRequest], Law] = {}
        self._parts_listed = 0
        self.uses: dict[DataUse, None] = {}
        self.uncertain: dict[str, UncertainInput] = {}

    def fitted_law(self, file: str, layout: Layout, request: FitRequest) -> tuple[Law, tuple[str, ...]]:
        """The law, which is the same one wherever the same fit is asked for, and warnings about it."""
        key = (self._path(file), layout, request)
        if key not in self._laws and len(self._laws) >= limits.DATA_FITS:
            raise Fault(
                f"a model may have at most {limits.DATA_FITS} different fits", "paste in what relcalc fit gives"
            )
        if key not in self._cache.fits:
            self._cache.fits[key] = self._fit(*key)
        fitted: FittedData = self._cache.fits[key].content
        if key not in self._laws:
            stem = name = file if request.group is None else f"{file}, {request.group}"
            while name in self.uncertain:
                name = f"{stem} ({len(self.uncertain) + 1})"
            self.uncertain[name] = UncertainInput(name, fitted.summary, fitted.dimensions)
            self.uses[DataUse(file, self._cache.fits[key].sha256, fitted.summary, fitted.notes)] = None
            self._laws[key] = fitted.law if self._draw is None else fitted.drawn(self._draw.get(name))
        return self._laws[key], fitted.warnings

    def parts(self, file: str, layout: Layout) -> tuple[list[Part], tuple[str, ...]]:
        from relcalc.formats.tables.parts import read_parts

        key = (self._path(file), layout)
        if key not in self._cache.parts:
            with self._located():
                digest, data = self._read(key[0])
                self._cache.parts[key] = Digested(digest, read_parts(data, *key, self._time_unit))
        found: PartsList = self._cache.parts[key].content
        self._parts_listed += len(found.parts)
        if self._parts_listed > limits.PARTS:
            hint = "define a list once under blocks, and use it by name"
            raise Fault(f"a model's parts lists may have {limits.PARTS:,} rows in all", hint)
        summary = f"{sum(part.quantity for part in found.parts):,} parts in {len(found.parts):,} rows"
        self.uses[DataUse(file, self._cache.parts[key].sha256, summary, found.notes)] = None
        return found.parts, found.warnings

    def _fit(self, path: str, layout: Layout, request: FitRequest) -> Digested:
        from relcalc.formats.tables.fitted import FittedData
        from relcalc.formats.tables.life_data import read_life_data

        if (path, layout) not in self._cache.tables:
            with self._located():
                digest, data = self._read(path)
                self._cache.tables[path, layout] = Digested(digest, read_life_data(data, path, layout))
        known = self._cache.tables[path, layout]
        table: LifeTable = known.content
        if len(self._cache.fits) > 2 * limits.DATA_FITS:  # as when a given shape is swept
            self._cache.fits.clear()
        return known._replace(content=FittedData(table, path, request, self._time_unit))

    def _path(self, file: str) -> str:
        return os.path.normpath(os.path.join(os.path.dirname(self._problems.source.file), file))

    def _read(self, path: str) -> Digested:
        from hashlib import sha256

        from relcalc.formats.files import file_bytes

        if os.path.exists(path) and not os.path.isfile(path):
            raise Fault(f"{path} is not a regular file", "name a CSV file or a workbook", "data")
        if self._cache.bytes_read > limits.DATA_BYTES:
            hint = "paste in what relcalc fit gives"
            raise Fault(f"a model may read {limits.DATA_BYTES // 10**6} MB of data in all", hint, "data")
        data = file_bytes(path)
        self._cache.bytes_read += len(data)
        return Digested(sha256(data).hexdigest(), data)

    @contextmanager
    def _located(self) -> Iterator[None]:
        """An error keeps its place in the data file. One that has none is placed where the model names the file."""
        try:
            yield
        except InputError as error:
            if (first := error.problems[0]).place is None:
                raise Fault(first.message, first.hint or "a path starts at the model file's folder", "data") from None
            for problem in error.problems:
                self._problems.add(problem)
            raise Reported from None
