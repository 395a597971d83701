"""From FILE arguments to models."""

from __future__ import annotations

import os
import re
import sys
from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING

import click

from relcalc import limits
from relcalc.cli import console
from relcalc.errors import InputError, Problem

if TYPE_CHECKING:
    from relcalc.formats.template import Template
    from relcalc.model.system import Model

_STDIN = "<stdin>"
WITH = "relcalc.with"  # where the running command keeps the values of --with


def added_files() -> tuple[str, ...]:
    files: tuple[str, ...] = click.get_current_context().meta.get(WITH, ())
    return files


def load_template(file: str | None) -> Template:
    """The one model that a file holds, before its parameters are set. None is piped input."""
    (name,) = _named([] if file is None else [file])
    templates = _read(name)
    if len(templates) != 1:
        raise InputError(f"{_label(name)} holds {len(templates)} models, and this command takes one")
    return templates[0]


def load_model(file: str | None, settings: Mapping[str, str]) -> Model:
    return load_template(file).build(settings)


def each_model(
    files: Sequence[str], settings: Mapping[str, str], act: Callable[[Model, str | None], int], *, logic: bool = False
) -> int:
    """Act on every model of every file, whatever becomes of the others, and return the worst exit status.

    `act` gets the model, and where there are several a label to tell them apart. It returns an exit status.
    With `logic`, the models need have no probabilities.
    """
    names, statuses = _named(files), [console.DONE]
    for name in names:
        try:
            templates = _read(name)
        except console.REFUSALS as error:
            statuses.append(console.complain(error))
            continue
        for number, template in enumerate(templates, 1):
            label = f"{_label(name)}#{number}" if len(templates) > 1 else _label(name) if len(names) > 1 else None
            try:
                statuses.append(act((template.logic if logic else template.build)(settings), label))
            except console.REFUSALS as error:
                statuses.append(console.complain(error, label))
    return max(statuses)


def _named(files: Sequence[str]) -> Sequence[str]:
    if not files and (sys.stdin is None or sys.stdin.isatty()):
        raise click.UsageError("Name a model FILE, or pipe one in. 'relcalc example' lists some to start from.")
    if files.count("-") > 1:
        raise click.UsageError("Standard input (-) can be read only once.")
    return files or ["-"]


def _label(name: str) -> str:
    return _STDIN if name == "-" else name


def _read(name: str) -> list[Template]:
    from relcalc.formats import reader

    if name != "-":
        if not os.path.exists(name) and (hint := _other_meaning(name)):
            raise InputError([Problem(f"cannot read {name}: there is no such file", hint=hint)])
        return reader.read_file(name, added_files())
    # One byte past the limit lets the reader refuse an endless stream.
    data = sys.stdin.buffer.read(limits.FILE_BYTES + 1) if sys.stdin else b""
    if not data.strip():
        raise InputError("standard input is empty: name a model FILE, or pipe one in")
    return reader.read_bytes(data, _STDIN, added_files())


def _other_meaning(name: str) -> str | None:
    """What a word that names no file may have been meant as."""
    from relcalc.cli.examples import bundled
    from relcalc.formats.quantities.units import is_unit

    if re.fullmatch(r"[\d.,]+(e-?\d+)?", name) or is_unit(name):
        return "an option takes one word: write values with commas between, and units in quotes, as --at '1 y,5 y'"
    if name in bundled():
        return f"for the bundled model, run: relcalc example {name} | relcalc evaluate -"
    if name.startswith("specs/") and (stem := name.removeprefix("specs/").removesuffix(".yaml")) in bundled():
        return f"outside a clone, get this example by: relcalc example {stem} -o {os.path.basename(name)}"
    return None
