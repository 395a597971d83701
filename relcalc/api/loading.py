"""Models from paths, open files and mappings."""

import os
from collections.abc import Iterable, Mapping
from typing import IO, Any

from relcalc.errors import InputError
from relcalc.formats import reader
from relcalc.formats.template import FixedTemplate, Overrides, Template
from relcalc.model.system import Model

Source = str | os.PathLike[str] | IO[str] | IO[bytes] | Mapping[str, Any]


def load(
    source: Source,
    parameters: Mapping[str, float | str] | None = None,
    *,
    with_files: Iterable[str | os.PathLike[str]] = (),
) -> Model:
    """Read a model or fault tree from a path, an open file or a mapping, with `parameters` in place of the file's own.

    `with_files` are further files of an Open-PSA model. Raises InputError, which lists every problem found.
    """
    return template_of(source, with_files).build(parameters)


def model_of(model: Model | Source) -> Model:
    return model if isinstance(model, Model) else load(model)


def template_of(source: Source, with_files: Iterable[str | os.PathLike[str]] = ()) -> Template:
    others = [os.fspath(each) for each in ([with_files] if isinstance(with_files, str | os.PathLike) else with_files)]
    if isinstance(source, str | os.PathLike):
        templates = reader.read_file(os.fspath(source), others)
    elif isinstance(source, Mapping):
        templates = reader.read_mapping(source, others)
    else:
        content, name = source.read(), str(getattr(source, "name", "<stream>"))
        templates = (
            reader.read_text(content, name, others)
            if isinstance(content, str)
            else reader.read_bytes(content, name, others)
        )
    if len(templates) != 1:
        raise InputError(f"load reads one model, but the file holds {len(templates)} documents")
    return templates[0]


def reopened(model: Model | Source) -> tuple[Template, Overrides]:
    """The template that a model was built from, and the parameters that were set in it."""
    if not isinstance(model, Model):
        return template_of(model), {}
    if not model.parameters or model.is_fault_tree:
        return FixedTemplate(model), {}
    return reader.read_text(model.source, model.file)[0], model.overrides
